
# edgegateway-host: what an administrator can do on the host while the cluster is down.

my $USAGE = <<'END';
Usage: edgegateway-host COMMAND
  top                  Show the busiest entries, and the names that were refused most.
  list                 Show the stored releases, newest first, and what each changed.
  diff [REVISION]      Show the lines that a stored release changed, by default the current one.
  rollback [REVISION]  Switch to a stored release, by default the one before, and hold the host there.
  resume               End the hold of a rollback or a push, so that the operator manages the host again.
  clear-owners         Forget the former owners, so that one of them may adopt the host again.
END

sub state_text {
    return List::Util::first { /"owner"\s*:\s*"[^"]+".*\}\s*\z/s } map { slurp("$home/$_") } qw(state.json state.copy.json);
}

sub state_field {
    my ($name) = @_;
    return (state_text() // '') =~ /"$name"\s*:\s*"([^"]*)"/ ? $1 : '';
}

sub set_state_field {
    my ($name, $json) = @_;
    my $state = state_text() // '';
    $state =~ s/("$name"\s*:\s*)(?:null|"[^"]*"|\[[^\]]*\])/$1$json/ or fail(error => "state.json has no $name");
    return write_state($state);
}

# A release that was rolled back to keeps its place, so that the next rollback goes further back.
sub stored_revisions {
    my @kept = map { revision_of($_) } kept();
    my $current = current_revision();
    my $in_place = state_field('hold') && grep { $_ eq $current } @kept;
    return List::Util::uniq($in_place || !is_revision($current) ? () : $current, @kept);
}

sub stored_revision {
    my ($start) = @_;
    my @matches = grep { index($_, $start) == 0 } stored_revisions();
    fail(error => (@matches ? 'more than one' : 'no') . " release begins with $start; see edgegateway-host list") if @matches != 1;
    return $matches[0];
}

sub rollback {
    my ($wanted) = @_;
    my @revisions = stored_revisions();
    my $at = List::Util::first { $revisions[$_] eq current_revision() } 0 .. $#revisions;
    my $revision = defined $wanted ? stored_revision($wanted) : $revisions[($at // -1) + 1];
    fail(error => 'there is no older release; see edgegateway-host list') if !$revision;
    my $folder = "$home/releases/$revision";
    fail(error => "$revision was made for HAProxy run as root") if $> != 0 && slurp("$folder/haproxy.cfg") =~ /^\s*(chroot|user)\s+\S+$/m;
    check_config("$folder/haproxy.cfg");
    check_stored_binds($folder);
    my $needs_root = $systemd && $> != 0 && !master();
    or_switch_back(sub {
        write_kept(current_revision(), kept()) if !grep { revision_of($_) eq current_revision() } kept();
        set_state_field(hold => qq{"$revision"});
        switch_to($revision);
        activate(config_hash($revision)) if !$needs_root;
    });
    print "Rolled back to $revision, with the names that it had. To end the hold: edgegateway-host resume\n";
    print "HAProxy is not running. Start it with: systemctl restart haproxy\n" if $needs_root;
    # When root has run edgegateway-host, sudo is closed to this process, and that script loads the forwards itself.
    load_forwards("$folder/udp.forwards") if $> == 0 || !process_field($$, 'NoNewPrivs');
    return;
}

sub edit_state {
    my ($name, $json, $message) = @_;
    all_or_nothing(sub { set_state_field($name, $json) });
    print "$message\n";
    return;
}

sub resume {
    all_or_nothing(sub { set_state_field(pushedAt => 'null') }) if state_field('pushedAt');
    return edit_state(hold => 'null', 'Resumed. The operator takes over at its next resync.');
}

sub command_line {
    my ($program, $command, @arguments) = @_;
    my %commands = (
        list           => \&list_releases,
        top            => \&top,
        diff           => \&diff_release,
        rollback       => \&rollback,
        resume         => \&resume,
        'clear-owners' => sub { edit_state(formerOwners => '[]', 'Cleared the former owners.') },
    );
    my $steps = $commands{$command // ''};
    if (!$steps || @arguments > ($command =~ /^(rollback|diff)$/ ? 1 : 0)) {
        my $asked = ($command // '') =~ /^(-h|--help|help)$/;
        print {$asked ? *STDOUT : *STDERR} $USAGE;
        return $asked ? 0 : 2;
    }
    configure($program =~ s{/edgegateway/host\.pl$}{}r, '', '');
    return 0 if eval {
        configure($config_dir, state_field('runDir'), state_field('haproxy'));
        locked(10, sub { $steps->(@arguments) });
        1;
    };
    my %causes = (
        busy => 'another change is under way; try again', config => 'HAProxy rejects that release', error => 'failed',
        port => 'a port is in use', address => 'the host lacks an address', write => 'cannot write',
        reload => 'the reload failed, so nothing changed', needs_user => 'run this as the owner of the folder',
        needs_setup => 'run this as root', read => 'cannot read', too_old => 'HAProxy is too old',
        udp => 'the UDP forwards stay as they were');
    my $message = ref $@ ? join ': ', $causes{$@->{failure}}, $@->{detail} || () : $@;
    print {*STDERR} 'edgegateway-host: ', $message =~ s/\n*\z/\n/r;
    return 1;
}
