package Routes;
# Finds out for which servers a client's address can stay in its packets. It can if their answers come back through this host.
# The routes are a hash with each server's "way": routed, unrouted or silent. Its "links" are the interfaces toward the routed ones.
use strict;
use warnings;

use List::Util qw(uniq);

my $MARK = 0x0ed6_e000;

# This chain gives a marked knock a foreign source. No router passes these addresses on, so an answer that takes another way is lost.
sub chain {
    return "chain probes { type nat hook postrouting priority 94; meta mark $MARK meta nfproto ipv4 snat ip to 192.0.0.8; "
        . "meta mark $MARK meta nfproto ipv6 snat ip6 to 100::1; }\n";
}

# Returns a hash with a TCP port for each server. A refusal is as good an answer as a welcome, but the NodePort of a
# Local Service gives neither on a Node without its Pods.
sub ports {
    my ($input) = @_;
    my (%port_of, %is_done);
    for my $forward (grep { !$is_done{$_->{service}}++ } @{$input->{forwards}}) {
        my $service = $forward->{service};
        my ($port) = $service->{check} =~ /^http:(\d+)/ ? $1 : $forward->{to};
        $port_of{$_} //= $port for Input::servers_of($service);
    }
    return \%port_of;
}

sub stored {
    my ($input) = @_;
    my $text = Files::slurp(Files::lasting('routes'));
    my %way = reverse $text =~ /^(routed|unrouted|silent) (\S+)$/mg;
    return {way => {map { $_ => $way{$_} // '' } keys %{ports($input)}}, links => [$text =~ /^link (\S+)$/mg]};
}

sub with_way {
    my ($routes, $way) = @_;
    my @servers = sort grep { $routes->{way}{$_} eq $way } keys %{$routes->{way}};
    return @servers;
}

sub text {
    my ($routes) = @_;
    return join '', (map { my $way = $_; map { "$way $_\n" } with_way($routes, $way) } qw(routed unrouted silent)), map { "link $_\n" } @{$routes->{links}};
}

sub answering {
    my ($port_of, $servers, $mark, $patience) = @_;
    my @knocks = map { +{address => $_, port => $port_of->{$_}, mark => $mark} } @{$servers};
    return map { $_->{address} } grep { $_->{result} ne 'silent' } Knocks::run(\@knocks, $patience, 10);
}

# Knocks on these servers plainly and from a foreign address, and returns a hash of the ways of those that answer.
sub probe {
    my ($input, $servers, $patience) = @_;
    my ($port_of, $start) = (ports($input), Knocks::now());
    my @alive = answering($port_of, $servers, 0, $patience);
    # A load must not wait long for the answers that never come. It waits about twice as long as the plain ones took.
    my $wait = $patience < 1 ? List::Util::min($patience, 2 * (Knocks::now() - $start) + 0.05) : $patience;
    # Each server gets two knocks, so that one lost packet changes nothing.
    my %way = map { $_ => 'routed' } answering($port_of, [@alive, @alive], $MARK, $wait);
    # The last knock tells a server that answers another way from one that has just gone down.
    $way{$_} = 'unrouted' for answering($port_of, [grep { !$way{$_} } @alive], 0, $patience);
    return \%way;
}

# A server that gave no answer keeps what was known of it, and so do the links while they are down.
sub updated {
    my ($routes, $found) = @_;
    my $new = {way => {map { $_ => $found->{$_} || $routes->{way}{$_} || 'silent' } keys %{$routes->{way}}}};
    my @links = grep { /^[-\w.]+\z/a && $_ ne 'lo' } map { Links::toward($_) } grep { $found->{$_} } with_way($new, 'routed');
    return {%{$new}, links => [sort +uniq @links, @{$routes->{links}}]};
}

1;
