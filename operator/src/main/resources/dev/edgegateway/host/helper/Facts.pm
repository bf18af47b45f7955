package Facts;
# What the operator needs to know of this host's kernel, a fact on each line.
#
#   version NUMBER                        Rises when the input or the facts gain something.
#   ssh-ports PORTS                       Never forwarded.
#   conntrack PERCENT%                    How full connection tracking is, in steps of 20 so that it seldom changes.
#   taken tcp|udp ADDRESS RANGES          The host's owner forwards these ports of this address.
#   routed|unrouted SERVER                Whether this server gets the client's address.
#   passing CHECK [SERVER...]             The servers that pass this check.
#   blocked tcp|udp PORT ADDRESS firewall|forwarding COMMAND
#                                         Nothing gets through this forward until root runs the command.
use strict;
use warnings;

use List::Util qw(uniq);

# The host's other program reads this line from the installed file.
my $FORMAT = 2;

sub from_stranger {
    my ($family, $protocol, $link) = @_;
    return nfproto => $family, l4proto => $protocol, iif => $link, saddr => Address::stranger($family), state => 'new';
}

sub taken {
    my ($firewall, $link_of) = @_;
    my @facts;
    for my $address (sort keys %{$link_of}) {
        for my $protocol (qw(tcp udp)) {
            my $packet = {from_stranger(Address::family($address), $protocol, $link_of->{$address}), daddr => $address, status => '', type => 'local'};
            my @ranges = Firewall::forwarded_ports($firewall, $packet) or next;
            push @facts, "taken $protocol $address " . join ',', @ranges;
        }
    }
    return @facts;
}

# IPv4 is forwarded if the interface that a packet comes in by says so, whatever ip_forward is. IPv6 has one switch.
sub forwarding_remedy {
    my ($family, @links) = @_;
    my $is_off = sub { Files::slurp('/proc/sys/net/' . shift) eq "0\n" };
    return $is_off->('ipv6/conf/all/forwarding') ? 'sysctl -w net.ipv6.conf.all.forwarding=1' : () if $family eq 'ip6';
    my @off = grep { $is_off->("ipv4/conf/$_/forwarding") } uniq @links or return;
    return 'sysctl -w ' . join ' ', map { 'net.ipv4.conf.' . tr{.}{/}r . '.forwarding=1' } @off;
}

# Returns what keeps a stranger's packets for this address of a forward from a server, or the server's answers from them.
sub obstacle {
    my ($host, $forward, $address) = @_;
    my ($family, $service) = (Address::family($address), $forward->{service});
    my ($server) = @{$host->{chosen}{$service}{$family} //= [Health::chosen($host->{health}, $service, $family)]} or return;
    my $toward = sub { my ($to) = @_; $host->{toward}{$to} //= Links::toward($to) };
    my $inside = $toward->($server);
    return if $inside eq '' || $inside eq 'lo';
    my $outside = $host->{link_of}{$address} || $toward->(Address::stranger($family)) || $inside;
    my $switch = $host->{switch}{"$family $inside $outside"} //= forwarding_remedy($family, $outside, $inside) // '';
    return "forwarding $switch" if $switch;
    my %first = (from_stranger($family, $forward->{protocol}, $outside), oif => $inside, daddr => $server, dport => $forward->{to}, status => 'dnat');
    # A firewall may let in only the clients that the service is for, and the stranger is not one of those.
    delete $first{saddr} if $service->{sources} || !Address::is_wildcard($address);
    my %answer = (%first, iif => $inside, oif => $outside, saddr => $server, daddr => $first{saddr}, dport => 50_000, state => 'established');
    return map { "firewall $_" } Firewall::remedy($host->{firewall}, $family, \%first, \%answer);
}

sub blocked {
    my ($host, $forward) = @_;
    return map { my $address = $_; map { "blocked $forward->{protocol} $forward->{port} $address $_" } obstacle($host, $forward, $address) } @{$forward->{addresses}};
}

sub all {
    my $input = Table::stored_input();
    my $host = {health => Health::stored($input), firewall => Firewall::read_all(), link_of => Links::addresses()};
    my $routes = Routes::stored($input);
    my ($count, $limit) = Conntrack::fill();
    return "version $FORMAT",
        'ssh-ports ' . join(',', Permission::ssh_ports()),
        ($limit ? 'conntrack ' . 20 * int(5 * $count / $limit) . '%' : ()),
        taken(@{$host}{qw(firewall link_of)}),
        (map { my $way = $_; map { "$way $_" } Routes::with_way($routes, $way) } qw(routed unrouted)),
        (map { join ' ', 'passing', $_, Health::in_state($host->{health}{$_}, 'passing') } sort keys %{$host->{health}}),
        map { blocked($host, $_) } @{$input->{forwards}};
}

1;
