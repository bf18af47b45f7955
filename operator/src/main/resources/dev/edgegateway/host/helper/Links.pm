package Links;
# The host's interfaces, their addresses and its routes. See rtnetlink(7).
use strict;
use warnings;

my ($GET_LINK, $GET_ADDRESS, $GET_ROUTE) = (18, 22, 26);

sub kernel { return Netlink::open_socket(0) }

sub name_of {
    my $link = Netlink::ask(kernel(), $GET_LINK, pack 'x4 l x8', shift) // return '';
    my $name = 3;
    return unpack 'Z*', Netlink::attributes(substr $link, 16)->{$name};
}

sub route_to {
    my ($address) = @_;
    my ($packed, $destination) = (Address::packed($address), 1);
    return Netlink::ask(kernel(), $GET_ROUTE, pack('C C x10', Address::domain($address), 8 * length $packed) . Netlink::attribute($destination, $packed));
}

# The name of the interface by which packets for this address leave. It is empty if there is no route.
sub toward {
    my $route = route_to(shift) // return '';
    my $interface = 4;
    return name_of(unpack 'l', Netlink::attributes(substr $route, 12)->{$interface} // return '');
}

sub is_local {
    my $route = route_to(shift) // return 0;
    my $local = 2;
    return unpack('x7 C', $route) == $local;
}

# Returns a hash of the addresses that others can reach, each with the name of its interface.
sub addresses {
    my %link_of;
    for my $answer (Netlink::list(kernel(), $GET_ADDRESS, pack 'x8')) {
        my ($own, $peer_or_own) = @{Netlink::attributes(substr $answer, 8)}{2, 1};
        my $packed = $own // $peer_or_own // '';
        next if length $packed != 4 && length $packed != 16;
        my $address = Address::text($packed);
        $link_of{$address} = name_of(unpack 'x4 l', $answer) if !Address::is_loopback($address) && $address !~ /^fe80:/;
    }
    return \%link_of;
}

1;
