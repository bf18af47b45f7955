
# The conversation with the operator. A message is its number of fields on a line, then for each field
# "NAME LENGTH" on a line and that many bytes. Nothing is done on a request that did not arrive whole.

sub receive {
    # The operator asks for health every few seconds, so this much silence means that it is gone.
    alarm 300;
    my ($count) = (readline(*STDIN) // '') =~ /^(\d+)\n/ or return;
    my %message;
    for (1 .. $count) {
        my ($name, $length) = (readline(*STDIN) // '') =~ /^(\S+) (\d+)\n/ or return;
        return if (read(STDIN, $message{$name}, $length) // -1) != $length;
    }
    alarm 0;
    return \%message;
}

sub respond {
    my ($message) = @_;
    my @names = grep { defined $message->{$_} } keys %{$message};
    print scalar(@names), "\n", map { "$_ " . length($message->{$_}) . "\n$message->{$_}" } @names;
    return STDOUT->flush;
}

sub read_document {
    my ($request) = @_;
    my %paths = (
        stored_map => "$home/current/domains.map", map => "$config_dir/domains.map",
        allow_list => "$config_dir/allow_domains.txt", config => "$config_dir/haproxy.cfg");
    return {text => slurp($paths{$request->{document}} // original_of('haproxy.cfg'))};
}

sub carry_out {
    my ($request) = @_;
    my %operations = (
        observe => \&observe, health => \&health, read => \&read_document, claim => \&claim, apply => \&apply,
        keep => \&keep, repair => \&repair, install => \&install, integrate => \&integrate, restore => \&restore,
        forward => \&forward, herald => \&herald,
    );
    revoke_heralded() if !was_heralded($request);
    my $reply = eval { $operations{$request->{op}}->($request) };
    my $error = $@;
    revoke_heralded() if !$reply;
    return $reply // die $error;
}

sub serve {
    binmode $_ for *STDIN, *STDOUT;
    # Whatever the login shell printed ends here.
    print "\nedgegateway-ready\n";
    STDOUT->flush;
    while (my $request = receive()) {
        configure(@{$request}{qw(config_dir run_dir haproxy)});
        $mute = 0;
        my $reply = eval { locked($request->{op} eq 'health' ? 5 : 10, sub { carry_out($request) }) };
        respond($reply // (ref $@ ? $@ : {failure => 'error', detail => "$@"})) if $request->{op} ne 'herald';
    }
    eval { locked(10, \&revoke_heralded) } if defined $heralded;
    return 0;
}

my @command_line = $0 eq '-e' ? () : (Cwd::abs_path($0), @ARGV);
exit with_own_environment(sub { @command_line ? command_line(@command_line) : serve() });
