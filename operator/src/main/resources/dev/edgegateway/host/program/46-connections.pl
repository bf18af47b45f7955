
# How many connections HAProxy has open to each server.

# The established sockets that were not accepted from a client, each with the address that it leads to.
sub outgoing {
    my (%listens, @sockets);
    my $read = 0;
    for my $table (qw(tcp tcp6)) {
        open my $rows, '<', "/proc/net/$table" or next;
        while (my $row = readline $rows) {
            $read++;
            my ($port, $peer, $state, $uid, $inode) = $row =~ /: \w+:(\w+) (\w+):\w+ (0[1A]) \S+ \S+ \S+ +(\d+) +\d+ (\d+)/ or next;
            $listens{$port} = 1 if $state eq '0A';
            push @sockets, {peer => $peer, uid => $uid, inode => $inode} if !$listens{$port};
        }
        close $rows;
    }
    return ($read, @sockets);
}

# An old worker answers on no socket of ours, so the kernel is asked. Without root, HAProxy's capability hides its
# descriptors, and each socket of its user is taken for its own.
sub count_in_kernel {
    my @workers = @_;
    my ($read, @sockets) = outgoing();
    my $hidden = grep { alive($_) && !defined readlink "/proc/$_/exe" } @workers;
    my %held = $hidden ? () : holders(\@sockets, @workers);
    my %counts;
    for my $socket (grep { $hidden ? $_->{uid} == $> : $held{$_->{inode}} } @sockets) {
        my $address = pack 'L*', map { hex } unpack '(A8)*', $socket->{peer};
        $counts{inet_ntop(length $address == 16 ? AF_INET6 : AF_INET, $address)}++;
    }
    return ($read, \%counts);
}

my %last_count = (workers => '', until => 0);

# A line for each address, with its count. The kernel's table is read less often the longer it is, by a second for
# each 2,000 rows, since a change of names waits for this.
sub connections {
    my ($workers, @servers) = @_;
    my $counts = {};
    if (@{$workers} < 2) {
        $_->{scur} && $_->{addr} =~ /^\[?(.+?)\]?:\d+$/ and $counts->{$1} += $_->{scur} for @servers;
    }
    elsif ($last_count{workers} eq "@{$workers}" && time < $last_count{until}) {
        $counts = $last_count{counts};
    }
    else {
        (my $read, $counts) = count_in_kernel(@{$workers});
        %last_count = (workers => "@{$workers}", until => time + int($read / 2000), counts => $counts);
    }
    return join '', map { "$_ $counts->{$_}\n" } sort keys %{$counts};
}
