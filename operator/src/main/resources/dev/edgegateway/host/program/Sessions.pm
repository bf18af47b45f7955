# Ends chosen sessions in every HAProxy worker that can be reached.
package Sessions;

# Returns a function for each old worker that sends it one command. Such a worker answers only on the master's socket.
sub old_workers ($host) {
    my ($master, @arguments) = Master::find($host);
    my $socket = Master::socket_among(@arguments) // return;
    my $newest = $host->{api}->info->{Pid} // 0;
    return map {
        my $pid = $_;
        sub ($command) { $host->{api}->ask("\@!$pid $command", $socket) }
    } grep { $_ != $newest && !Process::is_stopped($_) } Master::workers($master);
}

sub shutdown_commands ($ask, $test_for) {
    my $must_end = $test_for->($ask);
    my $sessions = $ask->('show sess');
    my @commands;
    while ($sessions =~ /^(0x\w+): proto=\w+ src=\[?([\da-f.:]+?)\]?:(\d+) fe=(\S+)/mg) {
        my ($session, @facts) = ($1, $2, $3, $4);
        push @commands, "shutdown session $session" if $must_end->(@facts);
    }
    return @commands;
}

# The second argument takes the function that asks one worker, and returns the test for that worker's sessions. The
# test takes a session's client, port and frontend.
sub end ($host, $test_for) {
    my $newest = sub ($command) { $host->{api}->ask($command) };
    my @commands = shutdown_commands($newest, $test_for);
    $newest->(join ';', splice @commands, 0, 200) while @commands;
    # The master passes only one command on at a time.
    for my $ask (old_workers($host)) {
        $ask->($_) for shutdown_commands($ask, $test_for);
    }
    return;
}
