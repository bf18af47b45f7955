
# The transaction: stage, check, switch, make live, confirm, or else switch back.

my $OLDEST_HAPROXY = '2.4';

sub config_hash { return shift =~ s/-.*//r }

sub check_version {
    my ($version) = (run(10, $haproxy, '-v'))[1] =~ /version (\d+\.\d+)/ or return;
    my ($have, $need) = map { sprintf '%03d%03d', split /\./ } $version, $OLDEST_HAPROXY;
    return $have ge $need || fail(too_old => "$version, and the oldest that works is $OLDEST_HAPROXY");
}

sub check_config {
    my ($config) = @_;
    my $folder = $config =~ s{/[^/]+$}{}r;
    local $ENV{EDGEGATEWAY_RELEASE} = '.';
    my ($ok, $output) = run(40, $haproxy, '-c', '-f', $config);
    $ok or check_version();
    for my $jail (grep { $_ ne $JAIL && !-d } chroots($config)) {
        fail(config => "[ALERT] the folder of chroot $jail does not exist");
    }
    return $ok || fail(config => $output =~ s{\Q$folder\E/}{}gr);
}

sub stage {
    my ($request) = @_;
    my $stage = "$home/releases/.stage";
    remove_tree($stage);
    make_folders($config_dir, $home, "$home/releases", $stage);
    write_files(map { /^file:(.+)/ ? ("$stage/$1" => $request->{$_}) : () } keys %{$request});
    flush_path($stage);
    return $stage;
}

# An original from an earlier takeover moves aside, as Restore must put back the latest.
sub keep_original {
    my @names = grep { -f "$config_dir/$_" && !is_linked($_) } @FILES or return;
    if (grep { slurp("$original/$_") ne (is_linked($_) ? '' : slurp("$config_dir/$_")) } @FILES) {
        keep_copies("$original/earlier", map { $_ => "$original/$_" } @FILES);
        unlink map { "$original/$_" } @FILES;
        forget_stock() if $is_system;
    }
    make_folders($original);
    copy_file("$config_dir/$_", "$original/$_") for @names;
    return;
}

sub store {
    my ($stage, $revision) = @_;
    my $folder = "$home/releases/$revision";
    if ($revision eq current_revision() && -d $folder) {
        # A repair. The folder is in use, so each file is replaced on its own.
        rename_into_place("$stage/$_", cleared_for_file("$folder/$_")) for entries($stage);
    }
    else {
        remove_tree($folder);
        rename_into_place($stage, $folder);
    }
    return;
}

sub switch_to {
    my ($revision) = @_;
    replace_link(remember("$home/current"), "releases/$revision") if $revision ne current_revision();
    for my $name (grep { -e "$home/current/$_" && !is_linked($_) } @FILES) {
        replace_link(remember("$config_dir/$name"), link_target($name));
    }
    return;
}

# Runs steps that end in a reload. If that fails, the files go back, and a HAProxy that it cost is started again.
sub or_switch_back {
    my ($steps) = @_;
    my ($master) = master();
    my @workers = $master ? workers_of($master) : ();
    my $description = info()->{description} // '';
    return if eval { all_or_nothing($steps); 1 };
    my $error = $@;
    my %before = map { $_ => 1 } @workers;
    my $replaced = $master && (!alive($master) || grep { !$before{$_} } workers_of($master));
    eval { activate($description || undef) } if $replaced;
    die $error;
}

# The copy goes second, and counts only while state.json is missing or damaged.
sub write_state {
    my ($text) = @_;
    replace_file(remember("$home/$_"), $text) for qw(state.json state.copy.json);
    return;
}

# The way "reload" gets a new worker, "names" updates the running one, and "store" leaves the process alone.
sub install_release {
    my ($request) = @_;
    my ($way, $revision) = @{$request}{qw(way revision)};
    if (my ($head, $tail) = split / /, $request->{map_keeps} // '') {
        my $before = slurp("$home/current/domains.map");
        $request->{'file:domains.map'} = substr($before, 0, $head) . $request->{'file:domains.map'} . substr $before, length($before) - $tail;
    }
    my $stage = stage($request);
    check_config("$stage/haproxy.cfg") if $way ne 'names';
    check_new_binds($stage, $request) if $request->{new_config};
    keep_original() if $request->{takeover};
    my @replaced = $request->{takeover} ? () : grep { !is_linked($_) && -e "$stage/$_" } @FILES;
    my $copies = keep_copies("$home/edits",
        (map { $_ => "$home/current/$_" } split / /, $request->{edited}), map { $_ => "$config_dir/$_" } @replaced);
    replace_file("$home/host.pl", $request->{program}) if $request->{program};
    store($stage, $revision);
    my $steps = sub {
        write_state($request->{state}) if $request->{state};
        switch_to($revision);
        activate(config_hash($revision)) if $way eq 'reload';
    };
    $way eq 'reload' ? or_switch_back($steps) : all_or_nothing($steps);
    update_map('domains.map', $request->{changes}) if $way eq 'names' && $request->{uses_map} && !was_heralded($request);
    keep_heralded();
    update_map($DENIED) if $way eq 'names' && $request->{new_denials};
    end_denied_sessions() if $way eq 'reload' || $way eq 'names' && $request->{new_denials};
    return $copies;
}

sub apply {
    my ($request) = @_;
    check_writer($request);
    fail('stale') if $request->{stamp} ne stamp();
    mend_layout();
    my $before = current_revision();
    my $folder = "$home/releases/$request->{revision}";
    my $known = -d $folder;
    my $copies = eval { install_release($request) };
    my $error = $@;
    remove_tree("$home/releases/.stage", $known || $request->{revision} eq current_revision() ? () : $folder);
    die $error if !defined $copies;
    # The release is live by now, and stays so even if tidying up finds the disk full.
    eval { prune(config_hash($before) eq config_hash(current_revision()) ? () : $before) };
    eval { record_change(config_hash($request->{revision}), config_hash($before), $request->{change}) } if $request->{change};
    return {stamp => stamp(), copies => $copies};
}
