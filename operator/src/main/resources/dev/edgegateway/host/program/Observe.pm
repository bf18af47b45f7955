# The requests that report what is on the host. None of them changes the content of a file.
package Observe;

sub config_kind ($host) {
    my $path = "$host->{config_dir}/haproxy.cfg";
    return 'linked' if Release::is_linked($host, 'haproxy.cfg');
    return 'missing' if !lstat $path;
    return $host->{is_system} && Debian::is_stock_config($path) ? 'stock' : 'other';
}

# A folder among HAProxy's arguments stands for the configs in it, and newer packages name one that is empty.
sub other_configs ($host, @arguments) {
    my @others = grep { $_ ne "$host->{config_dir}/haproxy.cfg" } Master::option_values('-f', @arguments);
    return grep { !-d || grep { /\.cfg$/ } Files::entries($_) } @others;
}

# Most backups only repeat a server with a laxer check. Those of the reserve are Nodes of their own.
sub is_reported ($server) {
    return !$server->{bck} || $server->{svname} =~ /:reserve$/;
}

# Describes the running HAProxy. This opens no connection to a listener, so it adds no line to the access log.
# The caller lists the host's listeners, so that a whole observation reads the kernel's tables for them only once.
sub haproxy_facts ($host, $listeners) {
    my $api = $host->{api};
    my ($master, @arguments) = Master::find($host);
    my @workers = Master::workers($master);
    my @stopped = grep { Process::is_stopped($_) } @workers;
    $api->give_up if @stopped;
    my $info = $api->info;
    my @frontends = $api->frontends;
    my @servers = $api->servers;
    my @binds = Release::manifest_list($host->stored('current/manifest.json'), 'binds');
    return (
        master        => $master,
        workers       => "@workers",
        stopped       => "@stopped",
        answered_by   => $info->{Pid},
        description   => $info->{description},
        version       => $info->{Version},
        other_configs => join(' ', other_configs($host, @arguments)),
        closed        => join(' ', RuntimeApi::closed_among(@frontends)),
        # These are the connections and requests that rules have refused since this worker started.
        refused       => List::Util::sum0(map { $_ || 0 } map { @{$_}{qw(dcon dses dreq)} } @frontends),
        listeners     => join('', Ports::report($host, [$master // (), @workers], $listeners, @binds)),
        # Each of these has a line with its address, its status, and the code and words of its last check.
        servers       => join('', map { join(',', @{$_}{qw(addr status check_status last_chk)}) . "\n" } grep { is_reported($_) } @servers),
        connections   => Connections::report($host, \@workers, @servers),
    );
}

sub address_summary () { return join ' ', Sockets::interface_addresses(), Sockets::deprecated_addresses() }

# The request "health" is the quick look that comes every few seconds.
sub health ($host, $) {
    my %facts = haproxy_facts($host, [Sockets::tcp_listeners()]);
    # A longer map is compared less often, by a second for each 64 KiB, so that the cost to the host stays the same.
    if (time - ($host->cache->{compared_at} // 0) >= (-s "$host->{home}/current/domains.map" || 0) >> 16) {
        $facts{lists_differ} = grep { Maps::differs($host, $_) } Maps::all_lists();
        $host->cache->{compared_at} = time;
    }
    $facts{lists_differ} = 1 if Udp::has_news($host);
    # A change of the host's addresses also calls for a whole look.
    $facts{lists_differ} ||= address_summary() ne ($host->cache->{addresses} // '');
    return \%facts;
}

# Identifies this folder on this running machine. A cloned machine has the same machine-id, but not the same boot id.
sub machine_id ($host) {
    my $folder = Cwd::abs_path($host->{config_dir}) // $host->{config_dir};
    return join ':', Files::peek('/proc/sys/kernel/random/boot_id') =~ s/\s+//r, (stat '/')[0, 1], $folder;
}

# The request "observe" reports everything.
sub observe ($host, $request) {
    my $home = $host->{home};
    my @listeners = Sockets::tcp_listeners();
    my %haproxy = haproxy_facts($host, \@listeners);
    my $stamp = Fence::stamp($host);
    my @stored = grep { -f } "$home/host.pl", map { "$home/current/$_" } Release::all_files();
    Layout::mend_modes($home) if grep { !-r } @stored;
    my %sums = Files::sha256(@stored);
    $host->cache->{compared_at} = time;
    $host->cache->{addresses} = address_summary();
    return {
        %haproxy,
        stamp       => $stamp,
        machine     => machine_id($host),
        root        => $> == 0,
        systemd     => $host->{systemd},
        installed   => -x $host->{haproxy},
        jail        => ConfigCheck::can_chroot($host),
        ipv6        => Files::peek('/proc/net/if_inet6') ne '',
        config_kind => config_kind($host),
        integrated  => Debian::is_integrated($host),
        writer      => Fence::token($host),
        revision    => Release::current($host),
        state       => $host->stored('state.json'),
        state_copy  => $host->stored('state.copy.json'),
        manifest    => $host->stored('current/manifest.json'),
        config      => $host->stored('current/haproxy.cfg'),
        tcp_sockets => Sockets::lines(@listeners, Ports::held_by_connections(\@listeners, split / /, $request->{binds} // '')),
        addresses   => join("\n", Sockets::interface_addresses()),
        deprecated  => join("\n", Sockets::deprecated_addresses()),
        Networks::facts(),
        Udp::facts($host),
        (map { ("sha256:$_" => $sums{$_}) } keys %sums),
        (map { ("linked:$_" => Release::is_linked($host, $_)) } Release::linked_files()),
        (map { ("differs:$_" => Maps::differs($host, $_)) } Maps::all_lists()),
    };
}

# The request "read" returns one file.
sub document ($host, $request) {
    my $document = $request->{document};
    return {text => $host->stored('current/domains.map')} if $document eq 'stored_map';
    return {text => Files::slurp(Original::path_of($host, 'haproxy.cfg'))} if $document eq 'original';
    my %names = (map => 'domains.map', allow_list => 'allow_domains.txt', config => 'haproxy.cfg');
    return {text => Files::slurp("$host->{config_dir}/$names{$document}")};
}
