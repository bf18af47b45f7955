
# What each stored release changed. The file "changes" has a line for each config, newest first: its hash, the hash
# of the config that it replaced, the time, and the operator's words. Nothing but these commands depends on it.

my $KEPT_CHANGES = 30;

sub changes { return map { [split / /, $_, 4] } slurp("$home/changes") =~ /^(\w+ \w+ \d+ .+)$/mg }

sub record_change {
    my ($hash, $before, $words) = @_;
    my @lines = ([$hash, $before || 'none', time, $words], grep { $_->[0] ne $hash } changes());
    return replace_file(cleared_for_file("$home/changes"), join '', map { "@{$_}\n" } splice @lines, 0, $KEPT_CHANGES);
}

sub change_of {
    my ($revision) = @_;
    return List::Util::first { $_->[0] eq config_hash($revision) } changes();
}

# The stored release that this one followed, and the files that can be compared with it. A config that went live
# twice is stored once, with the names of its second time, and those say nothing about the first.
sub predecessor {
    my ($revision, @revisions) = @_;
    my $at = List::Util::first { $revisions[$_] eq $revision } 0 .. $#revisions;
    my @older = @revisions[$at + 1 .. $#revisions];
    my $change = change_of($revision) // return @older ? ($older[0], @FILES) : ();
    my $older = List::Util::first { config_hash($_) eq $change->[0] || config_hash($_) eq $change->[1] } @older;
    return ($older, @FILES) if $older;
    my $newer = List::Util::first { config_hash($_) eq $change->[1] } @revisions;
    return $newer ? ($newer, 'haproxy.cfg') : ();
}

sub list_releases {
    my $row = "%-1s %-25s  %-19s  %-5s  %-19s  %s\n";
    my $date = sub { strftime('%Y-%m-%d %H:%M:%S', localtime shift) };
    printf $row, '', qw(REVISION STORED NAMES), 'CONFIG CHANGED', 'CHANGE';
    for my $revision (stored_revisions()) {
        my $folder = "$home/releases/$revision";
        my $change = change_of($revision);
        printf $row, $revision eq current_revision() ? '*' : '', $revision, $date->((stat $folder)[9]),
            slurp("$folder/domains.map") =~ tr/\n//, $change ? ($date->($change->[2]), printable($change->[3])) : qw(- -);
    }
    print "Held by a rollback. The operator changes nothing until: edgegateway-host resume\n" if state_field('hold');
    return;
}

sub diff_release {
    my ($wanted) = @_;
    my $revision = stored_revision($wanted // current_revision());
    my ($before, @files) = predecessor($revision, stored_revisions());
    $before or fail(error => "no release from before $revision is stored");
    chdir "$home/releases" or fail(read => "$home/releases: $!");
    for my $name (grep { slurp("$before/$_") ne slurp("$revision/$_") } reverse @files) {
        my @paths = map { "$_/$name" } $before, $revision;
        my (undef, $lines) = run(20, qw(diff -uNa -F ^[a-z]), (map { ('--label', $_) } @paths), @paths);
        $lines =~ /^--- / or fail(error => "the program diff did not compare $name: $lines");
        print printable($lines);
    }
    return;
}
