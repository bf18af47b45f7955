package Netlink;
# Requests to the kernel over netlink. See netlink(7).
use strict;
use warnings;

use Socket qw(SOCK_RAW);

my $AF_NETLINK = 16;
my ($REQUEST, $ACKNOWLEDGE, $DUMP) = (0x1, 0x4, 0x300);
my ($ERROR, $DONE) = (2, 3);
my $NESTED = 0x8000;

sub open_socket {
    socket my $socket, $AF_NETLINK, SOCK_RAW, shift or die "netlink: $!\n";
    return $socket;
}

sub attribute {
    my ($type, $value) = @_;
    return pack 'S S a* x!4', 4 + length $value, $type, $value;
}

sub nested {
    my ($type, @attributes) = @_;
    return attribute($type | $NESTED, join '', @attributes);
}

# Returns a hash of the attributes' values by their types.
sub attributes {
    my ($bytes) = @_;
    my %values;
    for (my $at = 0; $at + 4 <= length $bytes;) {
        my ($length, $type) = unpack 'S S', substr $bytes, $at, 4;
        $values{$type & 0x3fff} = substr $bytes, $at + 4, $length - 4;
        $at += ($length + 3) & ~3 || last;
    }
    return \%values;
}

# Returns the number of the error, or 0, and then the bodies of the answers.
sub exchange {
    my ($socket, $type, $flags, $body) = @_;
    send $socket, pack('L S S L L a*', 16 + length $body, $type, $REQUEST | $flags, 0, 0, $body), 0 or die "netlink: $!\n";
    my @answers;
    while (defined recv $socket, my $bytes, 1 << 16, 0) {
        for (my $at = 0; $at < length $bytes;) {
            my ($length, $kind, $code) = unpack 'L S x10 l', substr $bytes, $at, 20;
            return -$code, @answers if $kind == $ERROR || $kind == $DONE;
            push @answers, substr $bytes, $at + 16, $length - 16;
            $at += ($length + 3) & ~3;
        }
    }
    die "netlink: $!\n";
}

# Returns the body of the answer. There is none if the kernel refuses, as it does for something that it does not have.
sub ask {
    my ($socket, $type, $body) = @_;
    my (undef, $answer) = exchange($socket, $type, $ACKNOWLEDGE, $body);
    return $answer;
}

sub list {
    my ($socket, $type, $body) = @_;
    (local $!, my @answers) = exchange($socket, $type, $DUMP, $body);
    die "netlink: $!\n" if $!;
    return @answers;
}

1;
