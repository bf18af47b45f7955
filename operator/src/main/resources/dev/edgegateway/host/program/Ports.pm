# Finds out who listens on the ports of a release, and whether new ones can be bound.
# A "family" is the pids of our HAProxy: its master and its workers.
package Ports;

# A login may usually open 1,024 files.
my $MOST_RESERVED = 800;

# Sets "ours" on each socket, and "pid" on another program's where that can be seen.
# A search through all processes is slow on a hypervisor, so a holder is remembered for as long as it lives.
sub find_holders ($host, $family, @sockets) {
    my $holder_of = $host->cache;
    my $search = sub ($wanted, @pids) { %{$holder_of} = (%{$holder_of}, Process::holders($wanted, @pids)) };
    my %in_family = map { $_ => 1 } @{$family};
    my @unknown = grep { my $pid = $holder_of->{$_->{inode}}; !$pid || !Process::is_alive($pid) } @sockets;
    delete @{$holder_of}{map { $_->{inode} } @unknown};
    $search->(\@unknown, reverse @{$family});

    # If HAProxy's open files are hidden, a socket of its user counts as its own, unless a visible process holds it.
    my $hidden = grep { Process::is_hidden($_) } @{$family};
    my $presumed_ours = sub ($socket) { $hidden && $socket->{uid} == $> };
    my %sharers;
    $sharers{Sockets::text($_)}++ for @sockets;
    @unknown = grep { !$holder_of->{$_->{inode}} && (!$presumed_ours->($_) || $sharers{Sockets::text($_)} > 1) } @unknown;
    $search->(\@unknown, Process::all()) if @unknown;

    for my $socket (@sockets) {
        my $pid = $holder_of->{$socket->{inode}};
        $socket->{ours} = $pid ? $in_family{$pid} : $presumed_ours->($socket);
        $socket->{pid} = $socket->{ours} ? undef : $pid // other_haproxy($socket->{uid}, \%in_family);
    }
    return @sockets;
}

# Another HAProxy of the same user is the best guess at who holds a socket whose holder is hidden.
sub other_haproxy ($uid, $in_family) {
    return if $> == 0;
    return List::Util::first { !$in_family->{$_} && Files::peek("/proc/$_/status") =~ /^Name:\s*haproxy$ .* ^Uid:\s*$uid\s/msx } Process::all();
}

