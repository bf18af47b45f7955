# The host's half of edgegateway. The operator sends this program over SSH with each login, and talks to the package
# Server. The command edgegateway-host runs a stored copy, and starts in the package CommandLine.
#
# The operator makes the decisions. This program reports what is on the host, and does the steps that must finish even
# if the connection drops. It may use only perl-base, the part of Perl that every Debian has.
#
# No package has a variable that changes. What is known about the host is passed around as $host; see the package Host.
use strict;
use warnings;
use feature 'signatures';
no warnings 'experimental::signatures';

use Cwd ();
use Fcntl ();
use File::Path ();
use IO::Handle ();
use IO::Select ();
use List::Util ();
use POSIX ();
use Socket ();

# PACKAGES

# Nothing that the login has set up may steer this program, or the HAProxy that it starts.
my @command_line = $0 eq '-e' ? () : (Cwd::abs_path($0), @ARGV);
local %ENV = (PATH => '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin', LC_ALL => 'C');
local @SIG{qw(CHLD ALRM TERM USR1 USR2)} = ('DEFAULT') x 5;
local @SIG{qw(HUP PIPE INT)} = ('IGNORE') x 3;
POSIX::sigprocmask(POSIX::SIG_SETMASK(), POSIX::SigSet->new);
umask 022;
chdir '/';
exit(@command_line ? CommandLine::run(@command_line) : Server::run());
