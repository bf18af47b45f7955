# Finds, starts and reloads HAProxy's master process. The master starts the workers, which carry the traffic.
package Master;

# Returns the master's pid followed by its arguments, or nothing if it does not run.
sub find ($host) {
    my $file = $host->{is_system} && $> == 0 ? '/run/haproxy.pid' : "$host->{run_dir}/haproxy.pid";
    my ($pid) = Files::peek($file) =~ /^(\d+)/;
    if ($host->{systemd}) {
        # /etc/default/haproxy may have moved the pid file.
        $pid = Command::output(10, qw(systemctl show --value --property MainPID haproxy)) if !($pid && Process::is_alive($pid));
    }
    else {
        $pid ||= find_by_arguments($host, $file);
    }
    ($pid) = ($pid // '') =~ /^([1-9]\d*)$/ or return;
    my @arguments;
    # The arguments are missing for a moment while the master executes itself anew.
    Wait::up_to(1, sub { (@arguments = split /\0/, Files::peek("/proc/$pid/cmdline")) || !Process::is_alive($pid) });
    my $ours = $host->{is_system} ? ($arguments[0] // '') =~ /haproxy/ : grep { $_ eq "$host->{config_dir}/haproxy.cfg" } @arguments;
    return $ours ? ($pid, @arguments) : ();
}

sub start_arguments ($host, $pid_file) {
    return (qw(-W -D -f), "$host->{config_dir}/haproxy.cfg", '-p', $pid_file);
}

# With no systemd and no pid file, the master is known by the arguments that we start it with. A reload adds -sf and -x.
sub find_by_arguments ($host, $pid_file) {
    my $arguments = join "\0", '', start_arguments($host, $pid_file), '';
    my %family = map { $_ => 1 }
        grep { index(Files::peek("/proc/$_/cmdline") =~ s/\0-(?:sf(?:\0\d+)+|x\0[^\0]+)//gr, $arguments) >= 0 } Process::all();
    return List::Util::first { !$family{Process::status_field($_, 'PPid')} && Process::status_field($_, 'Uid') eq $> } sort keys %family;
}

sub option_values ($option, @arguments) {
    return map { $arguments[$_ + 1] } grep { $arguments[$_] eq $option } 0 .. $#arguments - 1;
}

# Returns the path of the socket on which a master with these arguments passes commands on to its workers, if it has one.
sub socket_among (@arguments) {
    return List::Util::first { defined } map { m{^(?:unix@)?(/[^,]+)} } option_values('-S', @arguments);
}

# Returns nothing if the master is undefined.
sub workers ($master) {
    return if !$master;
    my $children = "/proc/$master/task/$master/children";
    # Not every kernel has that file. It saves going through the thousands of processes of a hypervisor.
    my @candidates = -e $children ? split ' ', Files::peek($children) : Process::all();
    return grep { Files::peek("/proc/$_/stat") =~ /\) [^Z] $master / } @candidates;
}

# The master blocks USR2 from the start of a reload to its end, and loses one that is sent meanwhile.
sub is_idle ($master) {
    return !Process::is_alive($master) || Process::mask_has_usr2($master, 'SigCgt') && !Process::mask_has_usr2($master, 'SigBlk');
}

sub alerts_since ($host, $time) {
    return '' if !$host->{systemd};
    return join '', Command::output(5, qw(journalctl -u haproxy -o cat --since), "\@$time") =~ /^(\[ALERT\].*\n)/mg;
}

# The verb is start or restart.
sub systemctl ($host, $verb, $seconds) {
    my $began = time;
    Command::run(10, qw(systemctl reset-failed haproxy));
    my ($ok, $output) = Command::run($seconds, 'systemctl', $verb, 'haproxy');
    $ok or Failure::raise(reload => alerts_since($host, $began) || $output);
    return;
}

sub start ($host) {
    return systemctl($host, start => 40) if $host->{systemd};
    my $pid_file = $host->{is_system} ? '/run/haproxy.pid' : "$host->{run_dir}/haproxy.pid";
    Files::make_folders($host->{run_dir});
    Command::require_success(reload => 40, $host->{haproxy}, start_arguments($host, $pid_file), '-S', "$host->{run_dir}/master.sock,mode,600");
    return;
}

# Returns the new workers. "systemctl reload" succeeds even when the new worker fails, so this watches the master itself.
sub reload ($host, $master) {
    my $began = time;
    Wait::up_to(10, sub { is_idle($master) });
    my %before = map { $_ => 1 } workers($master);
    my $new_workers = sub { grep { !$before{$_} } workers($master) };
    kill USR2 => $master or Failure::raise(reload => "cannot signal process $master: $!");
    # A master that someone has stopped takes the signal only once it is continued.
    my $reacts = sub { !is_idle($master) || $new_workers->() };
    Wait::up_to(5, $reacts) or kill(CONT => $master) && Wait::up_to(5, $reacts);
    Wait::up_to(30, sub { is_idle($master) });
    my @new = $new_workers->() or Failure::raise(reload => alerts_since($host, $began));
    return @new;
}

# Gets a new worker running, by a reload or a start. If a description is given, the new worker must answer with it.
sub activate ($host, $description = undef) {
    my ($master) = find($host);
    ConfigCheck::make_chroot($host);
    my %new = $master ? map { $_ => 1 } reload($host, $master) : start($host);
    return if !defined $description;
    Wait::up_to(5, sub {
        $host->{api}->try_again;
        my $info = $host->{api}->info;
        return ($info->{description} // '') eq $description && (!$master || $new{$info->{Pid}});
    }) or Failure::raise(reload => 'the new worker does not answer on its runtime socket');
    return;
}

# Runs a transaction that ends in a reload. If it fails after HAProxy has ended or has got a new worker, HAProxy is
# brought back to the files that were put back.
sub switch_or_go_back ($host, $steps) {
    my ($master) = find($host);
    my %before = map { $_ => 1 } workers($master);
    my $description = $host->{api}->info->{description};
    return if eval { Transaction::run($host, $steps); 1 };
    my $error = $@;
    my $replaced = $master && (!Process::is_alive($master) || grep { !$before{$_} } workers($master));
    eval { activate($host, $description || undef) } if $replaced;
    die $error;
}
