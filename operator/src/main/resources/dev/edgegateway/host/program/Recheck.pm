# Checks a few servers ahead of HAProxy's schedule, for which it has no command of its own.
package Recheck;

my $SECONDS = 0.5;

sub clock () {
    return (POSIX::times())[0] / POSIX::sysconf(POSIX::_SC_CLK_TCK());
}

# Asks all servers at once, and returns those that answer 200 in time.
sub passing (@servers) {
    my ($connecting, $waiting, %server_of, @passed) = (IO::Select->new, IO::Select->new);
    for my $server (@servers) {
        my $socket = Sockets::start_connection(Sockets::parse($server)) or last;
        $server_of{$socket} = $server;
        $connecting->add($socket);
    }
    my $end = clock() + $SECONDS;
    while ($connecting->count + $waiting->count && clock() < $end) {
        my ($answered, $connected) = IO::Select->select($waiting, $connecting, undef, 0.05) or next;
        for my $socket (@{$connected}) {
            $connecting->remove($socket);
            $waiting->add($socket) if syswrite $socket, "GET /healthz HTTP/1.0\r\n\r\n";
        }
        for my $socket (@{$answered}) {
            $waiting->remove($socket);
            my $answer = '';
            sysread $socket, $answer, 4096;
            push @passed, $server_of{$socket} if $answer =~ m{^HTTP/1\.[01] 200};
        }
    }
    return @passed;
}

# The request "recheck" names the health ports of Nodes. Only those that HAProxy has as servers are asked.
sub run ($host, $request) {
    my %wanted = map { Sockets::text($_) => 1 } map { Sockets::parse($_) } split / /, $request->{servers};
    my @down = grep { $wanted{$_->{addr}} && $_->{status} =~ /^DOWN/ } $host->{api}->statistics(4, qw(pxname svname addr status));
    my %passed = map { $_ => 1 } passing(List::Util::uniq(map { $_->{addr} } @down));
    $host->{api}->ask("set server $_->{pxname}/$_->{svname} health up") for grep { $passed{$_->{addr}} } @down;
    return Observe::health($host, $request);
}
