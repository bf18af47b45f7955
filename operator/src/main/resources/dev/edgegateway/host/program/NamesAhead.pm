# Makes a few changes of names live just before the release that stores them, which takes longer to make and to write.
#
# The changes last only if that release is the very next request, comes in time, and is stored. In every other case they
# are taken back, before the lock is released and before the operator gets any reply.
package NamesAhead;

my $MAP = 'domains.map';
my $SECONDS_TO_WAIT = 2;

# A disk that is full or read-only will not store the release, so the changes must not be served even for a moment.
sub check_disk ($host) {
    my $path = "$host->{home}/.probe";
    my $ok = eval { Files::write_unflushed($path, "\n"); 1 };
    unlink $path;
    return $ok || die $@;
}

sub is_release_for ($changes, $request) {
    return $request && $request->{op} eq 'apply' && $request->{way} eq 'names' && ($request->{changes} // '') eq $changes;
}

sub map_ids ($host, $process) {
    my $ids_of = $host->cache;
    %{$ids_of} = ($process => [Maps::ids($host, $MAP)]) if !@{$ids_of->{$process} // []};
    return @{$ids_of->{$process}};
}

# This request gets no reply of its own. Returns the reply to the release if that came, and otherwise nothing.
sub run ($host, $request, $wire) {
    # Each question to HAProxy would delay the name. If another process runs by now, the release is refused.
    my $process = Fence::check_token_and_files($host, $request);
    check_disk($host);
    my @ids = map_ids($host, $process) or return;
    my $edited = List::Util::all { Maps::edit($host, $_, $request->{changes}) } @ids;
    my $reply;
    if ($edited && is_release_for($request->{changes}, scalar $wire->peek($SECONDS_TO_WAIT))) {
        my $release = $wire->receive;
        $reply = eval { Apply::run($host, $release, $MAP) } // Failure::from($@);
        return $reply if !$reply->{failure};
    }
    # The stored map is the right one, whatever went wrong. If this fails too, the next check finds the difference.
    $host->{api}->try_again;
    eval { Maps::update($host, $MAP) };
    return $reply;
}
