# The command edgegateway-host: what an administrator can do on the host, also while the cluster is down.
package CommandLine;

my $USAGE = <<'END';
Usage: edgegateway-host COMMAND
  top                  Show the busiest entries, and the names that were refused most.
  list                 Show the stored releases, newest first, and what each changed.
  diff [REVISION]      Show the lines that a stored release changed, by default the current one.
  rollback [REVISION]  Switch to a stored release, by default the one before, and hold the host there.
                       Today's names stay, unless that release is a stored list of names.
  resume               End the hold of a rollback or a push, so that the operator manages the host again.
  clear-owners         Forget the former owners, so that one of them may adopt the host again.
END

my %COMMANDS = (
    top            => {run => \&Top::run,         most_arguments => 0},
    list           => {run => \&Changes::list,    most_arguments => 0},
    diff           => {run => \&Changes::diff,    most_arguments => 1},
    rollback       => {run => \&Rollback::run,    most_arguments => 1},
    resume         => {run => \&Rollback::resume, most_arguments => 0},
    'clear-owners' => {run => \&clear_owners,     most_arguments => 0},
);

my %WORDS_FOR_FAILURE = (
    address      => 'the host lacks an address',
    busy         => 'another change is under way; try again',
    config       => 'HAProxy rejects that release',
    error        => 'failed',
    needs_setup  => 'run this as root',
    needs_user   => 'run this as the owner of the folder',
    port         => 'a port is in use',
    read         => 'cannot read',
    reload       => 'the reload failed, so nothing changed',
    source_port  => 'an outgoing connection has a port',
    too_old      => 'HAProxy is too old',
    udp          => 'the UDP forwards stay as they were',
    write        => 'cannot write',
    write_denied => 'cannot write',
);

# Strangers choose some of the text that goes to the terminal, such as the names that they ask for.
sub printable ($text) {
    return $text =~ s/[^\t\n -~]/?/gr;
}

sub clear_owners ($host) {
    Transaction::run($host, sub ($transaction) { State::set_fields($host, $transaction, formerOwners => '[]') });
    print "Cleared the former owners.\n";
    return;
}

# The program's own path leads to the folder, and the state there has the other paths.
sub host_of ($program) {
    my $folder = Host->new($program =~ s{/edgegateway/host\.pl$}{}r, '', '');
    return Host->new($folder->{config_dir}, State::field($folder, 'runDir'), State::field($folder, 'haproxy'));
}

# Returns the exit code.
sub run ($program, $name = '', @arguments) {
    my $command = $COMMANDS{$name};
    if (!$command || @arguments > $command->{most_arguments}) {
        my $asked = $name =~ /^(-h|--help|help)$/;
        print {$asked ? *STDOUT : *STDERR} $USAGE;
        return $asked ? 0 : 2;
    }
    return 0 if eval {
        my $host = host_of($program);
        my $lock = Lock::take($host, 10);
        $command->{run}->($host, @arguments);
        1;
    };
    my $failure = Failure::from($@);
    my $message = join ': ', 'edgegateway-host', $WORDS_FOR_FAILURE{$failure->{failure}}, $failure->{detail} || ();
    print {*STDERR} $message =~ s/\n*\z/\n/r;
    return 1;
}
