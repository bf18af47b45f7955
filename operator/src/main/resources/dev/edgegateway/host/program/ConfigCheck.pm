# Finds out whether HAProxy would start with a config, before any running process is touched.
package ConfigCheck;

my $OLDEST_HAPROXY = '2.6';
my $CHROOT = '/var/lib/haproxy';

sub check_version ($host) {
    return if $host->cache->{version_is_fine};
    my ($version) = Command::output(10, $host->{haproxy}, '-v') =~ /version (\d+\.\d+)/ or return;
    my ($have, $need) = map { sprintf '%03d%03d', split /\./ } $version, $OLDEST_HAPROXY;
    $have ge $need or Failure::raise(too_old => "$version, and the oldest that works is $OLDEST_HAPROXY");
    $host->cache->{version_is_fine} = 1;
    return;
}

sub check ($host, $config) {
    # A config finds the maps that have no link through this variable.
    local $ENV{EDGEGATEWAY_RELEASE} = '.';
    my ($ok, $output) = Command::run(40, $host->{haproxy}, '-c', '-f', $config);
    if (!$ok) {
        delete $host->cache->{version_is_fine};
        check_version($host);
    }
    for my $folder (grep { $_ ne $CHROOT && !-d } chroots($config)) {
        Failure::raise(config => "[ALERT] the folder of chroot $folder does not exist");
    }
    my $folder = Files::folder_of($config);
    $ok or Failure::raise(config => $output =~ s{\Q$folder\E/}{}gr);
    return;
}

sub chroots ($config) {
    return Files::slurp($config) =~ m{^\s*chroot\s+(/[-\w./+]+)\s*$}mg;
}

# Returns whether a worker could be confined to Debian's folder for that, as the user haproxy.
sub can_chroot ($host) {
    return $> == 0 && ($host->{is_system} || -d $CHROOT) && defined getpwnam('haproxy') && defined getgrnam('haproxy');
}

# A worker that cannot enter its chroot ends, and takes the master with it.
sub lacks_chroot ($host) {
    return $> == 0 && !-d $CHROOT && List::Util::any { $_ eq $CHROOT } chroots("$host->{config_dir}/haproxy.cfg");
}

sub make_chroot ($host) {
    Files::make_folders($CHROOT) if lacks_chroot($host);
    return;
}
