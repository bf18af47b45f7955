# The lock that every request and every command holds. It is a file that only its owner can open, so no other user of
# the host can hold us up. A script can take it with: flock /etc/haproxy/edgegateway/.lock COMMAND
package Lock;

my $ROOTLESS_DROP_IN = '/etc/systemd/system/haproxy.service.d/edgegateway.conf';

# Root must not act on files that another user can write, and a user cannot act on root's.
sub check_user ($host) {
    my $owner = (lstat $host->{home})[4];
    my $rootless = $host->{is_system} && -e $ROOTLESS_DROP_IN;
    if ($> == 0) {
        Failure::raise('needs_user') if $owner || $rootless;
    }
    elsif ($host->{is_system} ? !$rootless || ($owner // 0) != $> : ($owner // $>) != $>) {
        Failure::raise('needs_setup');
    }
    return;
}

# A file that others can open is replaced, because a change of its mode would not close it for them.
# Opening a file that exists writes nothing, so that works on a full or read-only disk.
sub open_private ($path) {
    my ($mode, $owner) = (lstat $path)[2, 4];
    Files::remove($path) if defined $mode && ($mode != (Fcntl::S_IFREG() | oct 600) || $owner != $>);
    sysopen my $file, $path, Fcntl::O_RDONLY() | Fcntl::O_CREAT() | Fcntl::O_NOFOLLOW(), oct 600 or return;
    return $file;
}

# Returns a handle, and the lock lasts as long as that does. If our folder is missing or takes no new file, nobody can
# store a release there, so the caller goes on without a lock.
sub take ($host, $seconds) {
    my $path = "$host->{home}/.lock";
    my $file;
    Wait::up_to($seconds, sub {
        check_user($host);
        $file //= open_private($path) // return 1;
        flock $file, Fcntl::LOCK_EX() | Fcntl::LOCK_NB() or return 0;
        return 1 if identity($file) eq identity($path);
        # The last holder has deleted or replaced the file.
        undef $file;
        return 0;
    }) or Failure::raise('busy');
    check_user($host);
    return $file;
}

sub identity ($file) {
    return join ':', (stat $file)[0, 1];
}
