# Refuses writes that come too late, with the failure "stale". The operator then looks at the host again.
#
# The token says who may write: one connection at a time holds it.
# The stamp says what the writer last saw, so that no edit by hand, rollback or second operator is overwritten unseen.
package Fence;

sub token ($host) {
    return $host->stored('writer') =~ /^([-\w.]+)/ ? $1 : '';
}

# The file is written in place, since that takes no free space. The lock keeps anyone from reading half of it.
sub write_token ($host, $token) {
    my $path = "$host->{home}/writer";
    unlink $path if -l $path || !-f _;
    sysopen my $file, $path, Fcntl::O_WRONLY() | Fcntl::O_CREAT() or Files::cannot_write($path);
    syswrite $file, "$token\n" and truncate $file, 1 + length $token and close $file or Files::cannot_write($path);
    return;
}

# The request "claim" takes the token. It names the token that its sender saw before it renewed its Lease, so a claim
# that was held up on its way cannot push out one that a newer leader has made meanwhile.
sub claim ($host, $request) {
    my $present = token($host);
    Failure::raise('stale') if $request->{seen} ne $present;
    my $token = ($present =~ /^(\d{1,15})\./ ? $1 + 1 : 1) . ".$request->{claimant}";
    Layout::mend($host);
    write_token($host, $token);
    return {token => $token};
}

sub check_token ($host, $request) {
    Failure::raise('stale') if $request->{token} eq '' || $request->{token} ne token($host);
    return;
}

# Returns a text that changes whenever the running process or a file does.
sub stamp ($host) {
    my $info = $host->{api}->info;
    return join ' ', stamp_of_files($host), map { $_ // '' } @{$info}{qw(Pid description)};
}

sub stamp_of_files ($host) {
    my @unlinked_maps = grep { Maps::path_in_config($_) ne $_ } Maps::all_lists();
    my @ours = ('state.json', map { "current/$_" } 'manifest.json', @unlinked_maps);
    my @files = (
        (map { file_stamp("$host->{home}/$_", sub { $host->stored($_) }) } @ours),
        (map { file_stamp($_, sub { Files::slurp($_) }) } map { "$host->{config_dir}/$_" } Release::linked_files()),
    );
    return join ' ', Release::current($host), @files;
}

# The checksum tells two edits within one second apart. A long file gets none; its hash is compared at each resync.
sub file_stamp ($path, $read) {
    my ($inode, $size, $modified) = (stat $path)[1, 7, 9];
    return join ':', $inode // (), $size // (), $modified // (), ($size // 0) > 65_536 ? () : unpack '%32N*', $read->() . "\0\0\0";
}

# Checks all that can be without asking HAProxy. Returns the rest of the request's stamp, which names the process.
sub check_token_and_files ($host, $request) {
    check_token($host, $request);
    my $files = stamp_of_files($host) . ' ';
    Failure::raise('stale') if index($request->{stamp}, $files) != 0;
    return substr $request->{stamp}, length $files;
}

sub check_token_and_stamp ($host, $request) {
    check_token($host, $request);
    Failure::raise('stale') if $request->{stamp} ne stamp($host);
    return;
}
