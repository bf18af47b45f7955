# Runs other programs, always with a time limit and never through a shell.
package Command;

# Returns whether the program succeeded, and what it printed.
sub run ($seconds, @command) {
    return run_with_input('/dev/null', $seconds, @command);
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

sub run_with_input ($path, $seconds, @command) {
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
    my ($output, $status) = ('');
    # A daemon that the program starts may keep the pipe open, so this waits for the exit and not for the pipe's end.
    my $ended = Wait::up_to($seconds, sub {
        $status = $? if waitpid $pid, POSIX::WNOHANG();
        1 while sysread $reader, $output, 65_536, length $output;
        return defined $status;
    });
    if (!$ended) {
        kill KILL => -$pid;
        waitpid $pid, 0;
        $output .= "$command[0] did not finish within $seconds s\n";
    }
    return ($ended && $status == 0, $output);
}

sub is_installed ($name) {
    return List::Util::any { -x "$_/$name" } split /:/, $ENV{PATH};
}
