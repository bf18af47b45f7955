#!/bin/sh
# usage: host-survey.sh SSH_CONNECTION [NODE_ADDRESS...]
# Prints what edgegateway init needs to know of this host, a fact on each line. It changes nothing, and sends no packet.
set -eu
cd /
PATH=/usr/sbin:/usr/bin:/sbin:/bin
export LC_ALL=C
etc=/etc/haproxy
home=$etc/edgegateway
keys=/var/lib/edgegateway/.ssh/authorized_keys

echo "hostname $(uname -n)"
echo "login $(echo "$1" | cut -d' ' -f3,4)"
shift
[ ! -d /run/systemd/system ] || echo systemd
[ ! -x /usr/sbin/haproxy ] || echo haproxy
! command -v apt-get >/dev/null || echo apt
for type in ed25519 ecdsa rsa; do
    [ ! -f /etc/ssh/ssh_host_${type}_key.pub ] || echo "host-key $(cut -d' ' -f1,2 /etc/ssh/ssh_host_${type}_key.pub)"
done
[ ! -f $keys ] || grep -v '^\s*#' $keys | grep -oE '(ssh-|ecdsa-sha2-)[a-z0-9]+ AAAA\S+' | sed 's/^/operator-key /'
if [ -f /etc/sudoers.d/edgegateway ] && systemctl is-enabled --quiet edgegateway-udp; then
    for protocol in udp tcp; do
        [ ! -f /etc/edgegateway-$protocol.ports ] || echo "$protocol-ports $(head -n 1 /etc/edgegateway-$protocol.ports)"
    done
fi
sed -En 's/^([0-9]+) .*/forwarded udp \1/p; s/^(udp|tcp) ([0-9]+) .*/forwarded \1 \2/p' /var/lib/edgegateway-udp/forwards 2>/dev/null || true
for program in /usr/local/sbin/edgegateway-host /usr/local/sbin/edgegateway-udp; do
    [ ! -f $program ] || echo "program $(sha256sum <$program | cut -c-64)"
done
[ ! -d /etc/pve ] || echo proxmox
grep -s '^acme' /etc/pve/local/config | sed 's/^/proxmox-acme /'

stock() { dpkg-query -W -f '${Conffiles}' haproxy 2>/dev/null | grep -q "^ $etc/haproxy.cfg $(md5sum <$etc/haproxy.cfg | cut -c-32)"; }
linked() { [ "$(readlink "$etc/$1")" = "edgegateway/current/$1" ]; }
handed_over() { [ -d $home ] && [ "$(stat -c %u $home)" != 0 ]; }
if linked haproxy.cfg; then
    if ! handed_over && [ -f $home/state.json ]; then echo config roots; else echo config ours; fi
elif [ ! -e $etc/haproxy.cfg ]; then
    echo config none
elif stock; then
    echo config stock
else
    echo config foreign
fi
if handed_over && linked haproxy.cfg && linked domains.map && [ -x /usr/local/sbin/edgegateway-host ] && [ -f $keys ] &&
    [ -f /etc/systemd/system/haproxy.service.d/edgegateway.conf ] && systemctl is-active --quiet haproxy; then
    echo prepared
fi
# Root reads what is in the folder only with the rights of its owner.
if [ -d $home ]; then
    timeout -s KILL 10 setpriv --reuid "$(stat -c %u $home)" --regid "$(stat -c %g $home)" --clear-groups \
        head -c 65536 $home/state.json 2>/dev/null </dev/null |
        sed -n 's|.*"owner" *: *"\([-A-Za-z0-9_./]*\)".*|owner \1|p'
fi

# Connecting a UDP socket only looks the route up.
perl -MSocket=:all -e '
    for my $node (@ARGV) {
        my (undef, $to) = getaddrinfo($node, 9, {flags => AI_NUMERICHOST, socktype => SOCK_DGRAM});
        my $socket;
        $to && socket($socket, $to->{family}, SOCK_DGRAM, 0) && connect($socket, $to->{addr}) or next;
        print "toward ", (getnameinfo(getsockname $socket, NI_NUMERICHOST))[1], "\n";
    }' -- "$@"

perl -MSocket=:all -e '
    sub lines { open my $file, "<", shift or return; return <$file> }
    my (%program, %ours);
    for my $fd (glob "/proc/[0-9]*/fd/*") {
        my ($inode) = (readlink $fd // "") =~ /^socket:\[(\d+)/ or next;
        my $process = $fd =~ s{/fd/.*}{}r;
        $program{$inode} //= join("", lines("$process/comm")) =~ s/[^ -~]//gr;
        $ours{$inode} ||= grep { m{/haproxy\.service$} } lines("$process/cgroup");
    }
    for (map { lines("/proc/net/$_") } qw(tcp tcp6)) {
        my ($local, $state, $uid, $inode) = (split)[1, 3, 7, 9];
        next if $state ne "0A" || $ours{$inode};
        my ($hex, $port) = split /:/, $local;
        my $address = pack "L*", map { hex } $hex =~ /(.{8})/g;
        print "operator-" if $uid == (getpwnam("edgegateway") // -1);
        printf "listener %s %d %s\n", inet_ntop(length $address == 4 ? AF_INET : AF_INET6, $address), hex $port,
            $program{$inode} || "another program";
    }'

# The text of each of these packages of the helper takes the place of its line.
perl - <<'END_OF_FIREWALL'
use Files ();
use Programs ();
use Address ();
use Ranges ();
use Netlink ();
use Links ();
use Firewall ();
use FirewallRule ();
use Facts ();
my $links = Links::addresses();
print "address $_\n" for sort keys %{$links};
print "$_\n" for Facts::taken(Firewall::read_all(), $links);
END_OF_FIREWALL
