# The messages to and from the operator, on stdin and stdout. A message is its number of fields on a line, and then for
# each field "NAME LENGTH" on a line, followed by that many bytes. A request that does not arrive whole is ignored.
package Wire;

# The operator asks for health every few seconds, so this much silence means that it is gone.
my $SECONDS_UNTIL_GONE = 300;

sub new ($class) {
    binmode $_ for *STDIN, *STDOUT;
    # The operator skips whatever the login shell has printed before this line.
    print "\nedgegateway-ready\n";
    STDOUT->flush;
    return bless {input => '', readable => IO::Select->new(\*STDIN)}, $class;
}

# Takes the first message out of the input, if all of it is there.
sub take_message ($self) {
    my ($at, %places) = (0);
    my $next_line = sub {
        my ($start, $end) = ($at, index $self->{input}, "\n", $at);
        $at = $end + 1;
        return $end < 0 ? undef : substr $self->{input}, $start, $end - $start;
    };
    my $count = $next_line->() // return;
    for (1 .. $count) {
        my ($name, $length) = split / /, $next_line->() // return;
        $places{$name} = [$at, $length];
        $at += $length;
        return if $at > length $self->{input};
    }
    my %message = map { $_ => substr $self->{input}, $places{$_}[0], $places{$_}[1] } keys %places;
    $self->{input} = substr $self->{input}, $at;
    return \%message;
}

# Returns the next request and leaves it to be received. Returns nothing at the input's end, or after this much silence.
sub peek ($self, $seconds) {
    until ($self->{next} //= $self->take_message) {
        $self->{readable}->can_read($seconds) and sysread STDIN, $self->{input}, 1 << 18, length $self->{input} or return;
    }
    return $self->{next};
}

sub receive ($self) {
    $self->peek($SECONDS_UNTIL_GONE);
    return delete $self->{next};
}

sub reply ($self, $message) {
    my @names = grep { defined $message->{$_} } keys %{$message};
    print scalar(@names), "\n", map { "$_ " . length($message->{$_}) . "\n$message->{$_}" } @names;
    return STDOUT->flush;
}
