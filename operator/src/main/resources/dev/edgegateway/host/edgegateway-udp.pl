#!/usr/bin/perl
# Forwards UDP ports of this host for edgegateway, in the nftables table of that name. It runs as root for a caller that
# may not be root, so it takes only ports and addresses, and only the ports that root has listed in $PORTS.
#   load    Replaces the forwards with those on stdin. With none, the table goes.
#   check   Prints "intact" if the table is still right, and else "changed".
#   boot    Loads the last forwards again.
# A line is "deny CIDR", or "PORT TARGET_PORT sticky|spread TARGETS ADDRESSES SOURCES". The last three have commas
# between their items, and the last two may be "any".
use strict;
use warnings;

use Fcntl qw(:flock);
use IO::Handle;
use IO::Select;
use List::Util qw(any uniq);
use Socket qw(:DEFAULT inet_ntop inet_pton pack_sockaddr_in6 unpack_sockaddr_in6);

my $PORTS = '/etc/edgegateway-udp.ports';
my $STATE = '/var/lib/edgegateway-udp';
my $RUN = '/run/edgegateway-udp';
my $TABLE = 'inet edgegateway';
my $PROBE_MARK = 0x0ed6_e000;
# No router passes these addresses on, so an answer to a probe that takes another way is lost.
my $PROBE_RULES = "meta mark $PROBE_MARK meta nfproto ipv4 snat ip to 192.0.0.8; meta mark $PROBE_MARK meta nfproto ipv6 snat ip6 to 100::1";
my $PROBE_CHAIN = "chain probes { type nat hook postrouting priority 94; $PROBE_RULES; }";

sub slurp {
    open my $file, '<', shift or return '';
    local $/ = undef;
    return readline($file) // '';
}

sub stage {
    my ($path, $text) = @_;
    open my $file, '>', "$path.new" or die "$path: $!\n";
    print {$file} $text and $file->flush and $file->sync and close $file or die "$path: $!\n";
    return sub { rename "$path.new", $path or die "$path: $!\n" };
}

sub store { return stage(@_)->() }

sub output_of {
    my @command = @_;
    my $pid = open(my $output, '-|') // die "fork: $!\n";
    if (!$pid) {
        open STDERR, '>', '/dev/null' and exec @command;
        exit 127;
    }
    my @lines = readline $output;
    close $output;
    return @lines;
}

sub nft {
    open my $input, '|-', qw(nft -f -) or die "nft: $!\n";
    print {$input} @_;
    return close($input) || die "nft refused the rules\n";
}

sub listing { return join '', output_of(qw(nft --stateless list table), split / /, $TABLE) }

# Input. Each address is parsed and written anew, so none of the caller's text reaches nft.

sub family { return shift =~ /:/ ? 'ip6' : 'ip' }

sub of_family {
    my ($family, @addresses) = @_;
    return grep { family($_) eq $family } @addresses;
}

sub packed {
    my ($text) = @_;
    return inet_pton($text =~ /:/ ? AF_INET6 : AF_INET, $text) // die "an address does not parse\n";
}

sub address {
    my $packed = packed(shift);
    return inet_ntop(length $packed == 4 ? AF_INET : AF_INET6, $packed);
}

sub cidr {
    my ($network, $prefix) = shift =~ m{^([^/]+)/(\d{1,3})\z}a or die "a range does not parse\n";
    $prefix <= 8 * length packed($network) or die "a range's prefix is too long\n";
    return address($network) . '/' . ($prefix + 0);
}

sub is_loopback { return shift =~ /^(127\.|::1\z)/ }

sub target {
    my $address = address(shift);
    die "$address cannot be a target\n" if $address =~ /^(127\.|0\.|2(2[4-9]|[3-5]\d)\.|::|ff\w\w:)/;
    return $address;
}

sub items {
    my ($word, $parser) = @_;
    return [$word eq 'any' ? () : uniq map { $parser->($_) } split /,/, $word, -1];
}

