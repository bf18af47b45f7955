# Runs other programs, always with a time limit and never through a shell.
package Command;

# Returns whether the program succeeded, and what it printed.
sub run ($seconds, @command) {
    return finish(start('/dev/null', $seconds, @command));
}

# Returns what the program printed, whether it succeeded or not.
sub output ($seconds, @command) {
    return (run($seconds, @command))[1];
}

# Returns what the program printed, or raises a failure of this kind.
sub require_success ($kind, $seconds, @command) {
    my ($ok, $output) = run($seconds, @command);
    return $ok ? $output : Failure::raise($kind, $output);
}

# Starts a program with this file as its input, and returns the job for poll or finish.
sub start ($path, $seconds, @command) {
    pipe my $reader, my $writer or Failure::raise(error => "pipe: $!");
    my $pid = fork // Failure::raise(error => "fork: $!");
    if (!$pid) {
        local @SIG{qw(HUP PIPE INT)} = ('DEFAULT') x 3;
        POSIX::setsid();
        open STDIN, '<', $path and open STDOUT, '>&', $writer and open STDERR, '>&', $writer and exec {$command[0]} @command;
        POSIX::_exit(127);
    }
    close $writer;
    $reader->blocking(0);
    return {pid => $pid, reader => $reader, output => '', end => time + $seconds, overdue => "$command[0] did not finish within $seconds s\n"};
}

# Waits up to this long for the job's next output, and returns whether the job is over. It then has "ok" and its "output".
# A daemon that the program starts may keep the pipe open, so this looks for the exit and not for the pipe's end.
sub poll ($job, $seconds) {
    IO::Select->new($job->{reader})->can_read($seconds);
    my $has_ended = waitpid $job->{pid}, POSIX::WNOHANG();
    $job->{ok} = $has_ended && $? == 0;
    1 while sysread $job->{reader}, $job->{output}, 65_536, length $job->{output};
    return $has_ended if $has_ended || time <= $job->{end};
    # What sudo has started cannot be killed by this user, and is left to end by itself.
    waitpid $job->{pid}, 0 if kill KILL => -$job->{pid};
    $job->{output} .= $job->{overdue};
    return 1;
}

# Returns whether the program succeeded, and what it printed.
sub finish ($job) {
    Wait::up_to(9**9, sub { poll($job, 0) });
    return @{$job}{qw(ok output)};
}

sub is_installed ($name) {
    return List::Util::any { -x "$_/$name" } split /:/, $ENV{PATH};
}
