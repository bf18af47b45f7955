# Ties our config into Debian's package and service, and unties it again.
package Debian;

my $COMMAND = '/usr/local/sbin/edgegateway-host';
my $LIB = '/var/lib/edgegateway';
my $DIVERTED = "$LIB/haproxy.cfg.debian";
my @DIVERT = (qw(dpkg-divert --local --no-rename --divert), $DIVERTED);

# These are all that is kept of the login's environment, and only apt gets them.
my %PROXIES = map { $_ => $ENV{$_} } grep { /^(https?|no)_proxy$/ } keys %ENV;

# This is the request "install".
sub install_haproxy ($, $) {
    local %ENV = (%ENV, %PROXIES, DEBIAN_FRONTEND => 'noninteractive');
    # An update fails on a Proxmox host with no subscription, and the install still works.
    Command::run(180, qw(apt-get -q update));
    Command::require_success(install => 400, qw(apt-get -qy -o DPkg::Lock::Timeout=60 -o Dpkg::Options::=--force-confold
        --no-install-recommends install haproxy));
    return {};
}

sub has_dpkg () { return -e '/var/lib/dpkg/status' }
sub is_diverted () { return scalar Files::slurp('/var/lib/dpkg/diversions') =~ m{^/etc/haproxy/haproxy\.cfg$}m }

# Returns whether a file is the config that came with the package.
sub is_stock_config ($path) {
    my ($shipped) = Command::output(10, qw(dpkg-query -W -f ${Conffiles} haproxy)) =~ m{^ /etc/haproxy/haproxy\.cfg (\w{32})}m;
    return $shipped && index(Command::output(10, 'md5sum', $path), $shipped) == 0;
}

sub is_integrated ($host) {
    return 0 if ConfigCheck::lacks_chroot($host);
    return 1 if !$host->{is_system} || $> != 0;
    my $enabled = !$host->{systemd} || -l '/etc/systemd/system/multi-user.target.wants/haproxy.service';
    return $enabled && -x $COMMAND && (is_diverted() || !has_dpkg()) ? 1 : 0;
}

# With the config diverted, an upgrade of the package neither asks about our link nor writes through it.
# dpkg would still ask about a diverted file that is edited or missing, but it skips one that is not a plain file.
sub divert ($host) {
    my $original = "$host->{original}/haproxy.cfg";
    Files::make_folders($LIB);
    is_stock_config($original) ? Files::copy($original, $DIVERTED) : Files::replace_link($DIVERTED, '/dev/null');
    Command::require_success(error => 20, @DIVERT, "$host->{config_dir}/haproxy.cfg");
    return;
}

# If the host had the package's own config before us, dpkg keeps a copy up to date. Returns its path, or nothing.
sub diverted_stock_config () {
    return -f $DIVERTED && is_stock_config($DIVERTED) ? $DIVERTED : ();
}

# After a new takeover, the config from before us may no longer be the package's.
sub forget_stock_config ($host) {
    Files::replace_link($DIVERTED, '/dev/null') if -f $DIVERTED && !is_stock_config("$host->{config_dir}/haproxy.cfg");
    return;
}

# This is the request "integrate". The most needed step comes first, as any of them may find its disk full or read-only.
sub integrate ($host, $request) {
    Fence::check_token($host, $request);
    ConfigCheck::make_chroot($host);
    return {} if !$host->{is_system};
    Command::require_success(error => 20, qw(systemctl enable haproxy)) if $host->{systemd};
    divert($host) if has_dpkg() && !is_diverted();
    Files::replace($COMMAND, $request->{command});
    Files::make_executable($COMMAND);
    return {};
}

sub undo_integration ($host) {
    Command::require_success(error => 20, @DIVERT, '--remove', "$host->{config_dir}/haproxy.cfg") if is_diverted();
    unlink $COMMAND, $DIVERTED, "$DIVERTED.dpkg-new";
    rmdir $LIB;
    return;
}
