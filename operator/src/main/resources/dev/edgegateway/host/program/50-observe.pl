
# What is on the host. Nothing here changes a file's content.

sub link_target { return 'edgegateway/current/' . shift }

sub is_linked {
    my ($name) = @_;
    return (readlink "$config_dir/$name" // '') eq link_target($name);
}

sub current_revision { return (readlink "$home/current" // '') =~ m{^releases/(\w[-\w]*)$} ? $1 : '' }

# Changes whenever anything that the operator decided on does. A request with an old stamp is refused, so that
# neither a hand edit, a rollback nor a second operator is overwritten unseen.
sub stamp {
    my $info = info();
    my @paths = ("$home/state.json", "$home/current/manifest.json", "$home/current/$DENIED", map { "$config_dir/$_" } @FILES);
    # The sum tells two edits within a second apart. A long file goes without, and its hash is compared at each resync.
    my @files = map { join ':', (stat)[1, 7, 9], (-s || 0) > 1 << 16 ? () : unpack '%32N*', slurp($_) . "\0\0\0" } @paths;
    return join ' ', current_revision(), (map { $_ // '' } @{$info}{qw(Pid description)}), @files;
}

sub config_kind {
    my $path = "$config_dir/haproxy.cfg";
    return 'linked' if is_linked('haproxy.cfg');
    return 'missing' if !lstat $path;
    return $is_system && is_stock($path) ? 'stock' : 'other';
}

sub stored_binds {
    my ($folder) = @_;
    return slurp("$folder/manifest.json") =~ /"binds"\s*:\s*\[((?:\s*"[^"]*",?)*)/ ? $1 =~ /"([^"]+)"/g : ();
}

# A folder among HAProxy's arguments stands for the configs in it, and newer packages name one that is empty.
sub other_configs {
    my @arguments = @_;
    my @configs = map { $arguments[$_ + 1] } grep { $arguments[$_] eq '-f' } 0 .. $#arguments - 1;
    return grep { $_ ne "$config_dir/haproxy.cfg" && (!-d || grep { /\.cfg$/ } entries($_)) } @configs;
}

# The running HAProxy. It opens no connection to a listener, so it adds no line to the access log.
sub haproxy {
    my ($master, @arguments) = master();
    my @workers = $master ? workers_of($master) : ();
    my @stopped = grep { stopped($_) } @workers;
    $mute ||= @stopped;
    my $info = info();
    my @frontends = frontends();
    my @servers = server_rows();
    return {
        master        => $master,
        workers       => "@workers",
        stopped       => "@stopped",
        answered_by   => $info->{Pid},
        description   => $info->{description},
        version       => $info->{Version},
        other_configs => join(' ', other_configs(@arguments)),
        closed        => join(' ', closed_among(@frontends)),
        refused       => refused_by(@frontends),
        listeners     => join('', map { "$_\n" } listener_report($master ? [$master, @workers] : [], stored_binds("$home/current"))),
        servers       => servers(@servers),
        connections   => connections(\@workers, @servers),
    };
}

my $compared_at = 0;

# A longer map is compared less often, by a second for each 64 KiB, so that the cost to the host stays the same.
sub health {
    my $report = haproxy();
    if (time - $compared_at >= (-s "$home/current/domains.map" || 0) >> 16) {
        $report->{lists_differ} = grep { list_differs($_) } @LISTS, $DENIED;
        $compared_at = time;
    }
    $report->{lists_differ} ||= udp_changed_lately();
    return $report;
}

# Tells this folder on this running machine from any other. A cloned machine has the same machine-id, but not this.
sub machine {
    return join ':', peek('/proc/sys/kernel/random/boot_id') =~ s/\s+//r, (stat '/')[0, 1], Cwd::abs_path($config_dir) // $config_dir;
}

sub observe {
    my $running = haproxy();
    my $stamp = stamp();
    my @stored = grep { -f } "$home/host.pl", map { "$home/current/$_" } @STORED;
    mend_modes($home) if grep { !-r } @stored;
    my %sums = @stored ? reverse run_or_fail(read => 20, 'sha256sum', @stored) =~ m{^(\w{64})  .*/(.+)$}mg : ();
    $compared_at = time;
    return {
        %{$running},
        stamp       => $stamp,
        machine     => machine(),
        root        => $> == 0,
        systemd     => $systemd,
        installed   => -x $haproxy,
        jail        => $> == 0 && ($is_system || -d $JAIL) && defined getpwnam('haproxy') && defined getgrnam('haproxy'),
        ipv6        => peek('/proc/net/if_inet6') ne '',
        config_kind => config_kind(),
        integrated  => integrated(),
        writer      => writer(),
        revision    => current_revision(),
        state       => slurp("$home/state.json"),
        state_copy  => slurp("$home/state.copy.json"),
        manifest    => slurp("$home/current/manifest.json"),
        config      => slurp("$home/current/haproxy.cfg"),
        tcp_sockets => join('', map { bind_text($_) . "\n" } listening()),
        udp_facts(),
        (map { ("sha256:$_" => $sums{$_}) } keys %sums),
        (map { ("linked:$_" => is_linked($_)) } @FILES),
        (map { ("differs:$_" => list_differs($_)) } @LISTS, $DENIED),
    };
}
