# The kernel forwards UDP, by a table that the helper edgegateway-udp keeps. Without root, the helper runs through sudo.
package Udp;

my $HELPER = '/usr/local/sbin/edgegateway-udp';
my $UNIT = '/etc/systemd/system/edgegateway-udp.service';
my $ALLOWED_PORTS = '/etc/edgegateway-udp.ports';
my $STATE = '/var/lib/edgegateway-udp';

sub helper_command ($verb) {
    return (($> == 0 ? () : qw(sudo -n)), $HELPER, $verb);
}

sub loaded_forwards ($host) {
    return $host->{is_system} ? Files::slurp("$STATE/forwards") : '';
}

# Returns whether someone has changed the kernel's table since the helper loaded it.
sub check_table ($host) {
    $host->cache->{checked_at} = time;
    return loaded_forwards($host) ne '' && Command::output(10, helper_command('check')) !~ /^intact$/m;
}

sub check_table_if_due ($host) {
    return abs(time - ($host->cache->{checked_at} // 0)) >= 10 && check_table($host);
}

sub facts ($host) {
    return (
        udp_sockets  => Sockets::lines(Sockets::udp_listeners()),
        udp_ports    => $> == 0 ? '1-65535' : -x $HELPER ? Files::slurp($ALLOWED_PORTS) : '',
        udp_missing  => join(' ', grep { !Command::is_installed($_) } qw(nft conntrack), $> == 0 ? () : 'sudo'),
        routes_v4    => Files::peek('/proc/sys/net/ipv4/ip_forward') eq "1\n",
        routes_v6    => Files::peek('/proc/sys/net/ipv6/conf/all/forwarding') eq "1\n",
        udp_forwards => loaded_forwards($host),
        udp_changed  => check_table($host),
    );
}

# On a host without root, the script of host-setup does this.
sub install_helper ($host, $request) {
    my %texts = ($HELPER => $request->{helper}, $ALLOWED_PORTS => "1-65535\n", $host->{systemd} ? ($UNIT => $request->{unit}) : ());
    Files::replace($_, $texts{$_}) for grep { Files::slurp($_) ne $texts{$_} } keys %texts;
    Files::make_executable($HELPER);
    return if !$host->{systemd} || -l '/etc/systemd/system/sysinit.target.wants/edgegateway-udp.service';
    return Command::require_success(udp => 40, qw(systemctl enable --now edgegateway-udp));
}

sub load ($host, $path) {
    return if !$host->{is_system} || !-s $path && loaded_forwards($host) eq '';
    my ($ok, $output) = Command::run_with_input(-s $path ? $path : '/dev/null', 60, helper_command('load'));
    return $ok || Failure::raise(udp => $output);
}

# The request "forward" loads the forwards of the current release.
sub forward ($host, $request) {
    Fence::check_token($host, $request);
    Failure::raise('stale') if Release::current($host) ne $request->{revision};
    install_helper($host, $request) if $> == 0 && $host->{is_system};
    load($host, "$host->{home}/current/udp.forwards");
    return {};
}

sub uninstall ($host) {
    load($host, '/dev/null');
    return if $> != 0;
    Command::run(20, qw(systemctl disable --now edgegateway-udp)) if -e $UNIT;
    return Files::remove($UNIT, $HELPER, $ALLOWED_PORTS, $STATE);
}

# Returns an older udp.forwards with these denied clients, and with the sources that each of its ports has today.
# A line is "PORT NODEPORT BALANCE TARGETS ADDRESSES SOURCES" or "deny RANGE".
sub with_todays_access ($older, $today, @denied) {
    my %sources = $today =~ /^(\d+ \d+) .* (\S+)$/mg;
    my $forwards = join '', $older =~ /^(\d.*\n)/mg;
    $forwards =~ s{^(\d+ \d+)( .* )(\S+)$}{$1 . $2 . ($sources{$1} // $3)}mge;
    return $forwards && join '', $forwards, map { "deny $_\n" } @denied;
}
