package Rules;
# Writes the table. A packet finds its port in one lookup, and services with the same servers or sources share a set.
use strict;
use warnings;

use List::Util qw(uniq);

my %TYPE = (ip => 'ipv4_addr', ip6 => 'ipv6_addr');
my %PROTOCOL = (ip => 'ipv4', ip6 => 'ipv6');

sub braces { return '{ ' . join(', ', @_) . ' }' }

sub chain {
    my ($name, @rules) = @_;
    return "chain $name {\n", (map { "$_\n" } @rules), "}\n";
}

sub declaration {
    my ($head, $type, @elements) = @_;
    return "$head { $type; " . (@elements ? 'elements = ' . braces(@elements) . '; ' : '') . "}\n";
}

sub address_set {
    my ($name, $family, @ranges) = @_;
    return declaration("set $name", "type $TYPE{$family}; flags interval", @ranges);
}

# Returns the name of a set or map with this content, which $declare declares the first time.
sub shared {
    my ($table, $stem, $content, $declare) = @_;
    return $table->{names}{$stem}{$content} //= do {
        my $name = $stem . '_' . @{$table->{shared}};
        push @{$table->{shared}}, $declare->($name);
        $name;
    };
}

sub source_rule {
    my ($table, $sources, $family) = @_;
    return if !$sources;
    return "meta nfproto $PROTOCOL{$family} drop" if !@{$sources->{$family}};
    my $name = shared($table, "sources_$family", join('', @{$sources->{$family}}), sub { address_set(shift, $family, Ranges::texts($sources, $family)) });
    return "$family saddr != \@$name drop";
}

sub server_map {
    my ($table, $family, @entries) = @_;
    # The nft of Debian 12 cannot list a map whose key has the type of jhash. That of numgen is the same integer.
    return shared($table, "servers_$family", "@entries", sub { declaration('map ' . shift, "typeof numgen inc mod 2 : $family daddr", @entries) });
}

# Expressions that choose a server, to be tried in turn. The first gives each server of the pool a fixed share, so that a sticky
# client stays where it is when another server fails. The second spreads the shares of those that failed.
sub choices {
    my ($table, $service, $family) = @_;
    my @chosen = Health::chosen($table->{health}, $service, $family);
    return map { $family eq 'ip' ? $_ : "[$_]" } @chosen if @chosen < 2;
    my %is_chosen = map { $_ => 1 } @chosen;
    my @pool = Address::of_family($family, @{$service->{active}});
    my @shares = map { "$_ : $pool[$_]" } grep { $is_chosen{$pool[$_]} } 0 .. $#pool;
    my $hash = "jhash $family saddr" . ($service->{sticky} ? '' : ' . th sport');
    return (@shares ? "$hash mod " . @pool . ' seed 0x1 map @' . server_map($table, $family, @shares) : (),
        @shares && @shares == @pool ? () : "$hash mod " . @chosen . ' seed 0x2 map @' . server_map($table, $family, map { "$_ : $chosen[$_]" } 0 .. $#chosen));
}

# The rules for the given addresses of a forward, which are of one family. With none they are for all of that family.
sub forward_rules {
    my ($table, $forward, $family, @addresses) = @_;
    my $service = $forward->{service};
    my $ours = @addresses ? "$family daddr " . braces(@addresses) . ' ' : '';
    my $choices = $table->{choices}{$service}{$family} //= [choices($table, $service, $family)];
    return @addresses ? "${ours}accept" : () if $forward->{standby} || !@{$choices};
    my $sources = $table->{sources}{$service}{$family} //= [source_rule($table, $service->{sources}, $family)];
    return map { "$ours$_" } @{$table->{denied}{$family}} ? "$family saddr \@denied_$family drop" : (), @{$sources},
        map { "meta nfproto $PROTOCOL{$family} meta l4proto $forward->{protocol} dnat $family to $_ : $forward->{to}" } @{$choices};
}

# The chain of one port. A forward that names an address comes before one that is for all.
sub port_chain {
    my ($table, $name, @forwards) = @_;
    my (@named, @general);
    for my $forward (@forwards) {
        for my $family (Address::families()) {
            my @addresses = Address::of_family($family, @{$forward->{addresses}}) or next;
            my @given = grep { !Address::is_wildcard($_) } @addresses;
            push @named, forward_rules($table, $forward, $family, @given) if @given;
            push @general, forward_rules($table, $forward, $family) if @given < @addresses;
        }
    }
    return chain($name, @named, @general);
}

sub arrival {
    my ($table, $protocol, @forwards) = @_;
    my %by_port;
    push @{$by_port{$_->{port}}}, $_ for @forwards;
    my @ports = sort { $a <=> $b } keys %by_port;
    return declaration("set ${protocol}_ports", 'type inet_service', @ports),
        declaration("set ${protocol}_mappings", 'type inet_service . inet_service', uniq map { "$_->{port} . $_->{to}" } @forwards),
        (map { port_chain($table, "${protocol}_$_", @{$by_port{$_}}) } @ports),
        # What the host merely routes is not ours, whatever its port.
        chain("arrive_$protocol", 'ip daddr 127.0.0.0/8 return', 'ip6 daddr ::1 return',
        @ports ? "fib daddr type local $protocol dport vmap " . braces(map { "$_ : goto ${protocol}_$_" } @ports) : ());
}

sub departure {
    my ($routes) = @_;
    my @sets = map {
        declaration("set servers_$_", "type $TYPE{$_}", Address::of_family($_, sort keys %{$routes->{way}})),
            declaration("set routed_$_", "type $TYPE{$_}", Address::of_family($_, Routes::with_way($routes, 'routed')));
    } Address::families();
    return @sets,
        # A client on the server's own link would get its answer directly, from an address that it did not ask.
        chain(keep_source => map { qq{oifname "$_" iifname != "$_" meta iif != 0 accept} } @{$routes->{links}}),
        chain(depart => map { ("$_ daddr \@routed_$_ jump keep_source", "$_ daddr \@servers_$_ masquerade") } Address::families()),
        chain(postrouting => 'type nat hook postrouting priority 95;',
        map { "meta l4proto $_ ct status dnat ct original proto-dst . $_ dport \@${_}_mappings goto depart" } qw(tcp udp));
}

# The body of the table. It is empty if there is no forward.
sub text {
    my ($input, $health, $routes) = @_;
    my @forwards = @{$input->{forwards}} or return '';
    my $table = {health => $health, denied => $input->{denied}, shared => []};
    my @arrivals = map { my $protocol = $_; arrival($table, $protocol, grep { $_->{protocol} eq $protocol } @forwards) } qw(tcp udp);
    # Only a connection's first packet counts. A later one belongs to a program on the host that had the port before.
    my @dispatch = ('tcp dport @tcp_ports tcp flags & (syn | ack) == syn goto arrive_tcp', 'udp dport @udp_ports goto arrive_udp');
    return join '', (map { address_set("denied_$_", $_, Ranges::texts($input->{denied}, $_)) } Address::families()),
        @{$table->{shared}}, Routes::chain(), @arrivals, departure($routes),
        # The usual priority is -100, so a port that the host's owner forwards stays theirs.
        map { chain($_ => "type nat hook $_ priority -95;", @dispatch) } qw(prerouting output);
}

1;
