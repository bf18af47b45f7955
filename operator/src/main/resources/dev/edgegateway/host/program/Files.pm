# Reads and writes files. Each change is flushed before the next one depends on it, so a power cut leaves a whole release.
package Files;

# Returns a file's text, which is empty if no plain file is there. A file that cannot be read is a failure.
sub slurp ($path) {
    if (!stat $path) {
        return $!{ENOENT} || $!{ENOTDIR} || $!{ELOOP} ? '' : Failure::raise(read => "$path: $!");
    }
    return -f _ ? read_whole($path) // Failure::raise(read => "$path: $!") : '';
}

# Returns an empty text on any error. This suits the files in /proc, which vanish with their process.
sub peek ($path) {
    return read_whole($path) // '';
}

sub read_whole ($path) {
    sysopen my $file, $path, Fcntl::O_RDONLY() or return;
    my ($text, $count) = ('');
    1 while $count = sysread $file, $text, 65_536, length $text;
    return defined $count ? $text : undef;
}

# Returns the names in a folder, without the hidden ones.
sub entries ($folder) {
    opendir my $handle, $folder or return;
    return grep { !/^\./ } readdir $handle;
}

# Returns the SHA-256 of each file, by its name without the folder.
sub sha256 (@paths) {
    return if !@paths;
    return reverse Command::require_success(read => 20, 'sha256sum', @paths) =~ m{^(\w{64})  .*/(.+)$}mg;
}

sub folder_of ($path) {
    return $path =~ s{/[^/]+$}{}r;
}

# Call this right after a system call that failed, while $! still has the cause.
sub cannot_write ($path) {
    return Failure::raise($!{EACCES} ? 'write_denied' : 'write', "$path: $!");
}

sub flush ($path) {
    sysopen my $handle, $path, Fcntl::O_RDONLY() or cannot_write($path);
    $handle->sync or cannot_write($path);
    return;
}

sub write_unflushed ($path, $text) {
    open my $file, '>:raw', $path or cannot_write($path);
    my $printed = print {$file} $text;
    close $file and $printed or cannot_write($path);
    return;
}

# All files are written before any is flushed, so that the file system can commit them together.
sub write_all (%texts) {
    write_unflushed($_, $texts{$_}) for keys %texts;
    flush($_) for keys %texts;
    return;
}

sub make_folders (@paths) {
    -d or mkdir or cannot_write($_) for @paths;
    return;
}

sub make_executable ($path) {
    chmod 0755, $path or cannot_write($path);
    return;
}

sub remove (@paths) {
    my @present = grep { lstat } @paths;
    File::Path::remove_tree(@present) if @present;
    return;
}

sub rename_into_place ($from, $path) {
    rename $from, $path or cannot_write($path);
    return flush(folder_of($path));
}

sub replace ($path, $text) {
    remove("$path.new");
    write_all("$path.new" => $text);
    return rename_into_place("$path.new", $path);
}

# The copy is no more readable than its source, since a config may hold passwords.
sub copy ($source, $path) {
    my $before = umask(umask() | oct(777) & ~(stat $source)[2]);
    my $ok = eval { replace($path, slurp($source)); 1 };
    umask $before;
    return $ok || die $@;
}

sub replace_link ($path, $target) {
    remove("$path.new");
    symlink $target, "$path.new" or cannot_write($path);
    return rename_into_place("$path.new", $path);
}

# Returns the present time, for use in a file's name.
sub timestamp () {
    return POSIX::strftime('%Y%m%dT%H%M%SZ', gmtime);
}
