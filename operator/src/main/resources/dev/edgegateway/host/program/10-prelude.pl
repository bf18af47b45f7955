# The host's half of edgegateway. The operator runs it over SSH, and edgegateway-host runs the stored copy.
# It decides nothing: it reports what is there, and does the steps that must finish if the connection drops.
# It may use only perl-base, the part of Perl that every Debian has.
use strict;
use warnings;

use Cwd ();
use Fcntl qw(:flock O_RDONLY);
use File::Path qw(remove_tree);
use IO::Handle;
use IO::Select;
use IO::Socket::UNIX;
use List::Util ();
use POSIX qw(WNOHANG strftime);
use Socket qw(AF_INET AF_INET6 SOCK_STREAM inet_ntop inet_pton pack_sockaddr_in pack_sockaddr_in6);

# The operator fills in the files of a release: those that have a link in HAProxy's folder, and then all of them.
# The config comes last: it must never be live before its lists.
my @FILES = qw(LINKED_FILES);
my @STORED = qw(RELEASE_FILES);
my @LISTS = grep { $_ ne 'haproxy.cfg' } @FILES;
# The map of denied clients has no link. A config names it by this path, or by the folder in EDGEGATEWAY_RELEASE.
my $DENIED = 'denied.map';
my $DENIED_PATH = "edgegateway/current/$DENIED";
my $JAIL = '/var/lib/haproxy';
my $DROP_IN = '/etc/systemd/system/haproxy.service.d/edgegateway.conf';
my ($config_dir, $run_dir, $haproxy, $home, $original, $is_system, $systemd);

sub configure {
    ($config_dir, $run_dir, $haproxy) = @_;
    ($home, $original) = ("$config_dir/edgegateway", "$config_dir/edgegateway-original");
    $is_system = $config_dir eq '/etc/haproxy';
    $systemd = $is_system && -d '/run/systemd/system';
    return;
}

# An expected failure. The operator knows each kind, and adds the advice.
sub fail {
    my ($kind, $detail) = @_;
    die {failure => $kind, detail => $detail // ''};
}

sub wait_until {
    my ($seconds, $done) = @_;
    my ($end, $pause) = (time + $seconds, 0.001);
    until ($done->()) {
        return 0 if time > $end;
        IO::Select->select(undef, undef, undef, $pause);
        $pause *= 1.1 if $pause < 0.05;
    }
    return 1;
}

# Nothing that the login set up may steer this program or the HAProxy that it starts. Only apt gets the proxies.
my %PROXIES = map { $_ => $ENV{$_} } grep { /^(https?|no)_proxy$/ } keys %ENV;

sub with_own_environment {
    my ($steps) = @_;
    local %ENV = (PATH => '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin', LC_ALL => 'C');
    local @SIG{qw(CHLD ALRM TERM USR1 USR2)} = ('DEFAULT') x 5;
    local @SIG{qw(HUP PIPE INT)} = ('IGNORE') x 3;
    POSIX::sigprocmask(POSIX::SIG_SETMASK(), POSIX::SigSet->new);
    umask 022;
    chdir '/';
    return $steps->();
}

# Runs a program without a shell. Gives whether it succeeded, and what it printed.
sub run { return run_on('/dev/null', @_) }

sub run_on {
    my ($input, $seconds, @command) = @_;
    pipe my $reader, my $writer or fail(error => "pipe: $!");
    my $pid = fork // fail(error => "fork: $!");
    if (!$pid) {
        local @SIG{qw(HUP PIPE INT)} = ('DEFAULT') x 3;
        POSIX::setsid();
        open STDIN, '<', $input and open STDOUT, '>&', $writer and open STDERR, '>&', $writer and exec {$command[0]} @command;
        POSIX::_exit(127);
    }
    close $writer;
    $reader->blocking(0);
    my ($output, $status) = ('');
    # A daemon that it starts may keep the pipe open, so its exit is what counts.
    my $ended = wait_until($seconds, sub {
        $status = $? if waitpid $pid, WNOHANG;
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

sub run_or_fail {
    my ($kind, $seconds, @command) = @_;
    my ($ok, $output) = run($seconds, @command);
    return $ok ? $output : fail($kind, $output);
}