sub is_allowed {
    my ($port, $ranges) = @_;
    return any { /^(\d+)(?:-(\d+))?\z/a && $1 <= $port && $port <= ($2 // $1) } @{$ranges};
}

# With $lenient, a port that root has taken back since is left out instead of refused.
sub parse {
    my ($text, $lenient) = @_;
    my @ranges = split /[\s,]+/, slurp($PORTS);
    my (%forwards, @denied, $accepted);
    for my $line (split /\n/, $text) {
        if ($line =~ m{^deny ([\da-f.:/]+)\z}a) {
            push @denied, cidr("$1");
        }
        else {
            my ($port, $to, $mode, $targets, $addresses, $sources) =
                $line =~ m{^([1-9]\d{0,4}) ([1-9]\d{0,4}) (sticky|spread) ([\da-f.:,]+) (any|[\da-f.:,]+) (any|[\da-f.:,/]+)\z}a
                or die "a line is neither a forward nor a denial\n";
            die "a port is above 65535\n" if $port > 65_535 || $to > 65_535;
            if (!is_allowed($port, \@ranges)) {
                $lenient ? next : die "UDP port $port is not among those in $PORTS\n";
            }
            die "UDP port $port is there twice\n" if $forwards{$port};
            $forwards{$port} = {port => $port, to => $to, sticky => $mode eq 'sticky', targets => items($targets, \&target),
                addresses => items($addresses, \&address), sources => items($sources, \&cidr)};
        }
        $accepted .= "$line\n";
    }
    return {forwards => \%forwards, denied => \@denied, text => $accepted // ''};
}

sub forwards_of {
    my $forwards = shift->{forwards};
    return @{$forwards}{sort { $a <=> $b } keys %{$forwards}};
}

# Routes. A client's address can stay in its packets only if the target's answer comes back through this host.

sub socket_address {
    my ($address, $port) = @_;
    return $address =~ /:/ ? (AF_INET6, pack_sockaddr_in6($port, packed($address))) : (AF_INET, pack_sockaddr_in($port, packed($address)));
}

sub knock {
    my ($address, $port, $mark) = @_;
    my ($family, $to) = socket_address($address, $port);
    socket my $socket, $family, SOCK_STREAM, 0 or return;
    my $so_mark = 36;
    setsockopt $socket, SOL_SOCKET, $so_mark, pack 'I', $mark or return;
    $socket->blocking(0);
    return connect($socket, $to) || $!{EINPROGRESS} ? {socket => $socket, address => $address, marked => $mark} : ();
}

sub was_answered {
    local $! = unpack 'i', getsockopt(shift->{socket}, SOL_SOCKET, SO_ERROR);
    return !$! || $!{ECONNREFUSED};
}

# Knocks on each target over TCP, plainly and from a foreign address. A refusal is as good an answer as a welcome.
# Gives 1 for a target that answers both, 0 for one that answers only plainly, and nothing for one that is silent.
sub probe {
    my %port_of = map { my $to = $_->{to}; map { $_ => $to } @{$_->{targets}} } forwards_of(shift);
    my @open = map { my $address = $_; map { knock($address, $port_of{$address}, $_) } 0, $PROBE_MARK } keys %port_of;
    my ($last, %routed) = (25);
    # Each round is 20 ms. Once all have answered plainly, the others get as long again, and a little more.
    for (my $round = 0; @open && $round < $last; $round++) {
        IO::Select->select(undef, undef, undef, $round ? 0.02 : 0.002);
        my %done = map { $_ => 1 } IO::Select->new(map { $_->{socket} } @open)->can_write(0);
        $routed{$_->{address}} ||= $_->{marked} ? 1 : 0 for grep { $done{$_->{socket}} && was_answered($_) } @open;
        @open = grep { !$done{$_->{socket}} } @open;
        $last = List::Util::min($last, 2 * $round + 3) if !any { !$_->{marked} } @open;
    }
    return %routed;
}

sub stored_routes {
    my $text = slurp("$STATE/routes");
    return {routed => {map { $_ => 1 } $text =~ /^routed (\S+)$/mg}, links => [$text =~ /^link (\S+)$/mg]};
}

sub routes_text {
    my ($routes) = @_;
    return join '', (map { "routed $_\n" } sort grep { $routes->{routed}{$_} } keys %{$routes->{routed}}), map { "link $_\n" } @{$routes->{links}};
}

# A silent target keeps what was known of it.
sub fresh_routes {
    my ($wanted) = @_;
    my %routed = (%{stored_routes()->{routed}}, probe($wanted));
    my @links = (slurp('/proc/net/route') =~ /^([-\w.]+)\t[\dA-F]{8}\t/mg, slurp('/proc/net/ipv6_route') =~ /^(?!fe80|ff).* ([-\w.]+)$/mg);
    store("$RUN/probed", '');
    return {routed => {map { $_ => $routed{$_} } map { @{$_->{targets}} } forwards_of($wanted)}, links => [sort +uniq grep { $_ ne 'lo' } @links]};
}

# Rules.

sub set { return '{ ' . join(', ', @_) . ' }' }

sub arrival_rules {
    my ($forward, $family) = @_;
    my ($targets, $addresses, $sources) = map { [of_family($family, @{$forward->{$_}})] } qw(targets addresses sources);
    return if !@{$targets} || @{$forward->{addresses}} && !@{$addresses};
    my $ours = @{$addresses} ? "$family daddr " . set(@{$addresses}) : 'meta nfproto ipv' . ($family eq 'ip' ? 4 : 6);
    my $key = "$family saddr" . ($forward->{sticky} ? '' : ' . udp sport');
    my $choices = set(map { "$_ : $targets->[$_] . $forward->{to}" } 0 .. $#{$targets});
    return (
        "$ours $family saddr \@denied_$family drop",
        @{$forward->{sources}} ? $ours . (@{$sources} ? " $family saddr != " . set(@{$sources}) : '') . ' drop' : (),
        "$ours meta l4proto udp dnat $family to jhash $key mod " . @{$targets} . " seed 0x1 map $choices");
}

sub departure_rules {
    my ($forward, $family, $routed) = @_;
    my @targets = of_family($family, @{$forward->{targets}}) or return;
    my @routed = grep { $routed->{$_} } @targets;
    my $to = "udp dport $forward->{to} $family daddr";
    return (@routed ? "$to " . set(@routed) . ' jump keep_source' : (), "$to " . set(@targets) . ' masquerade');
}

sub chain {
    my ($name, @rules) = @_;
    return "chain $name {\n", (map { "$_\n" } @rules), "}\n";
}

sub rules {
    my ($wanted, $routes) = @_;
    my @forwards = forwards_of($wanted) or return;
    my $by_port = sub { my ($name) = @_; 'vmap ' . set(map { "$_->{port} : jump ${name}_$_->{port}" } @forwards) };
    my @sets = map {
        my @ranges = of_family($_, @{$wanted->{denied}});
        "set denied_$_ { type ipv" . ($_ eq 'ip' ? 4 : 6) . '_addr; flags interval; auto-merge; ' . (@ranges ? 'elements = ' . set(@ranges) . '; ' : '') . "}\n";
    } qw(ip ip6);
    return "table $TABLE {\n", @sets, "$PROBE_CHAIN\n",
        # A client on the target's own link would get its answer directly, from an address that it did not ask.
        chain(keep_source => map { qq{oifname "$_" iifname != "$_" meta iif != 0 accept} } @{$routes->{links}}),
        (map {
            my $forward = $_;
            chain("arrive_$forward->{port}", map { arrival_rules($forward, $_) } qw(ip ip6)),
                chain("depart_$forward->{port}", map { departure_rules($forward, $_, $routes->{routed}) } qw(ip ip6));
        } @forwards),
        # What the host merely routes is not ours, whatever its port.
        chain(arrive => 'ip daddr 127.0.0.0/8 return', 'ip6 daddr ::1 return', 'fib daddr type local udp dport ' . $by_port->('arrive')),
        chain(prerouting => 'type nat hook prerouting priority -105;', 'meta l4proto udp jump arrive'),
        chain(output => 'type nat hook output priority -105;', 'meta l4proto udp jump arrive'),
        chain(postrouting => 'type nat hook postrouting priority 95;', 'meta l4proto udp ct status dnat ct original proto-dst ' . $by_port->('depart')),
        "}\n";
}

# Flows. The kernel applies the rules only to a flow's first packet, so one that they no longer allow must be forgotten.

sub is_local {
    my ($address) = @_;
    my ($family, $to) = socket_address($address, 9);
    socket my $socket, $family, SOCK_DGRAM, 0 or return;
    # Connecting only looks the route up, and the route to one's own address starts there.
    connect $socket, $to or return;
    return (($family == AF_INET ? unpack_sockaddr_in(getsockname $socket) : unpack_sockaddr_in6(getsockname $socket))[1]) eq packed($address);
}

sub within {
    my ($address, @ranges) = @_;
    my $bits = unpack 'B*', packed($address);
    return any { my ($network, $prefix) = split m{/}; index($bits, substr unpack('B*', packed($network)), 0, $prefix) == 0 } of_family(family($address), @ranges);
}

sub forget_flows {
    my ($wanted, $before) = @_;
    my (%local, %stale);
    for (map { output_of(qw(conntrack -L -p udp -f), $_) } qw(ipv4 ipv6)) {
        my ($client, $asked, $port, $target, $to) = /src=(\S+) dst=(\S+) sport=\d+ dport=(\d+) .*?src=(\S+) dst=\S+ sport=(\d+)/ or next;
        my $forward = $wanted->{forwards}{$port};
        next if !$forward && !$before->{$port} || is_loopback($asked) || !($local{$asked} //= is_local($asked) || 0);
        my $flows = "--orig-dst $asked --orig-port-dst $port --reply-src $target --reply-port-src $to";
        if (!$forward || @{$forward->{addresses}} && !any { $_ eq $asked } @{$forward->{addresses}}) {
            $stale{$flows} = 1 if $target ne $asked;
        }
        elsif ($to != $forward->{to} || !any { $_ eq $target } @{$forward->{targets}}) {
            $stale{$flows} = 1;
        }
        elsif (within($client, @{$wanted->{denied}}) || @{$forward->{sources}} && !within($client, @{$forward->{sources}})) {
            $stale{"--orig-src $client $flows"} = 1;
        }
    }
    output_of(qw(conntrack -D -p udp), split / /) for keys %stale;
    return;
}

# Commands.

sub load {
    my ($wanted, $may_probe) = @_;
    my %before = map { $_ => 1 } slurp("$STATE/forwards") =~ /^(\d+) /mg;
    my $routes = stored_routes();
    if ($may_probe && forwards_of($wanted)) {
        nft("table $TABLE {\n$PROBE_CHAIN\n}\n") if listing() !~ /snat ip to/;
        $routes = fresh_routes($wanted);
    }
    # What a reboot needs is written first, so that a full disk changes nothing.
    my @commits = (stage("$STATE/routes", routes_text($routes)), stage("$STATE/forwards", $wanted->{text}));
    unlink "$RUN/listing";
    nft("add table $TABLE\ndelete table $TABLE\n", rules($wanted, $routes));
    forget_flows($wanted, \%before);
    $_->() for @commits;
    open my $folder, '<', $STATE or die "$STATE: $!\n";
    $folder->sync;
    close $folder;
    return store("$RUN/listing", listing());
}

# Once a minute it also sees whether the Nodes' routes are still what the table was made for.
sub is_intact {
    my $wanted = parse(slurp("$STATE/forwards"), 1);
    return 0 if !-e "$RUN/listing" || listing() ne slurp("$RUN/listing");
    return 1 if !forwards_of($wanted) || abs(time - ((stat "$RUN/probed")[9] // 0)) < 60;
    return 1 if routes_text(fresh_routes($wanted)) eq slurp("$STATE/routes");
    unlink "$RUN/listing";
    return 0;
}

sub main {
    my ($command, @more) = @_;
    die "usage: edgegateway-udp load|check|boot\n" if @more || ($command // '') !~ /^(load|check|boot)\z/;
    my ($limit, $input) = (8 << 20, '');
    if ($command eq 'load') {
        (read(STDIN, $input, $limit + 1) // die "stdin: $!\n") <= $limit or die "the input is too long\n";
    }
    -d or mkdir or die "$_: $!\n" for $STATE, $RUN;
    # The lock is root's alone, so that no other user can hold it.
    sysopen my $lock, "$RUN/lock", Fcntl::O_WRONLY() | Fcntl::O_CREAT(), oct 600 or die "$RUN/lock: $!\n";
    flock $lock, LOCK_EX or die "$RUN/lock: $!\n";
    return print is_intact() ? "intact\n" : "changed\n" if $command eq 'check';
    return $command eq 'load' ? load(parse($input), 1) : load(parse(slurp("$STATE/forwards"), 1), 0);
}

local %ENV = (PATH => '/usr/sbin:/usr/bin:/sbin:/bin', LC_ALL => 'C');
local $SIG{PIPE} = 'IGNORE';
umask 022;
exit 0 if eval { main(@ARGV); 1 };
print {*STDERR} "edgegateway-udp: $@";
exit 1;
