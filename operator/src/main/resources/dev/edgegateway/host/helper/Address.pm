package Address;
# IP addresses as text. A family is named as nft names it: "ip" or "ip6".
use strict;
use warnings;

use Socket qw(AF_INET AF_INET6 inet_ntop inet_pton pack_sockaddr_in pack_sockaddr_in6);

sub families { return qw(ip ip6) }

sub family { return index(shift, ':') < 0 ? 'ip' : 'ip6' }

sub of_family {
    my ($family, @addresses) = @_;
    return grep { family($_) eq $family } @addresses;
}

# The address that stands for all of the host's addresses in a family.
sub wildcard { return shift eq 'ip' ? '0.0.0.0' : '::' }

sub is_wildcard { return shift =~ /^(?:0\.0\.0\.0|::)\z/ ? 1 : 0 }

sub is_loopback { return shift =~ /^(?:127\.|::1\z)/ ? 1 : 0 }

# An address from the ranges for documentation, which stands for a client on the internet. Nothing is sent to it.
sub stranger { return shift eq 'ip' ? '192.0.2.77' : '2001:db8:ffff::77' }

sub domain { return family(shift) eq 'ip' ? AF_INET : AF_INET6 }

sub packed {
    my ($text) = @_;
    return inet_pton(domain($text), $text) // die "an address does not parse\n";
}

sub text {
    my ($packed) = @_;
    return inet_ntop(length $packed == 4 ? AF_INET : AF_INET6, $packed);
}

sub with_port {
    my ($address, $port) = @_;
    return family($address) eq 'ip' ? pack_sockaddr_in($port, packed($address)) : pack_sockaddr_in6($port, packed($address));
}

1;
