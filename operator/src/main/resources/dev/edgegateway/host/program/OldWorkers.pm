# Each reload leaves a worker behind, which lives for as long as it has connections. This keeps their number bounded.
package OldWorkers;

# A config may have the master start other programs, which are its children too.
sub all ($host, $master) {
    my $newest = $host->{api}->info->{Pid} // Failure::raise('stale');
    my $name = Process::status_field($master, 'Name');
    return grep { $_ != $newest && Process::status_field($_, 'Name') eq $name } Master::workers($master);
}

# Returns the number of connections by pid. A worker whose open files are hidden is asked through the master's socket.
sub connections ($host, $arguments, @workers) {
    my (undef, @outgoing) = Sockets::tcp_outgoing();
    my %holders = Process::holders(\@outgoing, @workers);
    my %counts = map { $_ => 0 } @workers;
    $counts{$_}++ for values %holders;
    my $socket = Master::socket_among(@{$arguments}) // return %counts;
    for my $pid (grep { Process::is_hidden($_) } @workers) {
        $counts{$pid} = $1 if $host->{api}->ask("\@!$pid show info", $socket) =~ /^CurrConns: (\d+)/m;
    }
    return %counts;
}

# The request "trim" ends the old workers with the fewest connections, until only so many are left. It replies with
# the number of connections that each of them had.
sub trim ($host, $request) {
    Fence::check_token($host, $request);
    my ($master, @arguments) = Master::find($host);
    Failure::raise('stale') if !$master || $master ne $request->{master};
    my %counts = connections($host, \@arguments, all($host, $master));
    my @fewest_first = sort { $counts{$a} <=> $counts{$b} || $b <=> $a } keys %counts;
    my @surplus = @fewest_first[0 .. $#fewest_first - $request->{keep}];
    kill TERM => @surplus;
    Wait::up_to(2, sub { !grep { Process::is_alive($_) } @surplus });
    return {ended => "@counts{@surplus}"};
}
