
# HAProxy's master process and its workers.

sub process_field {
    my ($pid, $name) = @_;
    return peek("/proc/$pid/status") =~ /^$name:\s*(\S+)/m ? $1 : '';
}

sub alive { return process_field(shift, 'State') =~ /[^ZX]/ }

sub stopped { return process_field(shift, 'State') eq 'T' }

sub all_processes { return grep { /^\d+$/ } entries('/proc') }

# Without systemd and without its pid file, the master is known by the command line that start() gave it.
sub master_by_arguments {
    my ($file) = @_;
    my $arguments = join "\0", '', qw(-W -D -f), "$config_dir/haproxy.cfg", '-p', $file, '';
    my %family = map { $_ => 1 } grep { index(peek("/proc/$_/cmdline") =~ s/\0-(?:sf(?:\0\d+)+|x\0[^\0]+)//gr, $arguments) >= 0 } all_processes();
    return List::Util::first { !$family{process_field($_, 'PPid')} && process_field($_, 'Uid') eq $> } sort keys %family;
}

# Its pid, then its arguments; nothing if it does not run.
sub master {
    my $file = $is_system && $> == 0 ? '/run/haproxy.pid' : "$run_dir/haproxy.pid";
    my ($pid) = peek($file) =~ /^(\d+)/;
    # /etc/default/haproxy may have moved the file.
    (undef, $pid) = run(10, qw(systemctl show --value --property MainPID haproxy)) if $systemd && !($pid && alive($pid));
    $pid = master_by_arguments($file) if !$systemd && !$pid;
    ($pid) = ($pid // '') =~ /^([1-9]\d*)$/ or return;
    my @arguments;
    # They are missing for a moment while it re-executes itself.
    wait_until(1, sub { (@arguments = split /\0/, peek("/proc/$pid/cmdline")) || !alive($pid) });
    my $ours = $is_system ? ($arguments[0] // '') =~ /haproxy/ : grep { $_ eq "$config_dir/haproxy.cfg" } @arguments;
    return $ours ? ($pid, @arguments) : ();
}

sub workers_of {
    my ($master) = @_;
    my $children = "/proc/$master/task/$master/children";
    # Not every kernel has that file, and a hypervisor has thousands of processes to go through.
    my @candidates = -e $children ? split ' ', peek($children) : all_processes();
    return grep { peek("/proc/$_/stat") =~ /\) [^Z] $master / } @candidates;
}

sub has_usr2 {
    my ($pid, $mask) = @_;
    return hex(substr '00000000' . process_field($pid, $mask), -8) >> (POSIX::SIGUSR2() - 1) & 1;
}

# The master blocks USR2 from the start of a reload to its end, and loses one that is sent meanwhile.
sub idle {
    my ($master) = @_;
    return !alive($master) || has_usr2($master, 'SigCgt') && !has_usr2($master, 'SigBlk');
}

sub alerts_since {
    my ($time) = @_;
    return '' if !$systemd;
    my (undef, $journal) = run(5, qw(journalctl -u haproxy -o cat --since), "\@$time");
    return join '', $journal =~ /^(\[ALERT\].*\n)/mg;
}

sub start {
    my $began = time;
    if ($systemd) {
        run(10, qw(systemctl reset-failed haproxy));
        my ($ok, $output) = run(40, qw(systemctl start haproxy));
        $ok or fail(reload => alerts_since($began) || $output);
    }
    else {
        my $pid_file = $is_system ? '/run/haproxy.pid' : "$run_dir/haproxy.pid";
        make_folders($run_dir);
        run_or_fail(reload => 40, $haproxy, qw(-W -D -f), "$config_dir/haproxy.cfg", '-p', $pid_file);
    }
    return;
}

# systemctl reload succeeds even when the new worker fails, so this signals the master and watches it.
sub signal_reload {
    my ($master) = @_;
    my $began = time;
    wait_until(10, sub { idle($master) });
    my %before = map { $_ => 1 } workers_of($master);
    my $forked = sub { grep { !$before{$_} } workers_of($master) };
    kill USR2 => $master or fail(reload => "cannot signal process $master: $!");
    # A master that someone has stopped takes the signal only once it goes on.
    my $reacts = sub { !idle($master) || $forked->() };
    wait_until(5, $reacts) or kill(CONT => $master) && wait_until(5, $reacts);
    wait_until(30, sub { idle($master) });
    my @new = $forked->() or fail(reload => alerts_since($began));
    return @new;
}

sub chroots { return slurp(shift) =~ m{^\s*chroot\s+(/[-\w./+]+)\s*$}mg }

# A worker that cannot enter its chroot ends, and takes the master with it.
sub lacks_jail { return $> == 0 && !-d $JAIL && grep { $_ eq $JAIL } chroots("$config_dir/haproxy.cfg") }

sub make_jail { return make_folders($JAIL) }

# Gets a new worker running. With a description, it must also answer with it.
sub activate {
    my ($description) = @_;
    my ($master) = master();
    make_jail() if lacks_jail();
    my %new = $master ? map { $_ => 1 } signal_reload($master) : start();
    return if !defined $description;
    wait_until(5, sub {
        $mute = 0;
        my $info = info();
        return ($info->{description} // '') eq $description && (!$master || $new{$info->{Pid}});
    }) or fail(reload => 'the new worker does not answer on its runtime socket');
    return;
}
