
# Three ways to get our own HAProxy serving the stored release again. None signals any process but its master and
# that master's workers.

# Lets stopped workers go on, and has paused frontends listen again.
sub resume_serving {
    my ($master) = @_;
    kill CONT => workers_of($master);
    ask("enable frontend $_") for grep { /^[-\w.:]+$/ } closed_among(frontends());
    return;
}

sub end_processes {
    my ($master) = @_;
    my @family = ($master, workers_of($master));
    kill TERM => $master or fail(error => "cannot signal process $master: $!");
    kill CONT => @family;
    my $ended = sub { !grep { alive($_) } @family };
    wait_until(5, $ended) or kill(KILL => grep { alive($_) } @family) && wait_until(5, $ended);
    return;
}

# Without root, all that can be done is to end the service, so systemd must be one to start it again.
sub restarts_itself {
    my (undef, $policy) = run(10, qw(systemctl show --value --property Restart haproxy));
    return $policy =~ /^always$/m;
}

sub restart {
    my ($master) = @_;
    my $began = time;
    if (!$systemd) {
        end_processes($master);
        start();
    }
    elsif ($> == 0) {
        kill CONT => $master, workers_of($master);
        run(10, qw(systemctl reset-failed haproxy));
        my ($ok, $output) = run(100, qw(systemctl restart haproxy));
        $ok or fail(reload => alerts_since($began) || $output);
    }
    else {
        restarts_itself() or fail('no_restart');
        end_processes($master);
    }
    wait_until(15, sub { $mute = 0; return info()->{Pid} && master() });
    return;
}

sub repair {
    my ($request) = @_;
    check_writer($request);
    my ($master) = master();
    fail('stale') if !$master || $master ne $request->{master} || current_revision() ne $request->{revision};
    if ($request->{remedy} eq 'resume') {
        resume_serving($master);
        return {};
    }
    # Neither of the others may end a process that serves for the sake of one that cannot start.
    check_config("$home/current/haproxy.cfg");
    check_stored_binds("$home/current");
    make_jail() if lacks_jail();
    $request->{remedy} eq 'reload' ? activate(config_hash($request->{revision})) : restart($master);
    return {};
}
