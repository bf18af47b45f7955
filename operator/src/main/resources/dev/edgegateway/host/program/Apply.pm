# Installs a release: stage it, check it, switch to it, make it live and confirm that, or else switch back.
#
# The request's "way" says how it goes live. "reload" gets a new worker, "names" updates the maps of the running one,
# and "store" leaves the process alone.
package Apply;

# Returns the texts of the release's files, by name.
sub files_in ($host, $request) {
    my %files = map { /^file:(.+)/ ? ($1 => $request->{$_}) : () } keys %{$request};
    # Of a long map only the changed middle is sent, with the numbers of bytes to keep from the stored map's two ends.
    if (my ($head, $tail) = split / /, $request->{map_keeps} // '') {
        my $before = $host->stored('current/domains.map');
        $files{'domains.map'} = substr($before, 0, $head) . $files{'domains.map'} . substr $before, length($before) - $tail;
    }
    return \%files;
}

sub words ($request, $field) {
    return split / /, $request->{$field} // '';
}

# Keeps a copy of each file that someone has edited or put in place of a link. Returns the folder of the copies, or ''.
sub keep_edits ($host, $request, $files) {
    my @replaced = $request->{takeover} ? () : grep { exists $files->{$_} && !Release::is_linked($host, $_) } Release::linked_files();
    return Layout::keep_copies(
        "$host->{home}/edits",
        (map { $_ => "$host->{home}/current/$_" } words($request, 'edited')),
        (map { $_ => "$host->{config_dir}/$_" } @replaced),
    );
}

# Returns the folder with the copies of edits, and then the sockets that reserve the new ports.
sub check_and_store ($host, $request) {
    my $files = files_in($host, $request);
    my ($copies, @reserved);
    Release::with_staged($host, $files, sub ($stage) {
        ConfigCheck::check_version($host) if $request->{new_config};
        ConfigCheck::check($host, "$stage/haproxy.cfg") if $request->{way} ne 'names';
        @reserved = Ports::check_new_config($host, $files->{'haproxy.cfg'}, [words($request, 'binds')], [words($request, 'floating')])
            if $request->{new_config};
        Original::keep($host) if $request->{takeover};
        $copies = keep_edits($host, $request, $files);
        Files::replace("$host->{home}/host.pl", $request->{program}) if $request->{program};
        Release::store($host, $stage, $request->{revision});
    });
    return ($copies, @reserved);
}

sub make_live ($host, $request, $updated_already) {
    my ($way, $revision) = @{$request}{qw(way revision)};
    Udp::take_over_from_haproxy($host, "$host->{home}/releases/$revision/udp.forwards") if $way eq 'reload';
    my $steps = sub ($transaction) {
        State::save($host, $transaction, $request->{state}) if $request->{state};
        Release::switch_to($host, $transaction, $revision);
        Master::activate($host, Release::config_hash($revision)) if $way eq 'reload';
    };
    $way eq 'reload' ? Master::switch_or_go_back($host, $steps) : Transaction::run($host, $steps);

    my %outdated = map { $_ => 1 } $way eq 'names' ? words($request, 'maps') : ();
    for my $name (grep { $outdated{$_} && $_ ne $updated_already } map { $_->{name} } Maps::all()) {
        Maps::update($host, $name, $name eq 'domains.map' ? $request->{changes} : undef);
    }
    $_->{after_update}->($host, $way eq 'reload' ? undef : $request->{changes})
        for grep { $_->{after_update} && ($way eq 'reload' || $outdated{$_->{name}}) } Maps::all();
    return;
}

# This is the request "apply". The last argument names a map that the running HAProxy has been given ahead.
sub run ($host, $request, $updated_already = '') {
    Fence::check_token_and_stamp($host, $request);
    Layout::mend($host);
    my ($before, $revision) = (Release::current($host), $request->{revision});
    my $folder = "$host->{home}/releases/$revision";
    my $was_stored = -d $folder;
    my ($copies, @reserved);
    if (!eval { ($copies, @reserved) = check_and_store($host, $request); make_live($host, $request, $updated_already); 1 }) {
        my $error = $@;
        Files::remove($folder) if !$was_stored && $revision ne Release::current($host);
        die $error;
    }
    # The release is live by now, and stays so even if tidying up finds the disk full.
    my ($old_config, $new_config) = map { Release::config_hash($_) } $before, $revision;
    eval { History::prune($host, $old_config eq $new_config ? () : {revision => $before}) };
    eval { Changes::record($host, $new_config, $old_config, $request->{change}) } if $request->{change};
    return {stamp => Fence::stamp($host), copies => $copies};
}

# The request "keep" stores a release for the sake of its list of names, and makes nothing live.
sub keep ($host, $request) {
    Fence::check_token($host, $request);
    Layout::mend($host);
    Release::with_staged($host, files_in($host, $request), sub ($stage) { Release::store($host, $stage, $request->{revision}) });
    History::prune($host, {revision => $request->{revision}, for_names => 1});
    return {};
}
