
# Who listens on the ports of a release, and whether new ones can be bound. An address is packed, as the kernel has it.

sub parse_bind {
    my ($text, $port) = shift =~ /^\[?(.*?)\]?:(\d+)$/ or return;
    my $address = inet_pton($text =~ /:/ ? AF_INET6 : AF_INET, $text) // return;
    return {address => $address, port => $port};
}

sub bind_text {
    my ($address, $port) = @{+shift}{qw(address port)};
    return length $address == 16 ? '[' . inet_ntop(AF_INET6, $address) . "]:$port" : inet_ntop(AF_INET, $address) . ":$port";
}

sub is_any { return shift !~ /[^\0]/ }

sub overlap {
    my ($one, $other) = map { $_->{address} } @_;
    return length $one == length $other && (is_any($one) || is_any($other) || $one eq $other);
}

# The kernel lists the sockets that listen first. A busy host has a great many others, so the rest is not read.
sub listening {
    my @sockets;
    for my $table (qw(tcp tcp6)) {
        open my $rows, '<', "/proc/net/$table" or next;
        readline $rows;
        while (my ($address, $port, $uid, $inode) = (readline($rows) // '') =~ /: (\w+):(\w+) \S+ 0A \S+ \S+ \S+ +(\d+) +\d+ (\d+)/) {
            push @sockets, {address => pack('L*', map { hex } unpack '(A8)*', $address), port => hex $port, uid => $uid, inode => $inode};
        }
        close $rows;
    }
    return @sockets;
}

# Which of these processes holds each of these sockets, by inode. It stops once all are found.
sub holders {
    my ($sockets, @processes) = @_;
    my %wanted = map { $_->{inode} => 1 } @{$sockets};
    my %holders;
    for my $pid (@processes) {
        opendir my $descriptors, "/proc/$pid/fd" or next;
        while (%wanted && defined(my $number = readdir $descriptors)) {
            my ($inode) = (readlink "/proc/$pid/fd/$number" // '') =~ /^socket:\[(\d+)/ or next;
            $holders{$inode} = $pid if delete $wanted{$inode};
        }
    }
    return %holders;
}

# A search through all processes is slow on a hypervisor, so its result is used again while it holds.
my %holder_of;

# Sets "ours" on each socket, and "pid" on another's where that can be seen.
sub attribute {
    my ($family, @sockets) = @_;
    my %in_family = map { $_ => 1 } @{$family};
    my @unknown = grep { my $pid = $holder_of{$_->{inode}}; !$pid || !alive($pid) } @sockets;
    delete @holder_of{map { $_->{inode} } @unknown};
    %holder_of = (%holder_of, holders(\@unknown, reverse @{$family}));
    # Without root, HAProxy's capability hides its descriptors. A socket of its user is then taken for its own,
    # unless a process in plain sight holds it.
    my $hidden = grep { !defined readlink "/proc/$_/exe" } @{$family};
    my %sharers;
    $sharers{bind_text($_)}++ for @sockets;
    my $presumed = sub { $hidden && $_[0]{uid} == $> };
    @unknown = grep { !$holder_of{$_->{inode}} && (!$presumed->($_) || $sharers{bind_text($_)} > 1) } @unknown;
    %holder_of = (%holder_of, holders(\@unknown, all_processes())) if @unknown;
    for my $socket (@sockets) {
        my $pid = $holder_of{$socket->{inode}};
        $socket->{ours} = $pid ? $in_family{$pid} : $presumed->($socket);
        $socket->{pid} = $socket->{ours} ? undef : $pid // other_haproxy($socket->{uid}, \%in_family);
    }
    return @sockets;
}

# The best guess at who holds a socket of a user whose descriptors are hidden from us.
sub other_haproxy {
    my ($uid, $in_family) = @_;
    return if $> == 0;
    return List::Util::first { !$in_family->{$_} && peek("/proc/$_/status") =~ /^Name:\s*haproxy$ .* ^Uid:\s*$uid\s/msx } all_processes();
}

# A line for each socket that gets connections meant for these binds: its address, then "ours", a pid, or "unknown".
# With no binds it has the family's own sockets, which are what an adoption must not close.
sub listener_report {
    my ($family, @binds) = @_;
    my @sockets = listening();
    if (!@binds) {
        my %held = holders(\@sockets, @{$family});
        return map { bind_text($_) . ' ours' } grep { $held{$_->{inode}} } @sockets;
    }
    my %on_port;
    push @{$on_port{$_->{port}}}, $_ for map { parse_bind($_) } @binds;
    @sockets = grep { my $socket = $_; grep { overlap($_, $socket) } @{$on_port{$socket->{port}} // []} } @sockets;
    return map { bind_text($_) . ' ' . ($_->{ours} ? 'ours' : $_->{pid} // 'unknown') } attribute($family, @sockets);
}

# Gives 0 if this could be bound, or else the error.
sub bind_error {
    my ($address, $port, $may_lack) = @_;
    my ($v6, $ip_freebind) = (length $address == 16, 15);
    socket my $socket, $v6 ? AF_INET6 : AF_INET, SOCK_STREAM, 0 or return $! + 0;
    setsockopt $socket, Socket::SOL_SOCKET(), Socket::SO_REUSEADDR(), 1;
    setsockopt $socket, Socket::IPPROTO_IPV6(), Socket::IPV6_V6ONLY(), 1 if $v6;
    setsockopt $socket, Socket::IPPROTO_IP(), $ip_freebind, 1 if $may_lack;
    return bind($socket, $v6 ? pack_sockaddr_in6($port, $address) : pack_sockaddr_in($port, $address)) ? 0 : $! + 0;
}

# Whether an IPv6 socket takes the connections of an IPv4 bind. One on [::] does unless it asked not to, and if an
# IPv4 socket is bound beside it, it did.
sub takes_v4 {
    my ($socket, $bind, @on_port) = @_;
    return 0 if length $socket->{address} != 16 || length $bind->{address} != 4;
    return !grep { length $_->{address} == 4 } @on_port if is_any($socket->{address});
    return $socket->{address} =~ /^\0{10}\xff\xff(.{4})/s && overlap({address => $1}, $bind);
}

# The binds that HAProxy makes whether the host has their address or not.
sub transparent_binds {
    my ($folder) = @_;
    return map { parse_bind($_) } map { split /,/ } slurp("$folder/haproxy.cfg") =~ /^\s*bind[ \t]+(\S+)[^#\n]*[ \t]transparent\b/mg;
}

# In a new config a missing address is taken for a typing error, unless the gateway says that it floats.
sub check_new_binds {
    my ($folder, $request) = @_;
    my %floats = map { $_->{address} => 1 } map { parse_bind("$_:0") } split / /, $request->{floating} // '';
    return check_binds([grep { $floats{$_->{address}} } transparent_binds($folder)], split / /, $request->{binds});
}

sub check_stored_binds {
    my ($folder) = @_;
    return check_binds([transparent_binds($folder)], stored_binds($folder));
}

# A reload onto a port in use closes the working ports for 2 s, or silently shares it with another HAProxy.
sub check_binds {
    my ($optional, @texts) = @_;
    my @binds = map { parse_bind($_) } @texts;
    my %may_lack = map { bind_text($_) => 1 } @{$optional};
    my ($master) = master();
    my $family = $master ? [$master, workers_of($master)] : [];
    my %on_port;
    push @{$on_port{$_->{port}}}, $_ for listening();
    for my $bind (@binds) {
        my $may_lack = $may_lack{bind_text($bind)};
        fail(address => bind_text($bind)) if bind_error($bind->{address}, 0, $may_lack);
        next if !bind_error(@{$bind}{qw(address port)}, $may_lack);
        my @on_port = @{$on_port{$bind->{port}} // []};
        my ($other) = grep { !$_->{ours} } attribute($family, grep { overlap($_, $bind) || takes_v4($_, $bind, @on_port) } @on_port);
        fail(port => bind_text($bind) . ($other->{pid} ? " (process $other->{pid})" : '')) if $other;
    }
    return;
}
