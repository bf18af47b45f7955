
# UDP. The kernel forwards it, by a table that the program edgegateway-udp keeps. Without root that runs through sudo.

my $UDP_HELPER = '/usr/local/sbin/edgegateway-udp';
my $UDP_UNIT = '/etc/systemd/system/edgegateway-udp.service';
my $UDP_PORTS = '/etc/edgegateway-udp.ports';
my $UDP_STATE = '/var/lib/edgegateway-udp';

sub udp_helper { return ($> == 0 ? () : qw(sudo -n)), $UDP_HELPER, @_ }

sub loaded_forwards { return $is_system ? slurp("$UDP_STATE/forwards") : '' }

my $udp_checked_at = 0;

sub udp_changed {
    $udp_checked_at = time;
    return loaded_forwards() ne '' && (run(10, udp_helper('check')))[1] !~ /^intact$/m;
}

sub udp_changed_lately { return abs(time - $udp_checked_at) >= 10 && udp_changed() }

# The sockets that wait for anyone's datagrams.
sub udp_sockets {
    my @found = map { peek("/proc/net/$_") =~ /: (\w+:\w+) \S+ 07 /g } qw(udp udp6);
    return map { /(\w+):(\w+)/; +{address => pack('L*', map { hex } unpack '(A8)*', $1), port => hex $2} } @found;
}

sub is_on_path {
    my ($name) = @_;
    return grep { -x "$_/$name" } split /:/, $ENV{PATH};
}

sub udp_facts {
    return (
        udp_sockets  => join('', map { bind_text($_) . "\n" } udp_sockets()),
        udp_ports    => $> == 0 ? '1-65535' : -x $UDP_HELPER ? slurp($UDP_PORTS) : '',
        udp_missing  => join(' ', grep { !is_on_path($_) } qw(nft conntrack), $> == 0 ? () : 'sudo'),
        routes_v4    => peek('/proc/sys/net/ipv4/ip_forward') eq "1\n",
        routes_v6    => peek('/proc/sys/net/ipv6/conf/all/forwarding') eq "1\n",
        udp_forwards => loaded_forwards(),
        udp_changed  => udp_changed(),
    );
}

# Without root this is the work of host-setup.
sub install_udp_helper {
    my ($request) = @_;
    my %texts = ($UDP_HELPER => $request->{helper}, $UDP_PORTS => "1-65535\n", $systemd ? ($UDP_UNIT => $request->{unit}) : ());
    replace_file($_, $texts{$_}) for grep { slurp($_) ne $texts{$_} } keys %texts;
    written(chmod(0755, $UDP_HELPER), $UDP_HELPER);
    return if !$systemd || -l '/etc/systemd/system/sysinit.target.wants/edgegateway-udp.service';
    return run_or_fail(udp => 40, qw(systemctl enable --now edgegateway-udp));
}

sub load_forwards {
    my ($path) = @_;
    return if !$is_system || !-s $path && loaded_forwards() eq '';
    my ($ok, $output) = run_on(-s $path ? $path : '/dev/null', 60, udp_helper('load'));
    return $ok || fail(udp => $output);
}

sub forward {
    my ($request) = @_;
    check_writer($request);
    fail('stale') if current_revision() ne $request->{revision};
    install_udp_helper($request) if $> == 0 && $is_system;
    load_forwards("$home/current/udp.forwards");
    return {};
}

sub withdraw_udp {
    load_forwards('/dev/null');
    return if $> != 0;
    run(20, qw(systemctl disable --now edgegateway-udp)) if -e $UDP_UNIT;
    remove_tree($UDP_UNIT, $UDP_HELPER, $UDP_PORTS, $UDP_STATE);
    return;
}
