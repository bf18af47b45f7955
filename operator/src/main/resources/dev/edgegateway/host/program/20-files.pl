
# Files. Each change is flushed before the next depends on it, so a power cut leaves a whole release.

# Empty if no plain file is there. A file that cannot be read is a failure, since nothing is known of its content.
sub slurp {
    my ($path) = @_;
    mend_modes($home) if $> != 0 && index($path, "$home/") == 0 && !POSIX::access($path, POSIX::R_OK()) && $!{EACCES};
    if (!stat $path) {
        return $!{ENOENT} || $!{ENOTDIR} || $!{ELOOP} ? '' : fail(read => "$path: $!");
    }
    return -f _ ? read_whole($path) // fail(read => "$path: $!") : '';
}

# For the files of /proc, which vanish with their process.
sub peek { return read_whole(shift) // '' }

sub read_whole {
    my ($path) = @_;
    sysopen my $file, $path, O_RDONLY or return;
    my ($text, $count) = ('');
    1 while $count = sysread $file, $text, 1 << 16, length $text;
    return defined $count ? $text : undef;
}

sub entries {
    my ($folder) = @_;
    opendir my $handle, $folder or return;
    return grep { !/^\./ } readdir $handle;
}

sub written {
    my ($ok, $path) = @_;
    return $ok || fail(write => "$path: $!");
}

sub flush_path {
    my ($path) = @_;
    written(sysopen(my $handle, $path, O_RDONLY), $path);
    return written($handle->sync, $path);
}

# All are written before any is flushed, so that the file system can commit them together.
sub write_files {
    my (%texts) = @_;
    for my $path (keys %texts) {
        written(open(my $file, '>:raw', $path), $path);
        my $ok = print {$file} $texts{$path};
        written(close($file) && $ok, $path);
    }
    flush_path($_) for keys %texts;
    return;
}

sub make_folders {
    -d or written(mkdir($_), $_) for @_;
    return;
}

sub rename_into_place {
    my ($from, $path) = @_;
    written(rename($from, $path), $path);
    return flush_path($path =~ s{/[^/]+$}{}r);
}

sub replace_file {
    my ($path, $text) = @_;
    remove_tree("$path.new");
    write_files("$path.new" => $text);
    return rename_into_place("$path.new", $path);
}

# With the source's mode, as a config may hold passwords.
sub copy_file {
    my ($source, $path) = @_;
    my $before = umask(umask() | oct(777) & ~(stat $source)[2]);
    my $ok = eval { replace_file($path, slurp($source)); 1 };
    umask $before;
    return $ok || die $@;
}

sub replace_link {
    my ($path, $target) = @_;
    remove_tree("$path.new");
    written(symlink($target, "$path.new"), $path);
    return rename_into_place("$path.new", $path);
}

# Runs steps that first call remember() on each path that they replace. If one fails, all are put back.
# What was there lives on as a hard link, so putting it back needs no free space.
my @remembered;

sub remember {
    my ($path) = @_;
    my $existed = lstat $path;
    remove_tree("$path.before");
    written(link($path, "$path.before"), $path) if $existed;
    unshift @remembered, [$path, $existed];
    return $path;
}

sub all_or_nothing {
    my ($steps) = @_;
    @remembered = ();
    my $ok = eval { $steps->(); 1 };
    my $error = $@;
    for (@remembered) {
        my ($path, $existed) = @{$_};
        if (!$ok) { $existed ? rename "$path.before", $path : unlink $path }
        unlink "$path.before", "$path.new";
    }
    return if $ok;
    eval { flush_path($_) } for $home, $config_dir;
    die $error;
}

sub timestamp { return strftime('%Y%m%dT%H%M%SZ', gmtime) }

# The lock is on the folder itself, so that taking it writes nothing and works on a read-only disk.
sub locked {
    my ($seconds, $steps) = @_;
    my $lock;
    if (sysopen $lock, $config_dir, O_RDONLY) {
        wait_until($seconds, sub { flock $lock, LOCK_EX | LOCK_NB }) or fail('busy');
    }
    my $owner = (lstat $home)[4];
    my $rootless = $is_system && -e $DROP_IN;
    fail('needs_user') if $> == 0 && ($owner || $rootless);
    fail('needs_setup') if $> != 0 && ($is_system ? !$rootless || ($owner // 0) != $> : ($owner // $>) != $>);
    return $steps->();
}
