# Keeps our folder in shape. A backup or an edit by hand may leave a folder where a link belongs, or the other way round.
# Whatever is in the way is moved to the folder "edits", and is never just deleted.
package Layout;

my $KEPT_COPIES = 20;

# Takes names that sort by age, and returns those that are too old to keep.
sub surplus (@names) {
    @names = sort @names;
    return @names[0 .. $#names - $KEPT_COPIES];
}

# Makes a folder that is named for the present time, and removes old ones. The oldest of all stays, as it may be the
# only copy of what the host had before us.
sub new_folder_for_copies ($parent) {
    my $folder = "$parent/" . Files::timestamp();
    $folder .= '+' while -e $folder;
    Files::make_folders($parent, $folder);
    my (undef, @later) = sort +Files::entries($parent);
    Files::remove(grep { $_ ne $folder } map { "$parent/$_" } surplus(@later));
    return $folder;
}

# Copies files that are about to be replaced into a new folder. Returns its path, or '' if there was nothing to copy.
sub keep_copies ($parent, %paths) {
    my @names = grep { -f $paths{$_} } keys %paths or return '';
    my $folder = new_folder_for_copies($parent);
    Files::copy($paths{$_}, "$folder/$_") for @names;
    Files::flush($parent);
    return $folder;
}

sub move_to_edits ($host, $path) {
    my $home = $host->{home};
    # The path may be that of "edits" or of our whole folder, so it is first moved out of their way.
    my $parked = ($path eq $home ? $host->{config_dir} : $home) . '/.aside';
    Files::remove($parked);
    rename $path, $parked or Files::cannot_write($path);
    Files::make_folders($home);
    rename $parked, new_folder_for_copies("$home/edits") . '/' . ($path =~ s{.*/}{}r) or Files::cannot_write($path);
    return;
}

# Moves a folder away from where a file belongs, since a rename can replace anything else. Returns the path.
sub make_way_for_file ($host, $path) {
    return $path if !(lstat $path and -d _);
    if (index($path, "$host->{home}/") == 0) { move_to_edits($host, $path) }
    else { rename $path, "$path.found-" . Files::timestamp() or Files::cannot_write($path) }
    return $path;
}

# Gives the owner back its rights on all that it owns below a path.
sub mend_modes ($path) {
    my ($mode, $owner) = (lstat $path)[2, 4];
    return if !defined $mode || -l _ || $owner != $>;
    my $is_folder = -d _;
    my $needed = $is_folder ? oct 700 : oct 600;
    chmod $mode & oct(7777) | $needed, $path if ($mode & $needed) != $needed;
    mend_modes("$path/$_") for $is_folder ? Files::entries($path) : ();
    return;
}

sub make_home ($host) {
    move_to_edits($host, $host->{home}) if lstat $host->{home} && !-d $host->{home};
    return Files::make_folders($host->{config_dir}, $host->{home});
}

sub mend ($host) {
    my $home = $host->{home};
    mend_modes($home) if grep { -d && !-w _ } $home, map { "$home/$_" } qw(edits releases current);
    make_home($host);
    my $revision = Release::current($host);
    move_to_edits($host, $_) for grep { lstat && !-d } "$home/edits", "$home/releases";
    move_to_edits($host, $_) for grep { $revision && lstat && !-d } "$home/releases/$revision";
    make_way_for_file($host, "$home/$_") for qw(writer kept history host.pl state.json state.copy.json);
    make_way_for_file($host, "$host->{config_dir}/$_") for Release::linked_files();
    if (lstat "$home/current" and -d _) {
        # HAProxy may have to start from these files until they are replaced, so they stay behind the link.
        my $found = 'releases/found' . Files::timestamp();
        Files::make_folders("$home/releases");
        rename "$home/current", "$home/$found" or Files::cannot_write("$home/current");
        Files::replace_link("$home/current", $found);
    }
    return;
}
