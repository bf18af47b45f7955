package Input;
# Reads the forwards. Each address is parsed and written anew, so none of the caller's text reaches nft.
#
#   servers ACTIVE RESERVE
#       The servers of the services below. A RESERVE server gets new flows only while no ACTIVE one passes its check.
#   service sticky|spread CHECK SOURCES
#       The service of the ports below. With "sticky", a client's address alone chooses the server. CHECK is tcp:PORT,
#       which must accept a connection, or http:PORT, which must answer GET /healthz with 200.
#   tcp|udp PORT SERVER_PORT ADDRESSES [standby]
#       A forward from the host's ADDRESSES, where 0.0.0.0 and :: stand for the rest of their family. On standby it takes no
#       new flow, and its open ones stay.
#   PORT SERVER_PORT sticky|spread SERVERS ADDRESSES SOURCES
#       A UDP forward in one line, whose servers are not checked.
#   deny RANGE
#       Clients that may use no forward.
#
# A list has commas between its items. RESERVE and SOURCES may be "none". ADDRESSES and SOURCES may be "any".
use strict;
use warnings;

use List::Util qw(uniq);

# This bounds the memory that the results of the checks take.
my $MOST_CHECKS = 1_000_000;

my $PORT = qr/[1-9]\d{0,4}/a;
my $LIST = qr/[\da-f.:,]+/a;
my $RANGES = qr{[\da-f.:,/]+}a;

sub port {
    my ($number) = @_;
    return $number <= 65_535 ? $number : die "a port is above 65535\n";
}

sub addresses {
    my ($list) = @_;
    return uniq map { Address::text(Address::packed($_)) } split /,/, $list, -1;
}

sub servers {
    my @servers = addresses(shift);
    /^(?:127\.|0\.|2(?:2[4-9]|[3-5]\d)\.|::|ff\w\w:)/ and die "$_ cannot be a target\n" for @servers;
    return \@servers;
}

# The result is undefined for "any".
sub sources {
    my ($list) = @_;
    return $list eq 'any' ? undef : Ranges::merge($list eq 'none' ? () : map { Ranges::range_of($_) } split /,/, $list, -1);
}

sub add_service {
    my ($input, $pool, $mode, $check, $sources) = @_;
    my $service = {%{$pool}, sticky => $mode eq 'sticky', check => $check, sources => sources($sources)};
    $input->{checks} += @{$pool->{active}} + @{$pool->{reserve}};
    $input->{checks} <= $MOST_CHECKS or die "the services have more than $MOST_CHECKS servers together\n";
    return $service;
}

sub add_forward {
    my ($input, $forward, $addresses) = @_;
    my ($protocol, $port) = ($forward->{protocol}, port($forward->{port}));
    port($forward->{to});
    $forward->{addresses} = [addresses($addresses eq 'any' ? '0.0.0.0,::' : $addresses)];
    for my $address (@{$forward->{addresses}}) {
        die uc($protocol) . " port $port is there twice\n" if $input->{at}{"$protocol $port $address"};
        $input->{at}{"$protocol $port $address"} = $forward;
    }
    return push @{$input->{forwards}}, $forward;
}

# $above has the servers and the service that the last such lines named.
sub add_line {
    my ($input, $above, $line, $number) = @_;
    if (my ($range) = $line =~ /^deny ($RANGES)\z/) {
        return push @{$input->{denied}}, Ranges::range_of($range);
    }
    if (my ($active, $reserve) = $line =~ /^servers ($LIST) (none|$LIST)\z/) {
        return %{$above} = (pool => {active => servers($active), reserve => $reserve eq 'none' ? [] : servers($reserve)});
    }
    if (my ($mode, $kind, $port, $sources) = $line =~ /^service (sticky|spread) (tcp|http):($PORT) (any|none|$RANGES)\z/) {
        my $pool = $above->{pool} // die "a service needs a line of servers above it\n";
        return $above->{service} = add_service($input, $pool, $mode, "$kind:" . port($port), $sources);
    }
    if (my ($protocol, $port, $to, $addresses, $standby) = $line =~ /^(tcp|udp) ($PORT) ($PORT) (any|$LIST)( standby)?\z/) {
        my $service = $above->{service} // die "a port needs a service above it\n";
        return add_forward($input, {line => $number, protocol => $protocol, port => $port, to => $to, standby => !!$standby, service => $service}, $addresses);
    }
    my ($port, $to, $mode, $servers, $addresses, $sources) = $line =~ /^($PORT) ($PORT) (sticky|spread) ($LIST) (any|$LIST) (any|none|$RANGES)\z/
        or die "this is neither a forward nor a denial\n";
    my $service = add_service($input, {active => servers($servers), reserve => []}, $mode, '', $sources);
    return add_forward($input, {line => $number, protocol => 'udp', port => $port, to => $to, service => $service}, $addresses);
}

sub parse {
    my ($text) = @_;
    my $input = {text => $text, forwards => [], at => {}, denied => [], checks => 0};
    my ($number, %above) = (0);
    # Empty lines at the end count for nothing.
    while ($text =~ /\G(?!\n*+\z)([^\n]*)\n?/g) {
        my $line = $1;
        $number++;
        eval { add_line($input, \%above, $line, $number); 1 } or die "line $number: $@";
    }
    return {%{$input}, denied => Ranges::merge(@{$input->{denied}})};
}

sub services { return uniq map { $_->{service} } @{shift->{forwards}} }

sub servers_of {
    my ($service) = @_;
    return @{$service->{active}}, @{$service->{reserve}};
}

# The forward that a packet for this address of the host belongs to, if any.
sub forward_at {
    my ($input, $protocol, $port, $address) = @_;
    return $input->{at}{"$protocol $port $address"} // $input->{at}{"$protocol $port " . Address::wildcard(Address::family($address))};
}

1;
