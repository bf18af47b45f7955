# The kernel forwards ports by a table that the helper edgegateway-udp keeps. Without root, the helper runs through sudo.
# It runs in the background, one command at a time, so that no request about names has to wait for it.
package Udp;

my $HELPER = '/usr/local/sbin/edgegateway-udp';
my $UNIT = '/etc/systemd/system/edgegateway-udp.service';
my %ALLOWED_PORTS = map { $_ => "/etc/edgegateway-$_.ports" } qw(tcp udp);
my $STATE = '/var/lib/edgegateway-udp';
my $MOMENT = 0.03;

sub helper_command ($verb) {
    return (($> == 0 ? () : qw(sudo -n)), $HELPER, $verb);
}

sub installs_helper ($host) {
    return $> == 0 && $host->{is_system};
}

# The result is empty if there is no helper that this login may run. That of version 0.1 has no number in it.
sub helper_version ($host) {
    return '' if !$host->{is_system} || !-x $HELPER || $> != 0 && !-e $ALLOWED_PORTS{udp};
    return Files::slurp($HELPER) =~ /^my \$FORMAT = (\d+);/m ? $1 : 1;
}

sub loaded_forwards ($host) {
    return $host->{is_system} ? Files::slurp("$STATE/forwards") : '';
}

sub stored_forwards ($host) {
    return $host->stored('current/udp.forwards');
}

# The cache has the running "job", the "load" that the operator waits for, and the "facts" of the last check.
sub start_check ($host) {
    $host->cache->{checked_at} = time;
    return $host->cache->{job} = Command::start('/dev/null', 60, helper_command('check'));
}

# Waits a moment for the running job, and takes in its result. A load is followed by a check. Returns whether all is done.
sub settle ($host, $seconds) {
    my $cache = $host->cache;
    my $job = $cache->{job} // return 1;
    Command::poll($job, $seconds) or return 0;
    delete $cache->{job};
    if ($job->{is_load}) {
        start_check($host);
        return 0;
    }
    $cache->{is_intact} = $job->{output} =~ /^intact$/m;
    $cache->{facts} = $job->{ok} ? $job->{output} : $cache->{facts} // '';
    return 1;
}

