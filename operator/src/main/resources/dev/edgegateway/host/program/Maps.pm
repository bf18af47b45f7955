# The lists of a release that the running HAProxy holds in memory. A map can be changed there with no reload.
package Maps;

# One row for each map, in the order in which they are updated.
#   with_names    It belongs to a stored list of names, and comes back when that list is rolled back to.
#   after_update  This runs once the running HAProxy has the new map, by an update or by a reload. It gets the
#                 changes of names, if those are known.
my @MAPS = (
    {name => 'domains.map', with_names => 1, after_update => \&Audiences::end_sessions},
    {name => 'denied.map',  with_names => 0, after_update => \&Denials::end_sessions},
);

sub all () { return @MAPS }

# Returns the names of all maps and of the plain lists, which only a reload can change.
sub all_lists () {
    return List::Util::uniq(Release::linked_lists(), map { $_->{name} } @MAPS);
}

# Returns the path by which a config names a list. Only some lists have a link in HAProxy's own folder.
sub path_in_config ($name) {
    return (grep { $_ eq $name } Release::linked_lists()) ? $name : Release::link_target($name);
}

sub kind ($name) {
    return $name =~ /\.map$/ ? 'map' : 'acl';
}

# Returns the ids under which HAProxy holds a list. A file of the same name in another folder is the user's own.
sub ids ($host, $name) {
    my $path = path_in_config($name);
    return map { "#$_" } $host->{api}->ask('show ' . kind($name)) =~ m{^(\d+) \(\Q$path\E\)}mg;
}

# Returns whether HAProxy holds other entries than the stored file, which is sorted.
sub differs ($host, $name) {
    for my $id (ids($host, $name)) {
        my @running = sort +$host->{api}->ask('show ' . kind($name) . " $id") =~ /^\S+ (.*\n)/mg;
        return 1 if join('', @running) ne $host->stored("current/$name");
    }
    return 0;
}

# Each line of the changes is "add KEY VALUE", "set KEY VALUE" or "del KEY". Returns whether all could be read back.
sub edit ($host, $id, $changes) {
    for my $change (split /\n/, $changes) {
        my ($verb, $key, $value) = split / /, $change;
        return 0 if !$host->{api}->confirms(join ' ', $verb, 'map', $id, $key, $value // ());
        my $expected = defined $value ? qq{value="$value"} : 'found=no';
        return 0 if index($host->{api}->ask("get map $id $key"), $expected) < 0;
    }
    return 1;
}

# HAProxy 2.6 silently drops a payload that exceeds its buffer, and commits a partial upload. So each piece is confirmed.
sub replace ($host, $id, $name) {
    my $api = $host->{api};
    my ($version) = $api->ask("prepare map $id") =~ /^New version created: (\d+)/ or return 0;
    for my $lines ($host->stored("current/$name") =~ /\G(.{1,8000}\n)/sg) {
        return 0 if !$api->confirms("add map \@$version $id <<\n$lines");
    }
    return $api->confirms("commit map \@$version $id") && !differs($host, $name);
}

# Brings a running map to the stored file: by the changes if they are known and work, and otherwise as a whole.
sub update ($host, $name, $changes = undef) {
    my @ids = ids($host, $name) or Failure::raise('unconfirmed');
    for my $id (@ids) {
        next if defined $changes && edit($host, $id, $changes);
        replace($host, $id, $name) or Failure::raise('unconfirmed');
    }
    return;
}
