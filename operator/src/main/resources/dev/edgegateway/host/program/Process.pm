# What /proc says about a process.
package Process;

sub all () {
    return grep { /^\d+$/ } Files::entries('/proc');
}

sub status_field ($pid, $name) {
    return Files::peek("/proc/$pid/status") =~ /^$name:\s*(\S+)/m ? $1 : '';
}

sub is_alive ($pid) { return scalar status_field($pid, 'State') =~ /[^ZX]/ }
sub is_stopped ($pid) { return status_field($pid, 'State') eq 'T' }

# Without root, the capability that HAProxy has for low ports hides its open files, even from its own user.
sub is_hidden ($pid) { return !defined readlink "/proc/$pid/exe" }

# The mask is a field of /proc/PID/status, such as SigBlk.
sub mask_has_usr2 ($pid, $mask) {
    return hex(substr '00000000' . status_field($pid, $mask), -8) >> (POSIX::SIGUSR2() - 1) & 1;
}

# Returns which of these processes holds each of these sockets, by the socket's inode. It stops once all are found.
sub holders ($sockets, @pids) {
    my %wanted = map { $_->{inode} => 1 } @{$sockets};
    my %holders;
    for my $pid (@pids) {
        opendir my $descriptors, "/proc/$pid/fd" or next;
        while (%wanted && defined(my $number = readdir $descriptors)) {
            my ($inode) = (readlink "/proc/$pid/fd/$number" // '') =~ /^socket:\[(\d+)/ or next;
            $holders{$inode} = $pid if delete $wanted{$inode};
        }
    }
    return %holders;
}
