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
[ ! -f /etc/sudoers.d/edgegateway ] || ! systemctl is-enabled --quiet edgegateway-udp ||
    echo "udp-ports $(head -n 1 /etc/edgegateway-udp.ports)"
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
    setpriv --reuid "$(stat -c %u $home)" --regid "$(stat -c %g $home)" --clear-groups \
        timeout 10 head -c 65536 $home/state.json 2>/dev/null </dev/null |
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
        my ($local, $state, $inode) = (split)[1, 3, 9];
        next if $state ne "0A" || $ours{$inode};
        my ($hex, $port) = split /:/, $local;
        my $address = pack "L*", map { hex } $hex =~ /(.{8})/g;
        printf "listener %s %d %s\n", inet_ntop(length $address == 4 ? AF_INET : AF_INET6, $address), hex $port,
            $program{$inode} || "another program";
    }'
