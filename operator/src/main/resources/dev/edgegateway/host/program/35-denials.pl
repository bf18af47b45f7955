
# Denied clients. HAProxy turns their new connections away by a map, and this ends those that are already open.

sub bits_of {
    my ($address) = @_;
    return unpack 'B*', inet_pton(AF_INET6, $address =~ /:/ ? $address : "::ffff:$address") // '';
}

# The proxies of the current config that take no notice of the map.
sub sparing_proxies {
    my @sections = split /^(?=[ \t]*(?:frontend|listen|backend|defaults)\b)/m, slurp("$home/current/haproxy.cfg") =~ s/#.*//gr;
    return if grep { /^\s*defaults\b/ && /\Q$DENIED\E/ } @sections;
    return map { /^\s*(?:frontend|listen)\s+(\S+)/ } grep { !/\Q$DENIED\E/ } @sections;
}

# For each worker that can be reached, a function that asks it. An old worker answers only through the master's socket.
sub ways_to_workers {
    my ($master, @arguments) = master();
    my ($socket) = map { $arguments[$_ + 1] =~ m{^(?:unix@)?(/[^,]+)} } grep { $arguments[$_] eq '-S' } 0 .. $#arguments - 1;
    my $newest = info()->{Pid} // 0;
    my @old = $socket ? grep { $_ != $newest && !stopped($_) } workers_of($master) : ();
    return \&ask, map { my $pid = $_; sub { ask_at($socket, "\@!$pid $_[0]") } } @old;
}

sub end_denied_sessions {
    my @ranges = slurp("$home/current/$DENIED") =~ /^(\S+) /mg or return;
    my %denied = map { my ($network, $prefix) = split m{/}; substr(bits_of($network), 0, $prefix) => 1 } @ranges;
    my @prefixes = List::Util::uniq(map { length } keys %denied);
    my %spared = map { $_ => 1 } sparing_proxies();
    my (undef, @old) = my @ways = ways_to_workers();
    # A connection that is idle between two requests is no session, so its worker has to refuse the next request itself.
    for my $ask (@old) {
        my $known = $ask->("show map $DENIED_PATH");
        next if $known =~ /^Unknown/;
        $ask->("add map $DENIED_PATH $_ deny") for grep { index($known, " $_ ") < 0 } @ranges;
    }
    for my $ask (@ways) {
        my @commands;
        for (split /\n/, $ask->('show sess')) {
            my ($session, $client, $proxy) = /^(0x\w+): proto=\w+ src=\[?([\da-f.:]+?)\]?:\d+ fe=(\S+)/ or next;
            my $bits = bits_of($client);
            push @commands, "shutdown session $session" if !$spared{$proxy} && grep { $denied{substr $bits, 0, $_} } @prefixes;
        }
        # The master passes only one command on.
        $ask->(join ';', splice @commands, 0, $ask == \&ask ? 200 : 1) while @commands;
    }
    return;
}