# Returns a line for each socket that gets connections meant for these binds: its address, and then "ours", a pid or
# "unknown". With no binds it lists the family's own sockets, which an adoption must not close.
sub report ($host, $family, $listeners, @binds) {
    my @sockets = @{$listeners};
    if (!@binds) {
        my %held = Process::holders(\@sockets, @{$family});
        return map { Sockets::text($_) . " ours\n" } grep { $held{$_->{inode}} } @sockets;
    }
    my %addresses;
    push @{$addresses{$_->{port}}}, $_->{address} for map { Sockets::parse($_) } @binds;
    @sockets = grep { my $socket = $_; grep { Sockets::overlap($_, $socket->{address}) } @{$addresses{$socket->{port}} // []} } @sockets;
    return map { Sockets::text($_) . ' ' . ($_->{ours} ? 'ours' : $_->{pid} // 'unknown') . "\n" } find_holders($host, $family, @sockets);
}

# Returns whether an IPv6 socket takes the connections of an IPv4 bind. A socket on [::] does, unless it is for IPv6
# only, which shows in an IPv4 socket on the same port.
sub takes_ipv4 ($socket, $bind, @on_port) {
    return 0 if !Sockets::is_v6($socket->{address}) || Sockets::is_v6($bind->{address});
    return !grep { !Sockets::is_v6($_->{address}) } @on_port if Sockets::is_wildcard($socket->{address});
    my ($mapped) = $socket->{address} =~ /^\0{10}\xff\xff(.{4})/s or return 0;
    return Sockets::overlap($mapped, $bind->{address});
}

# Returns the binds that HAProxy makes whether the host has their address or not.
sub transparent_binds ($config) {
    return map { Sockets::parse($_) } map { split /,/ } $config =~ /^\s*bind[ \t]+(\S+)[^#\n]*[ \t]transparent\b/mg;
}

# In a new config, a missing address counts as a typing error unless it is one of the floating addresses.
sub check_new_config ($host, $config, $binds, $floating) {
    my %floats = map { $_->{address} => 1 } map { Sockets::parse("$_:0") } @{$floating};
    return check($host, $binds, grep { $floats{$_->{address}} } transparent_binds($config));
}

# The folder is relative to ours.
sub check_stored_release ($host, $folder) {
    my @binds = Release::manifest_list($host->stored("$folder/manifest.json"), 'binds');
    return check($host, \@binds, transparent_binds($host->stored("$folder/haproxy.cfg")));
}

sub by_port (@sockets) {
    my %listeners;
    push @{$listeners{$_->{port}}}, $_ for @sockets;
    return %listeners;
}

sub listeners_in_the_way ($bind, @on_port) {
    return grep { Sockets::overlap($_->{address}, $bind->{address}) || takes_ipv4($_, $bind, @on_port) } @on_port;
}

# Returns whether an outgoing connection has the port of a bind on which nothing listens.
sub is_source_of_connection ($bind) {
    return 0 if Sockets::try_bind($bind->{address}, $bind->{port}, 1);
    return $!{EADDRINUSE} if !$!{EACCES};
    # Without root a low port cannot be tried. Only root's connections, such as those of NFS, start from one.
    my (undef, @sockets) = Sockets::tcp_outgoing();
    return List::Util::any { $_->{port} == $bind->{port} && $_->{uid} != $> } @sockets;
}

# Returns those of the binds that outgoing connections stand in the way of. No list of listeners shows them.
sub held_by_connections ($listeners, @texts) {
    my %listeners = by_port(@{$listeners});
    my @binds = map { Sockets::parse($_) } @texts;
    # A Service makes way for a program on loopback by taking each of the host's other addresses.
    for my $port (List::Util::uniq(map { $_->{port} } grep { Sockets::is_wildcard($_->{address}) } @binds)) {
        my @on_port = @{$listeners{$port} // next};
        next if grep { Sockets::is_wildcard($_->{address}) } @on_port;
        push @binds, map { Sockets::parse("$_:$port") } Sockets::interface_addresses();
    }
    return grep { !listeners_in_the_way($_, @{$listeners{$_->{port}} // []}) && is_source_of_connection($_) } @binds;
}

# A reload onto a port in use closes the working ports for 2 s, or silently shares the port with another HAProxy.
# Returns sockets on the free ports. While the caller keeps them, HAProxy can bind there and no connection can start there.
sub check ($host, $binds, @address_may_be_missing) {
    my %may_be_missing = map { Sockets::text($_) => 1 } @address_may_be_missing;
    my ($master) = Master::find($host);
    my $family = [$master // (), Master::workers($master)];
    my %listeners = by_port(Sockets::tcp_listeners());
    my @reserved;
    for my $bind (map { Sockets::parse($_) } @{$binds}) {
        my $text = Sockets::text($bind);
        Sockets::try_bind($bind->{address}, 0, $may_be_missing{$text}) or Failure::raise(address => $text);
        if (my $socket = Sockets::try_bind($bind->{address}, $bind->{port}, $may_be_missing{$text})) {
            push @reserved, $socket if @reserved < $MOST_RESERVED;
            next;
        }
        my @in_the_way = listeners_in_the_way($bind, @{$listeners{$bind->{port}} // []});
        Failure::raise(source_port => $text) if !@in_the_way && is_source_of_connection($bind);
        my ($other) = grep { !$_->{ours} } find_holders($host, $family, @in_the_way);
        Failure::raise(port => $text . ($other->{pid} ? " (process $other->{pid})" : '')) if $other;
    }
    return @reserved;
}
