package Conntrack;
# The kernel's table of flows. The program conntrack reads the whole table for each flow that it deletes, so this speaks
# netlink itself. The numbers are those of linux/netfilter/nfnetlink_conntrack.h.
use strict;
use warnings;

use File::Glob ();
use Socket qw(AF_INET AF_INET6);

my $NETFILTER = 12;
my ($GET, $DELETE) = (0x101, 0x102);
my ($ORIGINAL, $REPLY, $STATUS, $ID, $ZONE, $FILTER, $STATUS_MASK) = (1, 2, 3, 12, 18, 25, 26);
my ($ADDRESSES, $PORTS, $PROTOCOL) = (1, 2, 1);
my ($SEEN_REPLY, $DNAT) = (1 << 1, 1 << 5);
my %NUMBER = (tcp => 6, udp => 17);

my $LIMIT = '/proc/sys/net/netfilter/nf_conntrack_max';
# So many flows take about 40 MB, and only while they exist. The kernel's own limit on a host with 1 GB is below 10,000.
my $ROOM = 131_072;

# Returns the source, the destination, their ports and the protocol's number.
sub tuple {
    my $tuple = Netlink::attributes(shift);
    my ($addresses, $ports) = map { Netlink::attributes($tuple->{$_}) } $ADDRESSES, $PORTS;
    return (map { Address::text($_) } grep { defined } @{$addresses}{1 .. 4}), (map { unpack 'n', $_ // "\0\0" } @{$ports}{2, 3}), ord $ports->{$PROTOCOL};
}

sub flow {
    my ($answer, $protocol) = @_;
    my $values = Netlink::attributes(substr $answer, 4);
    my ($client, $asked, undef, $port, $number) = tuple($values->{$ORIGINAL});
    return if $number != $NUMBER{$protocol};
    my ($server, undef, $to) = tuple($values->{$REPLY});
    my $status = unpack 'N', $values->{$STATUS};
    my $key = pack('a x3', $answer) . Netlink::nested($ORIGINAL, $values->{$ORIGINAL})
        . join '', map { Netlink::attribute($_, $values->{$_}) } grep { defined $values->{$_} } $ID, $ZONE;
    return {protocol => $protocol, client => $client, asked => $asked, port => $port, server => $server, to => $to,
        is_forwarded => $status & $DNAT, is_answered => $status & $SEEN_REPLY, key => $key};
}

# The flows of UDP, or the forwarded ones of TCP. The kernel leaves the others out, since web traffic makes them many.
sub flows {
    my ($protocol) = @_;
    my $by_protocol = Netlink::nested($FILTER, Netlink::attribute(1, pack 'L', 1 << 3))
        . Netlink::nested($ORIGINAL, Netlink::nested($PORTS, Netlink::attribute($PROTOCOL, chr $NUMBER{$protocol})));
    my $by_status = $protocol eq 'tcp' ? join '', map { Netlink::attribute($_, pack 'N', $DNAT) } $STATUS, $STATUS_MASK : '';
    my $socket = Netlink::open_socket($NETFILTER);
    return map { flow($_, $protocol) } map { Netlink::list($socket, $GET, pack('C x3', $_) . $by_protocol . $by_status) } AF_INET, AF_INET6;
}

sub forget {
    my @flows = @_;
    my $socket = Netlink::open_socket($NETFILTER);
    Netlink::ask($socket, $DELETE, $_->{key}) for @flows;
    return;
}

# Returns how many flows the kernel tracks and how many it can, or nothing while it tracks none.
sub fill { return map { Files::slurp($_) =~ /^(\d+)/a } $LIMIT =~ s/max\z/count/r, $LIMIT }

# The table makes the kernel track all of the host's connections, and a full kernel drops new ones. A limit that the
# administrator has set stays. In a container the limit cannot be changed, and the operator warns when it comes near.
sub make_room {
    my (undef, $limit) = fill();
    return if ($limit // $ROOM) >= $ROOM;
    return if grep { Files::slurp($_) =~ /^[^#;\n]*nf_conntrack_max/m } '/etc/sysctl.conf', File::Glob::bsd_glob('/etc/sysctl.d/*.conf');
    open my $setting, '>', $LIMIT or return;
    print {$setting} "$ROOM\n";
    return close $setting;
}

1;
