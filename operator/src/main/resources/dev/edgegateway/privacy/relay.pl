# Holds one TCP connection at a time for the operator, which asks an ingress controller for private names through it.
# A command is a line with a letter and then bytes in hex. A reply has the same form, with + or - as its letter.
#   o PORT ADDRESS...  connects to the first address that answers, and replies with that address
#   w BYTES            writes
#   r                  replies with some bytes, or with none at the end of the stream
use strict;
use warnings;
use IO::Select;
use IO::Socket::IP;

my $PATIENCE = 5;
my $socket;
$SIG{PIPE} = 'IGNORE';
$| = 1;

sub open_first {
    my ($port, @addresses) = split ' ', shift;
    undef $socket;
    my $pending = IO::Select->new(map { IO::Socket::IP->new(PeerHost => $_, PeerPort => $port, Blocking => 0) // () } @addresses);
    while (my ($ready) = $pending->can_write($PATIENCE)) {
        $pending->remove($ready);
        next unless getpeername $ready;
        $socket = $ready;
        $socket->blocking(1);
        return $socket->peerhost;
    }
    return;
}

# A write that fails shows as the end of the stream in the next read.
sub write_all {
    print $socket shift;
    return '';
}

sub read_some {
    return unless IO::Select->new($socket)->can_read($PATIENCE);
    sysread $socket, my $bytes, 16384;
    return $bytes // '';
}

my %commands = (o => \&open_first, w => \&write_all, r => \&read_some);

# The alarm ends a relay whose operator has vanished.
alarm 300;
while (my $line = <STDIN>) {
    my ($letter, $hex) = $line =~ /^([owr])(\w*)$/ or last;
    my $reply = $commands{$letter}->(pack 'H*', $hex);
    print defined $reply ? '+' . unpack('H*', $reply) : '-', "\n";
}
exit 0;
