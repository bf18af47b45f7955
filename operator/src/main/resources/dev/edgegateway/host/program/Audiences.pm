# Ends the open connections whose clients are no longer in the audience of their name or their Service. HAProxy itself
# refuses their new ones, by the lines of domains.map that start with "~".
package Audiences;

# Returns the value of the most specific entry that covers a name.
sub entry_of ($map, $name) {
    my @labels = split /\./, $name;
    my @suffixes = map { join '.', '', @labels[$_ .. $#labels] } 1 .. $#labels;
    return List::Util::first { defined } @{$map}{$name, '*' . ($suffixes[0] // ''), @suffixes};
}

# Returns whether a client is in a list. The value of its longest prefix names a further list that it must be in.
sub includes ($map, $list, $client) {
    my $hex = uc unpack 'H*', Socket::inet_pton($client =~ /:/ ? Socket::AF_INET6() : Socket::AF_INET(), $client) // '';
    for (1 .. 2) {
        my $key = "$list:" . length($hex) . ":$hex";
        $list = List::Util::first { defined } @{$map}{map { substr $key, 0, $_ } reverse length "$list:" .. length $key};
        return defined $list if !defined $list || $list eq '~all';
    }
    return 0;
}

# A name that has merely left the map keeps its connections, since an Ingress may be deleted and created again.
sub has_lost_name ($map, $limits, $name, $client) {
    my $entry = entry_of($map, $name) // return 0;
    return 1 if $limits->{$entry} && !$limits->{$entry}->($client);
    return $entry =~ m{/(~\w+)} ? !includes($map, $1, $client) : $entry eq 'refuse';
}

# The allowedSources of the spec stand in the config. Returns a test for each frontend, and each route, that has some.
sub limits_in ($config) {
    my %ranges;
    for my $section (split /^(?=frontend |listen |backend )/m, $config) {
        my ($frontend) = $section =~ /\A(?:frontend|listen) (\S+)/ or next;
        $ranges{$frontend} = [$section =~ /^ +acl allowed src (\S+)$/mg] if $section =~ /^ +tcp-request connection reject unless allowed$/m;
        push @{$ranges{"route:$1"}}, $2 while $section =~ /^ +acl from_(\S+) src (\S+)$/mg;
    }
    # A template of the user's may write its list in another form, which cannot be judged here.
    my @readable = grep { @{$ranges{$_}} && List::Util::all { m{^[\da-f:.]*:[\da-f:.]*/\d+$} } @{$ranges{$_}} } keys %ranges;
    return map { $_ => Denials::matcher(@{$ranges{$_}}) } @readable;
}

sub end_sessions ($host, $changes = undef) {
    return if defined $changes && $changes !~ /^(?!add \S+ (?:https|plain)$)./m;
    my $text = $host->stored('current/domains.map');
    my %limits = defined $changes ? () : limits_in($host->stored('current/haproxy.cfg'));
    return if !%limits && index($text, '~') < 0 && index($text, " refuse\n") < 0;
    my $map;
    Sessions::end($host, sub ($ask) {
        # A key is the connection's source and its name, and on the HTTP port also the client that a proxy named.
        my %names = map { m{^([^/]+)/(.*)$} } $ask->('show table open_names') =~ /^\S+ key=(\S+) use=[1-9]/mg;
        return sub ($client, $port, $frontend) {
            return 1 if $limits{$frontend} && !$limits{$frontend}->($client);
            $map //= {$text =~ /^(\S+) (\S+)$/mg};
            my ($service) = $frontend =~ /^(service_.+)_\d+$/;
            return exists $map->{"~$service:"} && !includes($map, "~$service", $client) if defined $service;
            my ($name, $behind_proxy) = split m{/}, $names{"$client:$port"} // return 0;
            return has_lost_name($map, \%limits, $name // '', $behind_proxy // $client);
        };
    });
    return;
}
