# What the host's own networks add to the meaning of "lan", and take from it.
package Networks;

# Returns the fields of each line of one of the kernel's routing tables.
sub routes ($table) {
    return map { [split ' '] } split /\n/, Files::peek("/proc/net/$table");
}

sub ipv4 ($hex) { return Socket::inet_ntop(Socket::AF_INET(), pack 'L', hex $hex) }
sub ipv6 ($hex) { return Socket::inet_ntop(Socket::AF_INET6(), pack 'H*', $hex) }

# The routers are those of the default routes. The prefixes are the IPv6 networks of the interfaces that are on a
# private IPv4 network and on no public one, since an interface to a provider may have both.
sub facts () {
    my (undef, @four) = routes('route');
    my (%private, %public, @routers);
    for my $route (@four) {
        my ($interface, $network, $router, $mask) = @{$route}[0, 1, 2, 7];
        push @routers, ipv4($router) if !hex $mask && hex $router;
        next if hex $router || !hex $mask;
        (ipv4($network) =~ /^(?:10|192\.168|172\.(?:1[6-9]|2\d|3[01]))\./ ? \%private : \%public)->{$interface} = 1
            if ipv4($network) !~ /^169\.254\./;
    }
    push @routers, map { ipv6($_->[4]) } grep { !hex $_->[1] && $_->[4] =~ /^(?!0+$|fe80)/ } routes('ipv6_route');
    my @prefixes = map { ipv6($_->[0]) . '/' . hex $_->[2] } grep { $private{$_->[5]} && !$public{$_->[5]} } routes('if_inet6');
    return (routers => "@routers", lan_prefixes => "@prefixes", networks => join ' ', own_networks(@four));
}

# Returns the networks that the host reaches through no router.
sub own_networks (@four) {
    my @direct_four = grep { hex $_->[7] && !hex $_->[2] && $_->[0] ne '*' } @four;
    my @direct_six = grep { hex $_->[1] && $_->[4] =~ /^0+$/ && $_->[9] ne 'lo' } routes('ipv6_route');
    return (map { ipv4($_->[1]) . '/' . unpack '%32b*', pack 'H*', $_->[7] } @direct_four), map { ipv6($_->[0]) . '/' . hex $_->[1] } @direct_six;
}