sub start_check_if_due ($host) {
    my $is_forwarding = loaded_forwards($host) ne '';
    return if $host->cache->{job} || abs(time - ($host->cache->{checked_at} // 0)) < ($is_forwarding ? 10 : 30);
    return start_check($host) if $is_forwarding || (helper_version($host) || 0) > 1;
    return;
}

# Until the operator has the result of its load, it is told nothing new. So it goes on asking for that result.
sub helper_facts ($host) {
    my ($cache, $forwards) = ($host->cache, loaded_forwards($host));
    my $load = $cache->{load};
    delete $cache->{load} if settle($host, 0) && $load && ($load->{text} ne stored_forwards($host) || abs(time - $load->{asked_at}) > 5);
    return @{$cache->{observed}} if $cache->{load} && $cache->{observed};
    start_check_if_due($host);
    return (helper_facts => $cache->{facts} // '', udp_forwards => $forwards, udp_changed => $forwards ne '' && !($cache->{is_intact} // 1));
}

# Returns whether an observation would show something new.
sub has_news ($host) {
    return join("\0", helper_facts($host)) ne join "\0", @{$host->cache->{observed} // []};
}

# IPv4 is forwarded for each interface that says so. Proxmox's SDN leaves ip_forward itself at 0.
sub routes_v4 () {
    my $folder = '/proc/sys/net/ipv4/conf';
    return List::Util::any { !/^(lo|default)\z/ && Files::peek("$folder/$_/forwarding") eq "1\n" } Files::entries($folder);
}

sub facts ($host) {
    # Without the helper's facts, the first decision on a connection could give out a port that is taken.
    if (!$host->cache->{observed}) {
        start_check_if_due($host);
        Wait::up_to(10, sub { settle($host, $MOMENT) });
    }
    my @helper_facts = helper_facts($host);
    $host->cache->{observed} = \@helper_facts;
    my $version = helper_version($host);
    my @needed = ('nft', $> == 0 ? () : ('sudo', $version eq '1' ? 'conntrack' : ()));
    return (
        @helper_facts,
        (map { ("${_}_ports" => $> == 0 ? '1-65535' : $version ? Files::slurp($ALLOWED_PORTS{$_}) : '') } keys %ALLOWED_PORTS),
        helper_version  => $version,
        installs_helper => installs_helper($host),
        udp_sockets     => Sockets::lines(Sockets::udp_listeners()),
        udp_missing     => join(' ', grep { !Command::is_installed($_) } @needed),
        routes_v4       => routes_v4(),
        routes_v6       => Files::peek('/proc/sys/net/ipv6/conf/all/forwarding') eq "1\n",
    );
}

# On a host without root, the script of host-setup does this.
sub install_helper ($host, $request) {
    my %texts = ($HELPER => $request->{helper}, (map { $_ => "1-65535\n" } values %ALLOWED_PORTS), $host->{systemd} ? ($UNIT => $request->{unit}) : ());
    my @outdated = grep { Files::slurp($_) ne $texts{$_} } keys %texts;
    Files::replace($_, $texts{$_}) for @outdated;
    Files::make_executable($HELPER);
    return if !$host->{systemd} || !@outdated && -l '/etc/systemd/system/sysinit.target.wants/edgegateway-udp.service';
    Command::require_success(udp => 40, qw(systemctl enable edgegateway-udp));
    return Command::require_success(udp => 40, qw(systemctl try-restart --no-block edgegateway-udp));
}

# Returns the job, or nothing if there is neither something to load nor to take away.
sub start_load ($host, $path) {
    return if !$host->{is_system} || !-s $path && loaded_forwards($host) eq '';
    return Command::start(-s $path ? $path : '/dev/null', 60, helper_command('load'));
}

sub load ($host, $path) {
    my ($ok, $output) = Command::finish(start_load($host, $path) // return);
    return $ok || Failure::raise(udp => $output);
}

# A port that moves from HAProxy to the kernel is forwarded before its listener closes, so that no client is refused in between.
# If the load or the reload fails, the operator sees which forwards the kernel has, and loads the right ones.
sub take_over_from_haproxy ($host, $path) {
    my %is_bound = map { /(\d+)\z/ ? ($1 => 1) : () } Release::manifest_list($host->stored('current/manifest.json'), 'binds');
    my %is_loaded = map { $_ => 1 } split /^/, loaded_forwards($host);
    return if !grep { /^tcp (\d+) \d+ \S+$/ && $is_bound{$1} && !$is_loaded{$_} } split /^/, Files::slurp($path);
    Wait::up_to(5, sub { settle($host, $MOMENT) }) or return;
    return eval { load($host, $path) };
}

# The request "forward" loads the forwards of the current release. It answers "busy" until that is done, and is then repeated.
sub forward ($host, $request) {
    Fence::check_token($host, $request);
    Failure::raise('stale') if Release::current($host) ne $request->{revision};
    my ($cache, $text) = ($host->cache, stored_forwards($host));
    $cache->{load}{asked_at} = time if $cache->{load};
    settle($host, $MOMENT) or return {busy => 1};
    my $done = delete $cache->{load};
    return $done->{job}{ok} ? {} : Failure::raise(udp => $done->{job}{output}) if $done && $done->{text} eq $text;
    return {} if !$host->{is_system};
    install_helper($host, $request) if installs_helper($host);
    my $load = start_load($host, "$host->{home}/current/udp.forwards");
    $cache->{job} = $load ? {%{$load}, is_load => 1} : start_check($host);
    $cache->{load} = {job => $cache->{job}, text => $text, asked_at => time};
    return {busy => 1};
}

sub uninstall ($host) {
    Wait::up_to(60, sub { settle($host, $MOMENT) });
    load($host, '/dev/null');
    return if $> != 0;
    Command::run(20, qw(systemctl disable --now edgegateway-udp)) if -e $UNIT;
    return Files::remove($UNIT, $HELPER, values %ALLOWED_PORTS, $STATE);
}

# Calls the function for each forward, with its protocol and ports as a key, its sources, its line, and the line of its service
# without the sources. That last is empty for a forward in one line. The helper's package Input describes the lines.
sub each_forward ($text, $visit, $visit_servers = sub { }) {
    my ($service, $sources) = ('', '');
    for my $line (split /^/, $text) {
        if    ($line =~ /^servers /)                   { $visit_servers->($line) }
        elsif ($line =~ /^(service .*) (\S+)$/)        { ($service, $sources) = ($1, $2) }
        elsif ($line =~ /^((?:tcp|udp) \d+ \d+) /)     { $visit->("$1", $sources, $line, $service) }
        elsif ($line =~ /^((\d+ \d+) .*) (\S+)$/)      { $visit->("udp $2", "$3", "$1", '') }
    }
    return;
}

# Returns an older udp.forwards with these denied clients, and with the sources that each of its ports has today.
sub with_todays_access ($older, $today, @denied) {
    my ($forwards, $above, %sources) = ('', '');
    each_forward($today, sub ($key, $sources, @) { $sources{$key} = $sources });
    my $write = sub ($key, $former, $line, $service) {
        my $sources = $sources{$key} // $former;
        return $forwards .= "$line $sources\n" if !$service;
        my $wanted = "$service $sources\n";
        $forwards .= $wanted if $wanted ne $above;
        $above = $wanted;
        return $forwards .= $line;
    };
    each_forward($older, $write, sub ($line) { ($forwards, $above) = ($forwards . $line, '') });
    return $forwards && join '', $forwards, map { "deny $_\n" } @denied;
}
