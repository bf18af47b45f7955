# Ends the open connections of denied clients. HAProxy itself refuses their new ones, by the map denied.map.
package Denials;

my $MAP = 'denied.map';

# Returns an address as 128 digits of 0 and 1.
sub bits_of ($address) {
    return unpack 'B*', Socket::inet_pton(Socket::AF_INET6(), $address =~ /:/ ? $address : "::ffff:$address") // '';
}

# Returns a function that tells whether an address is in one of the ranges.
sub matcher (@ranges) {
    my %prefixes = map { my ($network, $length) = split m{/}; substr(bits_of($network), 0, $length) => 1 } @ranges;
    my @lengths = List::Util::uniq(map { length } keys %prefixes);
    return sub ($address) {
        my $bits = bits_of($address);
        return List::Util::any { $prefixes{substr $bits, 0, $_} } @lengths;
    };
}

# Returns the names of the current config's frontends that do not read the map.
sub frontends_without_map ($host) {
    my @sections = split /^(?=[ \t]*(?:frontend|listen|backend|defaults)\b)/m, $host->stored('current/haproxy.cfg') =~ s/#.*//gr;
    return if grep { /^\s*defaults\b/ && /\Q$MAP\E/ } @sections;
    return map { /^\s*(?:frontend|listen)\s+(\S+)/ } grep { !/\Q$MAP\E/ } @sections;
}

sub end_sessions ($host, $ = undef) {
    my @ranges = $host->stored("current/$MAP") =~ /^(\S+) /mg or return;
    my $denied = matcher(@ranges);
    my $never_denied = matcher($host->stored('current/haproxy.cfg') =~ /^ +acl never_denied src (\S+)$/mg);
    my %spared = map { $_ => 1 } frontends_without_map($host);
    my $is_denied = sub ($client, $, $frontend) {
        return !$spared{$frontend} && $denied->($client) && !($frontend eq 'kube_api' && $never_denied->($client));
    };

    my $path = Maps::path_in_config($MAP);
    # A connection that is idle between two requests has no session, so its worker must refuse the next request itself.
    for my $ask (Sessions::old_workers($host)) {
        my $known = $ask->("show map $path");
        next if $known =~ /^Unknown/;
        $ask->("add map $path $_ deny") for grep { index($known, " $_ ") < 0 } @ranges;
    }
    Sessions::end($host, sub ($) { $is_denied });
    return;
}
