# A release is one whole set of HAProxy's files, in the folder releases/REVISION. The link "current" points at the one
# in use. A revision is the hash of the config, followed by the hashes of the other files.
package Release;

# The operator fills in these two lists. The first has the files with a link in HAProxy's own folder. Its last one is
# the config, which must never be linked before the lists that it reads.
sub linked_files () { return qw(LINKED_FILES) }
sub all_files () { return qw(RELEASE_FILES) }

sub linked_lists () {
    return grep { $_ ne 'haproxy.cfg' } linked_files();
}

sub is_revision ($text) {
    return scalar $text =~ /^[0-9a-f]{12}(?:-[0-9a-f]{12})+$/;
}

sub config_hash ($revision) {
    return $revision =~ s/-.*//r;
}

# Returns the revision in use, or ''.
sub current ($host) {
    return (readlink "$host->{home}/current" // '') =~ m{^releases/(\w[-\w]*)$} ? $1 : '';
}

sub link_target ($name) {
    return "edgegateway/current/$name";
}

sub is_linked ($host, $name) {
    return (readlink "$host->{config_dir}/$name" // '') eq link_target($name);
}

# Returns a list of strings from the text of a manifest.json. A host may have no module that reads JSON.
sub manifest_list ($manifest, $field) {
    my ($items) = $manifest =~ /"$field"\s*:\s*\[((?:\s*"[^"]*",?)*)/ or return;
    return $items =~ /"([^"]+)"/g;
}

# Writes files into a folder of their own, and runs steps on that folder. It is removed unless they store it.
sub with_staged ($host, $files, $steps) {
    my $stage = "$host->{home}/releases/.stage";
    Files::remove($stage);
    my $ok = eval {
        Files::make_folders("$host->{home}/releases", $stage);
        Files::write_all(map { ("$stage/$_" => $files->{$_}) } keys %{$files});
        Files::flush($stage);
        $steps->($stage);
        1;
    };
    my $error = $@;
    Files::remove($stage);
    return $ok || die $error;
}

sub store ($host, $stage, $revision) {
    my $folder = "$host->{home}/releases/$revision";
    if ($revision eq current($host) && -d $folder) {
        # This repairs the release in use, so each file is replaced on its own.
        Files::rename_into_place("$stage/$_", Layout::make_way_for_file($host, "$folder/$_")) for Files::entries($stage);
    }
    else {
        Files::remove($folder);
        Files::rename_into_place($stage, $folder);
    }
    return;
}

sub switch_to ($host, $transaction, $revision) {
    my $current = "$host->{home}/current";
    Files::replace_link($transaction->protect($current), "releases/$revision") if $revision ne current($host);
    for my $name (grep { -e "$current/$_" && !is_linked($host, $_) } linked_files()) {
        Files::replace_link($transaction->protect("$host->{config_dir}/$name"), link_target($name));
    }
    return;
}
