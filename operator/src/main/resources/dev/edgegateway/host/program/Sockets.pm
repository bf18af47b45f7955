# The kernel's tables of sockets. A socket or a bind is a hash with a port and an address, which is packed into 4 or 16 bytes.
package Sockets;

# Takes a text such as 192.0.2.1:80 or [::]:443, and returns nothing if it is not one.
sub parse ($text) {
    my ($ip, $port) = $text =~ /^\[?(.*?)\]?:(\d+)$/ or return;
    my $address = Socket::inet_pton($ip =~ /:/ ? Socket::AF_INET6() : Socket::AF_INET(), $ip) // return;
    return {address => $address, port => $port};
}

sub is_v6 ($address) { return length $address == 16 }
sub is_wildcard ($address) { return $address !~ /[^\0]/ }

sub address_text ($address) {
    return Socket::inet_ntop(is_v6($address) ? Socket::AF_INET6() : Socket::AF_INET(), $address);
}

sub text ($socket) {
    my $ip = address_text($socket->{address});
    return is_v6($socket->{address}) ? "[$ip]:$socket->{port}" : "$ip:$socket->{port}";
}

sub lines (@sockets) {
    return join '', map { text($_) . "\n" } @sockets;
}

sub address_from_proc ($hex) {
    return pack 'L*', map { hex } unpack '(A8)*', $hex;
}

# Returns whether a client of one address could reach the other.
sub overlap ($one, $other) {
    return length $one == length $other && (is_wildcard($one) || is_wildcard($other) || $one eq $other);
}

# The kernel lists the sockets that listen first. A busy host has a great many others, so the rest is not read.
sub tcp_listeners () {
    my @sockets;
    for my $table (qw(tcp tcp6)) {
        open my $rows, '<', "/proc/net/$table" or next;
        readline $rows;
        while (my ($address, $port, $uid, $inode) = (readline($rows) // '') =~ /: (\w+):(\w+) \S+ 0A \S+ \S+ \S+ +(\d+) +\d+ (\d+)/) {
            push @sockets, {address => address_from_proc($address), port => hex $port, uid => $uid, inode => $inode};
        }
        close $rows;
    }
    return @sockets;
}

# Returns the sockets that wait for anyone's datagrams.
sub udp_listeners () {
    my @found = map { Files::peek("/proc/net/$_") =~ /: (\w+:\w+) \S+ 07 /g } qw(udp udp6);
    return map { my ($address, $port) = split /:/; +{address => address_from_proc($address), port => hex $port} } @found;
}

# Returns the number of rows that were read, and then the established sockets that were not accepted from a client.
sub tcp_outgoing () {
    my ($read, %listens, @sockets) = (0);
    for my $table (qw(tcp tcp6)) {
        open my $rows, '<', "/proc/net/$table" or next;
        while (my $row = readline $rows) {
            $read++;
            my ($port, $peer, $state, $uid, $inode) = $row =~ /: \w+:(\w+) (\w+):\w+ (0[1A]) \S+ \S+ \S+ +(\d+) +\d+ (\d+)/ or next;
            $listens{$port} = 1 if $state eq '0A';
            push @sockets, {port => hex $port, peer => $peer, uid => $uid, inode => $inode} if !$listens{$port};
        }
        close $rows;
    }
    return ($read, @sockets);
}

sub new_tcp_socket ($address) {
    socket my $socket, is_v6($address) ? Socket::AF_INET6() : Socket::AF_INET(), Socket::SOCK_STREAM(), 0 or return 0;
    return $socket;
}

sub packed ($address, $port) {
    return is_v6($address) ? Socket::pack_sockaddr_in6($port, $address) : Socket::pack_sockaddr_in($port, $address);
}

# Binds a TCP socket as HAProxy would. Returns the socket, or else 0 with the cause in $!.
sub try_bind ($address, $port, $address_may_be_missing) {
    my ($v6, $ip_freebind) = (is_v6($address), 15);
    my $socket = new_tcp_socket($address) or return 0;
    setsockopt $socket, Socket::SOL_SOCKET(), Socket::SO_REUSEADDR(), 1;
    setsockopt $socket, Socket::IPPROTO_IPV6(), Socket::IPV6_V6ONLY(), 1 if $v6;
    setsockopt $socket, Socket::IPPROTO_IP(), $ip_freebind, 1 if $address_may_be_missing;
    return bind($socket, packed($address, $port)) ? $socket : 0;
}

# Returns a socket that becomes writable once the connection has been made or refused.
sub start_connection ($server) {
    my $socket = new_tcp_socket($server->{address}) or return 0;
    $socket->blocking(0);
    connect $socket, packed(@{$server}{qw(address port)});
    return $socket;
}

# Returns the IPv6 addresses whose flags, under this mask, have this value.
sub ipv6_addresses ($mask, $value) {
    my %flags = Files::peek('/proc/net/if_inet6') =~ /^(\w{32}) \w+ \w+ \w+ (\w+)/mg;
    return map { address_text(pack 'H*', $_) } grep { (hex($flags{$_}) & $mask) == $value } sort keys %flags;
}

# An IPv6 address stays on its interface for hours after the provider has withdrawn its prefix, and is marked so.
sub deprecated_addresses () { return ipv6_addresses(0x21, 0x20) }

# Returns the addresses of the host's interfaces as text, without the IPv6 ones that are temporary or failed their test.
sub interface_addresses () {
    my @four = Files::peek('/proc/net/fib_trie') =~ /-- ([\d.]+)\n(?: +\/.*\n)*? +\/32 host LOCAL/g;
    return List::Util::uniq(@four, ipv6_addresses(0x09, 0));
}
