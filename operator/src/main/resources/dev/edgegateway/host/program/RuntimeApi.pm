# Talks to HAProxy on its runtime socket.
package RuntimeApi;

sub new ($class, $path) {
    return bless {path => $path, given_up => 0, was_slow => 0}, $class;
}

# After one command has timed out, HAProxy is asked nothing more until try_again is called.
sub give_up ($self) { return $self->{given_up} = 1 }
sub try_again ($self) { return $self->{given_up} = 0 }

# Returns the reply, which is empty if nothing answers.
sub ask ($self, $command, $path = $self->{path}) {
    return '' if $self->{given_up};
    socket my $socket, Socket::AF_UNIX(), Socket::SOCK_STREAM(), 0 or return '';
    $socket->blocking(0);
    connect $socket, Socket::pack_sockaddr_un($path) or return '';
    # A command has at most 8 KB, which the socket takes at once.
    syswrite $socket, "$command\n";
    # The master's socket would otherwise wait for a further command.
    shutdown $socket, 1 if $command =~ /^@/;
    my ($reply, $readable) = ('', IO::Select->new($socket));
    while (1) {
        # A HAProxy that timed out last time gets less time, so that status soon shows that it is silent.
        my $answers = $readable->can_read($self->{was_slow} && $reply eq '' ? 1.5 : 5);
        $self->{given_up} = !$answers;
        last if !$answers || !sysread $socket, $reply, 65_536, length $reply;
    }
    $self->{was_slow} = $self->{given_up};
    return $reply;
}

# HAProxy answers a change that it has made with an empty line.
sub confirms ($self, $command) {
    return $self->ask($command) eq "\n";
}

sub info ($self) {
    return {$self->ask('show info') =~ /^(Pid|Version|description): (.*)$/mg};
}

sub frontends ($self) { return $self->statistics(1, qw(pxname status slim dcon dses dreq)) }
sub servers ($self) { return $self->statistics(4, qw(svname bck addr status check_status last_chk scur)) }

# Returns the rows of "show stat" for one type of object, each as a hash of the wanted columns.
# A row has about 200 columns, and a change of names waits for this, so a row is split no further than needed.
sub statistics ($self, $type, @wanted) {
    my ($header, @rows) = split /\n/, $self->ask("show stat -1 $type -1");
    my @columns = split /,/, ($header // '') =~ s/^# //r;
    my %place = map { $columns[$_] => $_ } 0 .. $#columns;
    my @places = map { $place{$_} // scalar @columns } @wanted;
    my $pieces = List::Util::max(@places) + 2;
    return map {
        my @fields = /"/ ? /\G((?:"[^"]*")+|[^,]*),/g : split /,/, $_, $pieces;
        +{map { $wanted[$_] => ($fields[$places[$_]] // '') =~ s/^"|"$//gr } 0 .. $#wanted};
    } @rows;
}

# Returns the names of the frontends that a runtime command has paused, shut down, or limited to no connection.
sub closed_among (@frontends) {
    return map { $_->{pxname} } grep { $_->{status} =~ /^(PAUSED|STOP)/ || $_->{slim} eq '0' } @frontends;
}
