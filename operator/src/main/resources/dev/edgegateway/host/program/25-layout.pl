
# The shape of our folder. A backup or a hand may leave a folder where a link belongs, or the other way round.

my $KEPT_COPIES = 20;

# Takes names that sort by age, and gives those that are past the bound.
sub all_but_newest {
    my @names = sort @_;
    return @names[0 .. $#names - $KEPT_COPIES];
}

# Makes a folder that is named for the present time, and drops old ones. The oldest of all stays, as it may be the
# only copy of what the host had before us.
sub new_copies_folder {
    my ($parent) = @_;
    my $folder = "$parent/" . timestamp();
    $folder .= '+' while -e $folder;
    make_folders($parent, $folder);
    my (undef, @later) = sort +entries($parent);
    remove_tree(grep { $_ ne $folder } map { "$parent/$_" } all_but_newest(@later));
    return $folder;
}

# Copies files that are about to be replaced into a new folder, and gives its path.
sub keep_copies {
    my ($parent, %paths) = @_;
    my @names = grep { -f $paths{$_} } keys %paths or return '';
    my $folder = new_copies_folder($parent);
    copy_file($paths{$_}, "$folder/$_") for @names;
    flush_path($parent);
    return $folder;
}

sub move_aside {
    my ($path) = @_;
    # It may itself stand where the copies belong, so it first gets out of their way.
    my $parked = ($path eq $home ? $config_dir : $home) . '/.aside';
    remove_tree($parked);
    written(rename($path, $parked), $path);
    make_folders($home);
    return written(rename($parked, new_copies_folder("$home/edits") . '/' . ($path =~ s{.*/}{}r)), $path);
}

# A rename replaces anything but a folder.
sub cleared_for_file {
    my ($path) = @_;
    if (lstat $path and -d _) {
        index($path, "$home/") == 0 ? move_aside($path) : written(rename($path, "$path.found-" . timestamp()), $path);
    }
    return $path;
}

# Gives the owner back its rights on all that it owns below a path.
sub mend_modes {
    my ($path) = @_;
    my ($mode, $owner) = (lstat $path)[2, 4];
    return if !defined $mode || -l _ || $owner != $>;
    my $is_folder = -d _;
    my $needed = $is_folder ? oct 700 : oct 600;
    chmod $mode & oct(7777) | $needed, $path if ($mode & $needed) != $needed;
    mend_modes("$path/$_") for $is_folder ? entries($path) : ();
    return;
}

sub mend_layout {
    mend_modes($home) if grep { -d && !-w _ } $home, map { "$home/$_" } qw(edits releases current);
    move_aside($_) for grep { lstat && !-d } $home, "$home/edits", "$home/releases";
    make_folders($config_dir, $home);
    cleared_for_file($_) for (map { "$home/$_" } qw(writer kept history host.pl state.json state.copy.json)), map { "$config_dir/$_" } @FILES;
    my $revision = current_revision();
    move_aside("$home/releases/$revision") if $revision && lstat "$home/releases/$revision" && !-d "$home/releases/$revision";
    if (lstat "$home/current" and -d _) {
        # HAProxy may start from these files until they are replaced, so they stay behind the link.
        my $found = 'releases/found' . timestamp();
        make_folders("$home/releases");
        written(rename("$home/current", "$home/$found"), "$home/current");
        replace_link("$home/current", $found);
    }
    return;
}
