# "edgegateway-host rollback" switches to an older config and holds the host there, and "resume" ends the hold.
#
# A rollback must not publish what has been withdrawn since, nor let a denied client back in. So it makes a new release
# from the older config and today's maps. The older names come back only from a release that was kept for them.
package Rollback;

# While the host is held, this file has today's names in full, also those of routes that the config in use lacks.
my $HELD_NAMES = 'held.map';
my $DENIAL_FIELDS = qr/"(?:deniedSources|denyOnAllPorts)"\s*:\s*(?:\[[^\]]*\]|\w+)\s*,\s*/;

# With no revision given, a rollback undoes the last change of config. It takes a list of names only if the loss of
# those names is the newest thing in the history.
sub default_target ($host) {
    my @entries = History::listed($host);
    my $at = (List::Util::first { $entries[$_]{in_use} } 0 .. $#entries) // -1;
    return $entries[1] if $at == 0 && @entries > 1 && $entries[1]{for_names};
    my $config = Release::config_hash(Release::current($host));
    my $older = List::Util::first { !$_->{for_names} && Release::config_hash($_->{revision}) ne $config } @entries[$at + 1 .. $#entries];
    return $older // Failure::raise(error => 'there is no older release; see edgegateway-host list');
}

# Returns the texts of a release's files, by name. The folder is relative to ours.
sub files_of ($host, $folder) {
    return map { $_ => $host->stored("$folder/$_") } grep { -f "$host->{home}/$folder/$_" } Release::all_files(), 'manifest.json';
}

# Returns a map with the sources of the Services in the other maps. For each Service, the last map that has it counts.
sub with_services ($map, @others) {
    my %lists;
    for my $other (@others) {
        my %own;
        $own{$2} .= $1 while $other =~ /^((~service_[^:]+):.*\n)/mg;
        %lists = (%lists, %own);
    }
    return join '', sort split /^/, ($map =~ s/^~service_.*\n//mgr) . join '', values %lists;
}

# A name whose route or controller the config lacks is refused, since it would otherwise reach the default controller.
sub limited_to ($map, $config, @routes) {
    $map =~ s{^((\S+) \w+/(controller_[^/]+)/.*)$}{index($config, " $3_http") < 0 ? "$2 refuse" : $1}mge;
    my %known = map { $_ => 1 } @routes;
    return $map =~ s{^((\S+) \S*route:([a-z0-9-]+).*)$}{$known{$3} ? $1 : "$2 refuse"}mger;
}

# Makes allow_domains.txt from a map. Such a list sends all its names to the workers, for every client.
sub allow_list ($map) {
    my %unsafe;
    for my $private ($map =~ m{^([-\w.*]+) (?:refuse$|\S+/~)}mg) {
        $unsafe{substr $private, $_} = 1 for 0 .. length $private;
    }
    my @entries = map { s/\*//r } $map =~ /^([-\w.*]+) (?:https|plain|acme)$/mg;
    return join '', sort +List::Util::uniq(map { "$_\n" } grep { !$unsafe{$_} } @entries);
}

# Returns the older release's files with today's maps and denials in them.
sub combine ($older, $today, $keeps_names) {
    my %files = %{$older};
    for my $name (map { $_->{name} } grep { $keeps_names || !$_->{with_names} } Maps::all()) {
        $files{$name} = $today->{$name} if exists $files{$name} && exists $today->{$name};
    }
    if ($keeps_names) {
        $files{'allow_domains.txt'} = $today->{'allow_domains.txt'} // allow_list($today->{'domains.map'}) if exists $files{'allow_domains.txt'};
        $files{'domains.map'} = limited_to($today->{'domains.map'}, $files{'haproxy.cfg'} // '', Release::manifest_list($files{'manifest.json'} // '', 'routes'));
    }
    $files{'domains.map'} = with_services($files{'domains.map'}, map { $_->{'domains.map'} // '' } $older, $today) if exists $files{'domains.map'};
    my $manifest = $today->{'manifest.json'} // return \%files;
    if (exists $files{'udp.forwards'}) {
        my @denied = $manifest =~ /"denyOnAllPorts"\s*:\s*true/ ? Release::manifest_list($manifest, 'deniedSources') : ();
        $files{'udp.forwards'} = Udp::with_todays_access($files{'udp.forwards'}, $today->{'udp.forwards'} // '', @denied);
    }
    my $denials = join '', $manifest =~ /$DENIAL_FIELDS/g;
    $files{'manifest.json'} = $files{'manifest.json'} =~ s/$DENIAL_FIELDS//gr =~ s/(?="format")/$denials/r if exists $files{'manifest.json'};
    return \%files;
}

# Writes the hashes of the staged files into their manifest, and returns the revision as the operator would make it.
sub seal ($stage, $config_hash) {
    my @names = grep { -f "$stage/$_" } Release::all_files();
    my %sums = Files::sha256(map { "$stage/$_" } @names);
    my @parts = grep { $_ eq 'domains.map' || !/^(haproxy\.cfg|allow_domains\.txt)$/ && -s "$stage/$_" } @names;
    my $revision = join '-', $config_hash, map { substr $sums{$_}, 0, 12 } @parts;
    my %fields = (%sums, revision => $revision);
    my $manifest = Files::slurp("$stage/manifest.json");
    # The config keeps its recorded hash, so that the operator still notices if it was edited by hand.
    $manifest =~ s/("\Q$_\E"\s*:\s*")\w[-\w]*/$1$fields{$_}/ for grep { $_ ne 'haproxy.cfg' } keys %fields;
    Files::replace("$stage/manifest.json", $manifest);
    return $revision;
}

# Checks the files and stores them as a release. Returns its revision.
sub store ($host, $files, $config_hash) {
    my $revision;
    Release::with_staged($host, $files, sub ($stage) {
        ConfigCheck::check($host, "$stage/haproxy.cfg");
        $revision = seal($stage, $config_hash);
        Release::store($host, $stage, $revision);
    });
    return $revision;
}

sub run ($host, $wanted = undef) {
    my $target = defined $wanted ? History::find($host, $wanted) : default_target($host);
    my $config_hash = Release::config_hash($target->{revision});
    my $folder = "releases/$target->{revision}";
    my %older = files_of($host, $folder);
    my %today = files_of($host, 'current');
    my $is_held = State::field($host, 'hold');
    $today{'domains.map'} = $host->stored($HELD_NAMES) if $is_held && -f "$host->{home}/$HELD_NAMES";
    my $keeps_names = !$target->{for_names};
    if ($keeps_names && !exists $today{'domains.map'}) {
        Failure::raise(error => "today's names are lost. Put the wanted ones in $host->{home}/current/domains.map, and try again");
    }
    if ($> != 0 && ($older{'haproxy.cfg'} // '') =~ /^\s*(chroot|user)\s+\S+$/m) {
        Failure::raise(error => "$target->{revision} was made for HAProxy run as root");
    }
    Ports::check_stored_release($host, $folder);
    my $revision = store($host, combine(\%older, \%today, $keeps_names), $config_hash);

    my $needs_root = $host->{systemd} && $> != 0 && !Master::find($host);
    Master::switch_or_go_back($host, sub ($transaction) {
        History::save($host, History::listed($host));
        Files::replace($transaction->protect("$host->{home}/$HELD_NAMES"), ($keeps_names ? \%today : \%older)->{'domains.map'} // '');
        State::set_fields($host, $transaction, hold => qq{"$target->{revision}"});
        Release::switch_to($host, $transaction, $revision);
        Master::activate($host, $config_hash) if !$needs_root;
    });
    print "Rolled back to $target->{revision}, with ", $keeps_names ? "today's names and denials" : "the names that it had and today's denials",
        ". To end the hold: edgegateway-host resume\n";
    print "This config does not read $_, so today's entries there have no effect.\n"
        for grep { $today{$_} && !exists $older{$_} } map { $_->{name} } Maps::all();
    print "HAProxy is not running. Start it with: systemctl restart haproxy\n" if $needs_root;
    # When root has run edgegateway-host, sudo is closed to this process, and that script loads the forwards itself.
    Udp::load($host, "$host->{home}/current/udp.forwards") if $> == 0 || !Process::status_field($$, 'NoNewPrivs');
    return;
}

sub resume ($host) {
    my %values = (hold => 'null', State::field($host, 'pushedAt') ? (pushedAt => 'null') : ());
    Transaction::run($host, sub ($transaction) { State::set_fields($host, $transaction, %values) });
    unlink "$host->{home}/$HELD_NAMES";
    print "Resumed. The operator takes over at its next resync.\n";
    return;
}
