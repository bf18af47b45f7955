# Answers the operator's requests, one at a time and each under the lock, until the connection ends.
package Server;

# Each function takes the host and the request, and returns the reply.
my %OPERATIONS = (
    observe   => \&Observe::observe,
    health    => \&Observe::health,
    recheck   => \&Recheck::run,
    read      => \&Observe::document,
    claim     => \&Fence::claim,
    apply     => \&Apply::run,
    keep      => \&Apply::keep,
    forward   => \&Udp::forward,
    repair    => \&Repair::run,
    trim      => \&OldWorkers::trim,
    install   => \&Debian::install_haproxy,
    integrate => \&Debian::integrate,
    restore   => \&Original::restore,
);

sub answer ($host, $request) {
    my $operation = $request->{op};
    if ($operation eq 'claim' && !-d $host->{home}) {
        # The lock is in our folder, and two first claims must not both succeed.
        Lock::check_user($host);
        Layout::make_home($host);
    }
    my $lock = Lock::take($host, $operation eq 'health' ? 5 : 10);
    return $OPERATIONS{$operation}->($host, $request);
}

# Returns the exit code.
sub run () {
    my $wire = Wire->new;
    my $host;
    while (my $request = $wire->receive) {
        $host //= Host->new(@{$request}{qw(config_dir run_dir haproxy)});
        $host->{api}->try_again;
        my $reply = $request->{op} eq 'ahead'
            ? eval { my $lock = Lock::take($host, 10); NamesAhead::run($host, $request, $wire) }
            : eval { answer($host, $request) } // Failure::from($@);
        $wire->reply($reply) if $reply;
    }
    return 0;
}
