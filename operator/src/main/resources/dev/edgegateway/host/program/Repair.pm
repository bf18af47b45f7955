# Gets our HAProxy to serve the stored release again, by one of three remedies: resume, reload or restart.
# None of them signals any process but our master and its workers.
package Repair;

# Continues stopped workers, and has paused frontends listen again.
sub resume ($host, $master) {
    kill CONT => Master::workers($master);
    $host->{api}->ask("enable frontend $_") for grep { /^[-\w.:]+$/ } RuntimeApi::closed_among($host->{api}->frontends);
    return;
}

sub end_processes ($master) {
    my @family = ($master, Master::workers($master));
    kill TERM => $master or Failure::raise(error => "cannot signal process $master: $!");
    kill CONT => @family;
    my $living = sub { grep { Process::is_alive($_) } @family };
    return if Wait::up_to(5, sub { !$living->() });
    kill KILL => $living->();
    Wait::up_to(5, sub { !$living->() });
    return;
}

sub restart ($host, $master) {
    if (!$host->{systemd}) {
        end_processes($master);
        Master::start($host);
    }
    elsif ($> == 0) {
        kill CONT => $master, Master::workers($master);
        Master::systemctl($host, restart => 100);
    }
    else {
        # Without root we can only end the service, so systemd has to be the one that starts it again.
        Command::output(10, qw(systemctl show --value --property Restart haproxy)) =~ /^always$/m or Failure::raise('no_restart');
        end_processes($master);
    }
    Wait::up_to(15, sub { $host->{api}->try_again; return $host->{api}->info->{Pid} && Master::find($host) })
        or Failure::raise(reload => 'it does not answer on its runtime socket 15 s after its restart');
    return;
}

# This is the request "repair".
sub run ($host, $request) {
    Fence::check_token($host, $request);
    my ($master) = Master::find($host);
    Failure::raise('stale') if !$master || $master ne $request->{master} || Release::current($host) ne $request->{revision};
    if ($request->{remedy} eq 'resume') {
        resume($host, $master);
        return {};
    }
    # A process that serves must not be ended for the sake of one that cannot start.
    ConfigCheck::check($host, "$host->{home}/current/haproxy.cfg");
    Ports::check_stored_release($host, 'current');
    ConfigCheck::make_chroot($host);
    $request->{remedy} eq 'reload' ? Master::activate($host, Release::config_hash($request->{revision})) : restart($host, $master);
    return {};
}
