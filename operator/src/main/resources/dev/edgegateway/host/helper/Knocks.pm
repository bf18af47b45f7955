package Knocks;
# Tries many TCP connections side by side. A knock is a hash with an address and a port. With "http" it also asks for
# /healthz, and with "mark" its packets get that mark. Its "result" becomes "passing", "failing" if the server refuses
# or gives another answer than 200, or "silent".
use strict;
use warnings;

use Errno qw(ECONNREFUSED EINPROGRESS);
use IO::Handle;
use List::Util qw(max);
use Socket qw(SOCK_STREAM SOL_SOCKET SO_ERROR SO_LINGER);

# A process may usually have 1,024 open files.
my $MOST_OPEN = 500;
my $SO_MARK = 36;

# Seconds on a clock that is never set. The module Time::HiRes is not part of perl-base.
sub now { return (split ' ', Files::slurp('/proc/uptime'))[0] }

sub outcome_of {
    my ($error) = @_;
    return $error == ECONNREFUSED ? 'failing' : $error ? 'silent' : 'passing';
}

# Returns the socket, unless the knock is over already.
sub begin {
    my ($knock) = @_;
    socket my $socket, Address::domain($knock->{address}), SOCK_STREAM, 0 or return;
    # Closing with a reset leaves nothing behind for minutes in connection tracking.
    setsockopt $socket, SOL_SOCKET, SO_LINGER, pack 'i i', 1, 0;
    return if $knock->{mark} && !setsockopt $socket, SOL_SOCKET, $SO_MARK, pack 'I', $knock->{mark};
    $socket->blocking(0);
    return $socket if connect($socket, Address::with_port(@{$knock}{qw(address port)})) || $! == EINPROGRESS;
    $knock->{result} = outcome_of($! + 0);
    return;
}

# Takes the next step on a socket that is ready. Returns the result, or nothing while the answer is still to come.
sub advance {
    my ($open) = @_;
    if (defined $open->{answer}) {
        my $count = sysread $open->{socket}, $open->{answer}, 512, length $open->{answer};
        return if $count && length $open->{answer} < length 'HTTP/1.1 200';
        return $open->{answer} =~ m{^HTTP/1\.[01] 200} ? 'passing' : 'failing';
    }
    my $outcome = outcome_of(unpack 'i', getsockopt $open->{socket}, SOL_SOCKET, SO_ERROR);
    return $outcome if $outcome ne 'passing' || !$open->{knock}{http};
    syswrite $open->{socket}, "GET /healthz HTTP/1.0\r\n\r\n";
    $open->{answer} = '';
    return;
}

# Each knock gets $patience seconds. Those that have not begun after $limit seconds get no result.
sub run {
    my ($knocks, $patience, $limit) = @_;
    my ($end, @waiting, @open) = (now() + $limit, @{$knocks});
    while (@waiting || @open) {
        my $now = now();
        @waiting = () if $now > $end;
        while (@waiting && @open < $MOST_OPEN) {
            my $knock = shift @waiting;
            push @open, map { +{knock => $knock, socket => $_, deadline => $now + $patience} } begin($knock);
        }
        last if !@open;
        my ($readable, $writable) = ('', '');
        vec(defined $_->{answer} ? $readable : $writable, fileno $_->{socket}, 1) = 1 for @open;
        next if select($readable, $writable, undef, max(0.01, $open[0]{deadline} - now())) < 0;
        $now = now();
        for my $open (@open) {
            my $is_ready = vec $readable | $writable, fileno $open->{socket}, 1;
            $open->{knock}{result} = $is_ready ? advance($open) : $now >= $open->{deadline} ? 'silent' : undef;
        }
        @open = grep { !$_->{knock}{result} } @open;
    }
    return grep { $_->{result} } @{$knocks};
}

1;
