#!/usr/bin/perl
# Forwards TCP and UDP ports of this host for edgegateway, in the nftables table of that name. It runs as root for a caller
# that may not be root, so it takes only ports and addresses, and only the ports that root has listed.
#   load    Replaces the forwards with those on stdin, in the format that Input describes. With none, the table goes.
#   check   Prints "intact" if nobody else has changed the table, and else "changed". Then it prints what Facts describes.
#   boot    Loads the last forwards again.
#   watch   Checks the servers and keeps the table up to date, until there are no forwards.
use strict;
use warnings;

# The installed program is one file, with the text of each package in place of its line here.
use Files ();
use Programs ();
use Address ();
use Ranges ();
use Netlink ();
use Links ();
use Input ();
use Permission ();
use Knocks ();
use Health ();
use Routes ();
use Rules ();
use Conntrack ();
use Answers ();
use Flows ();
use Table ();
use Watcher ();
use Firewall ();
use FirewallRule ();
use Facts ();

my $LONGEST_INPUT = 8 << 20;

sub load {
    (read(STDIN, my $text, $LONGEST_INPUT + 1) // die "stdin: $!\n") <= $LONGEST_INPUT or die "the input is longer than 8 MiB\n";
    my $input = Input::parse($text);
    Permission::demand($input);
    Files::locked(sub { Table::load($input, Table::survey($input)) });
    return Watcher::start();
}

sub check {
    print Files::locked(sub { Table::is_intact() ? "intact\n" : "changed\n" });
    Watcher::start();
    return print map { "$_\n" } Facts::all();
}

# The network may not be up yet, so this asks no server.
sub boot {
    return Files::locked(sub {
        my $input = Permission::allowed_part(Table::stored_input());
        Table::load($input, Health::stored($input), Routes::stored($input));
    });
}

sub main {
    my ($name, @more) = @_;
    my $command = {load => \&load, check => \&check, boot => \&boot, watch => \&Watcher::run}->{$name // ''};
    die "usage: edgegateway-udp load|check|boot|watch\n" if @more || !$command;
    # A caller that is not root cannot end this program, so it ends itself if it hangs.
    alarm 55 if $name ne 'watch';
    Files::make_folders();
    return $command->();
}

local %ENV = (PATH => '/usr/sbin:/usr/bin:/sbin:/bin', LC_ALL => 'C');
local $SIG{PIPE} = 'IGNORE';
umask 022;
exit 0 if eval { main(@ARGV); 1 };
print {*STDERR} "edgegateway-udp: $@";
exit 1;
