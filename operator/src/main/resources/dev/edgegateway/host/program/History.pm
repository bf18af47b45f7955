# The older releases that can be rolled back to. The file "kept" has a line for each, newest first.
#
# A line is a revision. That release is the last one of its config, unless the word "names" follows: then it is kept for
# its list of names, because most of them were removed afterwards. Here a line is a hash of "revision" and "for_names".
package History;

my ($KEPT_CONFIGS, $KEPT_LISTS) = (9, 3);

sub entries ($host) {
    my $releases = "$host->{home}/releases";
    # Version 0.1.0 kept the hashes of configs in the file "history". Each stands for the one release of that config.
    my @migrated = map { my $hash = $_; grep { Release::config_hash($_) eq $hash } Files::entries($releases) } split /\n/, $host->stored('history');
    my @entries = map { +{revision => s/ .*//r, for_names => scalar(/ names$/)} } @migrated, split /\n/, $host->stored('kept');
    return grep { Release::is_revision($_->{revision}) && -d "$releases/$_->{revision}" } @entries;
}

sub save ($host, @entries) {
    my $text = join '', map { $_->{revision} . ($_->{for_names} ? " names\n" : "\n") } @entries;
    Files::replace("$host->{home}/kept", $text) if $text ne $host->stored('kept');
    unlink "$host->{home}/history";
    return;
}

# Puts these entries first, and removes the releases and links that no longer have a place.
sub prune ($host, @newest) {
    my $current = Release::current($host);
    my ($configs, $lists, %seen) = (0, 0, Release::config_hash($current) => 1);
    my @entries = grep {
        $_->{for_names}
            ? !$seen{$_->{revision}}++ && $lists++ < $KEPT_LISTS
            : !$seen{Release::config_hash($_->{revision})}++ && $configs++ < $KEPT_CONFIGS
    } grep({ Release::is_revision($_->{revision}) } @newest), entries($host);
    save($host, @entries);
    my %stays = map { $_ => 1 } $current, map { $_->{revision} } @entries;
    my $releases = "$host->{home}/releases";
    Files::remove(map { "$releases/$_" } grep { !$stays{$_} } Files::entries($releases));
    unlink grep { !-e } map { "$host->{config_dir}/$_" } grep { Release::is_linked($host, $_) } Release::linked_lists();
    return;
}

# Returns the entries that edgegateway-host shows, newest first, with "in_use" set on one of them.
# A release that was rolled back to keeps its place, so that the next rollback goes further back.
sub listed ($host) {
    my @entries = entries($host);
    my ($held, $current) = (State::field($host, 'hold'), Release::current($host));
    my $in_use = List::Util::first { $_->{revision} eq $held } @entries;
    unshift @entries, $in_use = {revision => $current} if !$in_use && Release::is_revision($current);
    $in_use->{in_use} = 1;
    my %seen;
    return grep { !$seen{$_->{revision}}++ } @entries;
}

# Returns the entry whose revision begins with this text.
sub find ($host, $start) {
    my @matches = grep { index($_->{revision}, $start) == 0 } listed($host);
    return $matches[0] if @matches == 1;
    return Failure::raise(error => (@matches ? 'more than one' : 'no') . " release begins with $start; see edgegateway-host list");
}
