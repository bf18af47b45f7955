# Ends the open connections of denied clients. HAProxy itself refuses their new ones, by the map denied.map.
package Denials;

my $MAP = 'denied.map';

# Returns an address as 128 digits of 0 and 1.
sub bits_of ($address) {
    return unpack 'B*', Socket::inet_pton(Socket::AF_INET6(), $address =~ /:/ ? $address : "::ffff:$address") // '';
}

# Returns the names of the current config's frontends that do not read the map.
sub frontends_without_map ($host) {
    my @sections = split /^(?=[ \t]*(?:frontend|listen|backend|defaults)\b)/m, $host->stored('current/haproxy.cfg') =~ s/#.*//gr;
    return if grep { /^\s*defaults\b/ && /\Q$MAP\E/ } @sections;
    return map { /^\s*(?:frontend|listen)\s+(\S+)/ } grep { !/\Q$MAP\E/ } @sections;
}

# Returns a function for each old worker that sends it one command. Such a worker answers only on the master's socket.
sub old_workers ($host) {
    my ($master, @arguments) = Master::find($host);
    my ($socket) = map { m{^(?:unix@)?(/[^,]+)} } Master::option_values('-S', @arguments) or return;
    my $newest = $host->{api}->info->{Pid} // 0;
    return map {
        my $pid = $_;
        sub ($command) { $host->{api}->ask("\@!$pid $command", $socket) }
    } grep { $_ != $newest && !Process::is_stopped($_) } Master::workers($master);
}

# Takes the output of "show sess", and returns the commands that end the sessions for which the test is true.
sub shutdown_commands ($sessions, $must_end) {
    my @commands;
    while ($sessions =~ /^(0x\w+): proto=\w+ src=\[?([\da-f.:]+?)\]?:\d+ fe=(\S+)/mg) {
        my ($session, $client, $frontend) = ($1, $2, $3);
        push @commands, "shutdown session $session" if $must_end->($client, $frontend);
    }
    return @commands;
}

sub end_sessions ($host) {
    my @ranges = $host->stored("current/$MAP") =~ /^(\S+) /mg or return;
    my %denied = map { my ($network, $length) = split m{/}; substr(bits_of($network), 0, $length) => 1 } @ranges;
    my @lengths = List::Util::uniq(map { length } keys %denied);
    my %spared = map { $_ => 1 } frontends_without_map($host);
    my $is_denied = sub ($client, $frontend) {
        my $bits = bits_of($client);
        return !$spared{$frontend} && List::Util::any { $denied{substr $bits, 0, $_} } @lengths;
    };

    my @old_workers = old_workers($host);
    my $path = Maps::path_in_config($MAP);
    # A connection that is idle between two requests has no session, so its worker must refuse the next request itself.
    for my $ask (@old_workers) {
        my $known = $ask->("show map $path");
        next if $known =~ /^Unknown/;
        $ask->("add map $path $_ deny") for grep { index($known, " $_ ") < 0 } @ranges;
    }
    my @commands = shutdown_commands($host->{api}->ask('show sess'), $is_denied);
    $host->{api}->ask(join ';', splice @commands, 0, 200) while @commands;
    for my $ask (@old_workers) {
        $ask->($_) for shutdown_commands($ask->('show sess'), $is_denied);
    }
    return;
}
