
# The package, the service, and handing the host back.

my $COMMAND = '/usr/local/sbin/edgegateway-host';
my $LIB = '/var/lib/edgegateway';
my $DIVERTED = "$LIB/haproxy.cfg.debian";

sub install {
    local %ENV = (%ENV, %PROXIES, DEBIAN_FRONTEND => 'noninteractive');
    # An update fails on a Proxmox host with no subscription, and the install still works.
    run(180, qw(apt-get -q update));
    run_or_fail(install => 400, qw(apt-get -qy -o DPkg::Lock::Timeout=60 -o Dpkg::Options::=--force-confold
        --no-install-recommends install haproxy));
    return {};
}

sub has_dpkg { return -e '/var/lib/dpkg/status' }

sub diverted { return slurp('/var/lib/dpkg/diversions') =~ m{^/etc/haproxy/haproxy\.cfg$}m ? 1 : 0 }

sub integrated {
    return 0 if lacks_jail();
    return 1 if !$is_system || $> != 0;
    my $enabled = !$systemd || -l '/etc/systemd/system/multi-user.target.wants/haproxy.service';
    return $enabled && -x $COMMAND && (diverted() || !has_dpkg()) ? 1 : 0;
}

sub is_stock {
    my ($path) = @_;
    my (undef, $shipped) = run(10, qw(dpkg-query -W -f ${Conffiles} haproxy));
    my (undef, $actual) = run(10, 'md5sum', $path);
    return $shipped =~ m{^ /etc/haproxy/haproxy\.cfg (\w{32})}m && index($actual, $1) == 0;
}

# With the config diverted, an upgrade of the package neither asks about our link nor writes through it.
# It would still ask about a diverted file that is edited or missing, but it skips one that is no plain file.
sub divert {
    my $config = "$original/haproxy.cfg";
    make_folders($LIB);
    is_stock($config) ? copy_file($config, $DIVERTED) : replace_link($DIVERTED, '/dev/null');
    run_or_fail(error => 20, qw(dpkg-divert --local --no-rename --divert), $DIVERTED, "$config_dir/haproxy.cfg");
    return;
}

# A diverted plain file says that the original was the package's own config. After a new takeover that may not hold.
sub forget_stock {
    replace_link($DIVERTED, '/dev/null') if -f $DIVERTED && !is_stock("$config_dir/haproxy.cfg");
    return;
}

# What Restore puts back. If that was the package's own config, dpkg has kept the diverted file up to date since.
sub original_of {
    my ($name) = @_;
    my $path = "$original/$name";
    return $name eq 'haproxy.cfg' && $is_system && -f $path && -f $DIVERTED && is_stock($DIVERTED) ? $DIVERTED : $path;
}

# The most needed step comes first, as any of them may find its disk full or read-only.
sub integrate {
    my ($request) = @_;
    check_writer($request);
    make_jail() if lacks_jail();
    return {} if !$is_system;
    run_or_fail(error => 20, qw(systemctl enable haproxy)) if $systemd;
    divert() if has_dpkg() && !diverted();
    replace_file($COMMAND, $request->{command});
    written(chmod(0755, $COMMAND), $COMMAND);
    return {};
}

sub withdraw {
    if (diverted()) {
        run_or_fail(error => 20, qw(dpkg-divert --local --no-rename --remove --divert), $DIVERTED, "$config_dir/haproxy.cfg");
    }
    unlink $COMMAND, $DIVERTED, "$DIVERTED.dpkg-new";
    rmdir $LIB;
    return;
}

sub restore {
    my ($request) = @_;
    check_writer($request);
    fail('stale') if $request->{stamp} ne stamp();
    check_binds([], split / /, $request->{binds});
    or_switch_back(sub {
        for my $name (grep { -f "$original/$_" } @FILES) {
            # It may name its lists by their full paths, so it can be checked only once they are back.
            check_config(original_of($name)) if $name eq 'haproxy.cfg';
            copy_file(original_of($name), remember("$config_dir/$name"));
        }
        activate(undef);
    });
    unlink map { "$config_dir/$_" } grep { is_linked($_) } @LISTS;
    if ($is_system) {
        withdraw_udp();
        withdraw();
    }
    rename "$home/edits", "$original/edits-" . timestamp();
    remove_tree("$original/$_") for all_but_newest(grep { /^edits-/ } entries($original));
    # This goes last: while it names an owner, a Restore that was cut short is tried again.
    remove_tree($home);
    return {};
}
