
# The releases that can be rolled back to. The file "kept" has a line for each, newest first. A line is a revision,
# with " names" after it if the release is kept for its names and not as the last one of its config.

my ($KEPT_CONFIGS, $KEPT_LISTS) = (9, 3);

sub is_revision { return shift =~ /^[0-9a-f]{12}(?:-[0-9a-f]{12})+$/ }

sub revision_of { return shift =~ s/ .*//r }

# Version 0.1.0 kept the hashes of configs in the file "history", each standing for the one release of that config.
sub kept {
    my @older = map { my $hash = $_; grep { config_hash($_) eq $hash } entries("$home/releases") } split /\n/, slurp("$home/history");
    return grep { is_revision(revision_of($_)) && -d "$home/releases/" . revision_of($_) } @older, split /\n/, slurp("$home/kept");
}

sub write_kept {
    my $text = join '', map { "$_\n" } @_;
    replace_file("$home/kept", $text) if $text ne slurp("$home/kept");
    unlink "$home/history";
    return;
}

# Puts these lines first, and removes the releases that no longer have a place.
sub prune {
    my @lines = (grep({ is_revision(revision_of($_)) } @_), kept());
    my $current = current_revision();
    my ($configs, $lists, %seen) = (0, 0, config_hash($current) => 1);
    @lines = grep { / names$/ ? !$seen{$_}++ && $lists++ < $KEPT_LISTS : !$seen{config_hash($_)}++ && $configs++ < $KEPT_CONFIGS } @lines;
    write_kept(@lines);
    my %stays = map { revision_of($_) => 1 } $current, @lines;
    remove_tree("$home/releases/$_") for grep { !$stays{$_} } entries("$home/releases");
    unlink map { "$config_dir/$_" } grep { is_linked($_) && !-e "$config_dir/$_" } @LISTS;
    return;
}

# Stores a release beside the current one, and makes nothing live.
sub keep {
    my ($request) = @_;
    check_writer($request);
    mend_layout();
    my $stored = eval { store(stage($request), $request->{revision}); 1 };
    my $error = $@;
    remove_tree("$home/releases/.stage");
    die $error if !$stored;
    prune("$request->{revision} names");
    return {};
}
