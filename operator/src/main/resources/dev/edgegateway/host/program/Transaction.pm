# Replaces several files, and puts all of them back if a step fails.
# Each old file lives on as a hard link until the end, so putting it back needs no free space.
package Transaction;

# The steps get the transaction, and must call its method protect on each path before they replace it.
sub run ($host, $steps) {
    my $self = bless {protected => []}, __PACKAGE__;
    my $ok = eval { $steps->($self); 1 };
    my $error = $@;
    for my $file (reverse @{$self->{protected}}) {
        my $path = $file->{path};
        if (!$ok) { $file->{existed} ? rename "$path.before", $path : unlink $path }
        unlink "$path.before", "$path.new";
    }
    return if $ok;
    eval { Files::flush($_) } for $host->{home}, $host->{config_dir};
    die $error;
}

# Returns the path.
sub protect ($self, $path) {
    my $existed = lstat $path;
    Files::remove("$path.before");
    if ($existed) { link $path, "$path.before" or Files::cannot_write($path) }
    push @{$self->{protected}}, {path => $path, existed => $existed};
    return $path;
}
