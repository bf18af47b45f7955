# "edgegateway-host list" and "diff" show what each stored release changed.
#
# The file "changes" has a line for each config, newest first: its hash, the hash of the config that it replaced, the
# time, and the operator's words. Only these two commands read it.
package Changes;

my $KEPT_CHANGES = 30;
my @FIELDS = qw(config replaced time words);

sub all ($host) {
    return map { my %change; @change{@FIELDS} = split / /, $_, 4; \%change } $host->stored('changes') =~ /^(\w+ \w+ \d+ .+)$/mg;
}

sub record ($host, $config, $replaced, $words) {
    my $new = {config => $config, replaced => $replaced || 'none', time => time, words => $words};
    my @changes = ($new, grep { $_->{config} ne $config } all($host));
    my $text = join '', map { "@{$_}{@FIELDS}\n" } splice @changes, 0, $KEPT_CHANGES;
    return Files::replace(Layout::make_way_for_file($host, "$host->{home}/changes"), $text);
}

sub change_of ($host, $revision) {
    return List::Util::first { $_->{config} eq Release::config_hash($revision) } all($host);
}

# Returns the stored release that this one followed, and then the files that can be compared with it.
# A config that went live twice is stored once, with the names of its second time, which say nothing about the first.
sub predecessor ($host, $revision) {
    my @revisions = map { $_->{revision} } History::listed($host);
    my $at = List::Util::first { $revisions[$_] eq $revision } 0 .. $#revisions;
    my @older = @revisions[$at + 1 .. $#revisions];
    my $change = change_of($host, $revision) // return @older ? ($older[0], Release::linked_files()) : ();
    my %related = map { $_ => 1 } @{$change}{qw(config replaced)};
    my $older = List::Util::first { $related{Release::config_hash($_)} } @older;
    return ($older, Release::linked_files()) if $older;
    my $newer = List::Util::first { Release::config_hash($_) eq $change->{replaced} } @revisions;
    return $newer ? ($newer, 'haproxy.cfg') : ();
}

sub date ($time) {
    return POSIX::strftime('%Y-%m-%d %H:%M:%S', localtime $time);
}

sub list ($host) {
    my $format = "%-1s %-25s  %-19s  %-5s  %-19s  %s\n";
    printf $format, '', qw(REVISION STORED NAMES), 'CONFIG CHANGED', 'CHANGE';
    for my $entry (History::listed($host)) {
        my $folder = "releases/$entry->{revision}";
        my $names = $host->stored(($entry->{in_use} ? 'current' : $folder) . '/domains.map') =~ tr/\n//;
        my $change = change_of($host, $entry->{revision});
        my @change = $entry->{for_names} ? ('-', 'the list of names from before most were removed')
            : $change ? (date($change->{time}), CommandLine::printable($change->{words}))
            : qw(- -);
        printf $format, $entry->{in_use} ? '*' : '', $entry->{revision}, date((stat "$host->{home}/$folder")[9] // 0), $names, @change;
    }
    print "Held by a rollback. The operator changes nothing until: edgegateway-host resume\n" if State::field($host, 'hold');
    return;
}

sub diff ($host, $wanted = undef) {
    my $entry = defined $wanted ? History::find($host, $wanted) : List::Util::first { $_->{in_use} } History::listed($host);
    my $revision = ($entry // Failure::raise(error => 'no release is in use; see edgegateway-host list'))->{revision};
    my ($before, @files) = predecessor($host, $revision);
    $before or Failure::raise(error => "no release from before $revision is stored");
    chdir "$host->{home}/releases" or Failure::raise(read => "$host->{home}/releases: $!");
    for my $name (grep { Files::slurp("$before/$_") ne Files::slurp("$revision/$_") } reverse @files) {
        my @paths = map { "$_/$name" } $before, $revision;
        my $lines = Command::output(20, qw(diff -uNa -F ^[a-z]), (map { ('--label', $_) } @paths), @paths);
        $lines =~ /^--- / or Failure::raise(error => "the program diff did not compare $name: $lines");
        print CommandLine::printable($lines);
    }
    return;
}
