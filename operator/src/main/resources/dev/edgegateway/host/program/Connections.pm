# Counts the connections that HAProxy has open to each server.
package Connections;

# Returns a line for each address, with its count. The servers are rows of "show stat", which has only the newest worker's.
sub report ($host, $workers, @servers) {
    my $counts = @{$workers} < 2 ? count_in_statistics(@servers) : recent_count_in_kernel($host, @{$workers});
    return join '', map { "$_ $counts->{$_}\n" } sort keys %{$counts};
}

sub count_in_statistics (@servers) {
    my %counts;
    for my $server (grep { $_->{scur} } @servers) {
        my ($address) = $server->{addr} =~ /^\[?(.+?)\]?:\d+$/ or next;
        $counts{$address} += $server->{scur};
    }
    return \%counts;
}

# A change of names waits for this, so a count is used again for one second for each 2,000 rows of the kernel's table.
sub recent_count_in_kernel ($host, @workers) {
    my $last = $host->cache;
    if (($last->{workers} // '') ne "@workers" || time >= $last->{until}) {
        my ($rows, @sockets) = Sockets::tcp_outgoing();
        %{$last} = (workers => "@workers", until => time + int($rows / 2000), counts => count_held(\@sockets, @workers));
    }
    return $last->{counts};
}

# If the workers' open files are hidden, each socket of their user counts as theirs.
sub count_held ($sockets, @workers) {
    my $hidden = grep { Process::is_alive($_) && Process::is_hidden($_) } @workers;
    my %held = $hidden ? () : Process::holders($sockets, @workers);
    my %counts;
    for my $socket (grep { $hidden ? $_->{uid} == $> : $held{$_->{inode}} } @{$sockets}) {
        $counts{Sockets::address_text(Sockets::address_from_proc($socket->{peer}))}++;
    }
    return \%counts;
}
