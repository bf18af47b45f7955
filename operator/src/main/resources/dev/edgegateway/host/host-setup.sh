#!/bin/sh
# Prepares this Debian host for edgegateway without root: HAProxy runs as the user edgegateway, whose only
# privilege is to bind low ports. Run it as root. It is safe to run again, as after a change of key.
# It prints the host's known_hosts line, for the address in its argument or else for all of the host's.
set -eu
umask 022
cd /
PATH=/usr/sbin:/usr/bin:/sbin:/bin
key='@KEY@'
udp_ports='@UDP_PORTS@'
tcp_ports='@TCP_PORTS@'
release_files='@FILES@'
etc=/etc/haproxy
home=$etc/edgegateway
lib=/var/lib/edgegateway
drop_in=/etc/systemd/system/haproxy.service.d/edgegateway.conf
refuse() { echo "host-setup: $*" >&2; exit 1; }
[ "$(id -u)" = 0 ] || refuse "run this as root"
[ -d /run/systemd/system ] || refuse "this needs systemd"

if [ ! -x /usr/sbin/haproxy ]; then
    # An update fails on a Proxmox host with no subscription, and the install still works.
    apt-get -q update </dev/null >&2 || true
    DEBIAN_FRONTEND=noninteractive apt-get -qy -o Dpkg::Options::=--force-confold --no-install-recommends \
        install haproxy </dev/null >&2
fi

# Leave alone what someone else set up.
mkdir -p $etc
stock() { dpkg-query -W -f '${Conffiles}' haproxy | grep -q "^ $etc/haproxy.cfg $(md5sum <$etc/haproxy.cfg | cut -c-32)"; }
linked() { [ "$(readlink "$etc/$1")" = "edgegateway/current/$1" ]; }
handed_over() { [ -d $home ] && [ "$(stat -c %U $home)" != root ]; }
handed_over || linked haproxy.cfg || [ ! -e $etc/haproxy.cfg ] || stock ||
    refuse "$etc/haproxy.cfg is not Debian's. Adopt the host as root first, then run this again."
! grep -sE '^\s*(CONFIG=|EXTRAOPTS=(.*[^-[:alnum:]])?-[fS]\b)' /etc/default/haproxy >&2 ||
    refuse "/etc/default/haproxy names another config or master socket. Remove that line."
! systemctl cat haproxy | grep -vx User=edgegateway | grep -E '^\s*(User=|PermissionsStartOnly=|Exec\w*=[-@:]*[+!])' >&2 ||
    refuse "haproxy.service chooses its own user. Remove that line; see systemctl cat haproxy."

# An operator that logged in as root gave itself every port, and the user must not inherit that.
if ! handed_over && [ ! -e /etc/sudoers.d/edgegateway ]; then
    forwards=/var/lib/edgegateway-udp/forwards
    [ -n "$udp_ports" ] || ! grep -qsE '^(udp |[0-9])' $forwards ||
        refuse "this host forwards UDP ports for Services. Make this script again with --udp-ports, and name those ports."
    [ -n "$tcp_ports" ] || ! grep -qsE '^tcp \S+ \S+ \S+$' $forwards ||
        refuse "this host forwards TCP ports for Services. Make this script again with --tcp-ports, and name those ports."
    [ -n "$udp_ports" ] || rm -f /etc/edgegateway-udp.ports
    [ -n "$tcp_ports" ] || rm -f /etc/edgegateway-tcp.ports
fi

# The user's home and key are root's, so that a stolen key cannot add another.
id edgegateway >/dev/null 2>&1 || useradd --system --user-group --home-dir $lib --shell /bin/sh --password '*' edgegateway
[ ~edgegateway = $lib ] || refuse "a user edgegateway exists, and its home is not $lib"
mkdir -p $lib/.ssh
printf 'restrict %s\n' "$key" >$lib/.ssh/authorized_keys

cat >/usr/local/sbin/edgegateway-host <<'END'
@COMMAND@
END
chmod 755 /usr/local/sbin/edgegateway-host

# The first release is an empty one, or the present one without the lines that only root can follow.
# Once the folder is the user's, nothing here looks inside it.
if ! handed_over; then
    mkdir -p $home
    (umask 077; : >>$home/.lock)
    exec 9<$home/.lock
    flock -w 120 9 || refuse "another change holds the lock on $home/.lock. Try again."
    before=$(readlink $home/current || echo releases/setup)
    first=$home/releases/setup
    mkdir -p $first $etc/edgegateway-original
    [ "$before" = releases/setup ] || cp $home/current/* $first/
    [ -f $first/haproxy.cfg ] ||
        printf 'global\n    stats socket /run/haproxy/edgegateway.sock mode 600 level admin\n' >$first/haproxy.cfg
    sed -Ei '/^\s*global\b/,/^\s*(userlist|program)\b/ { /^\s*(chroot|user|uid|group|gid)\s/d }' $first/haproxy.cfg
    setpriv --reuid edgegateway --regid edgegateway --clear-groups env EDGEGATEWAY_RELEASE=. haproxy -c -f $first/haproxy.cfg >&2 ||
        refuse "the present config does not work without root. HAProxy runs as before."
    ln -sfn releases/setup $home/current
    if ! linked haproxy.cfg && [ -f $etc/haproxy.cfg ]; then
        cp --remove-destination $etc/haproxy.cfg $lib/haproxy.cfg.debian
        mv --backup=numbered $etc/haproxy.cfg $etc/edgegateway-original/
    fi
fi
for file in $release_files; do
    linked "$file" || ln -sT --backup=numbered "edgegateway/current/$file" "$etc/$file"
done

# Keep dpkg and the init script, which run as root, from following those links.
[ -e $lib/haproxy.cfg.debian ] || ln -s /dev/null $lib/haproxy.cfg.debian
dpkg-divert --quiet --local --no-rename --divert $lib/haproxy.cfg.debian $etc/haproxy.cfg
[ ! -f /etc/init.d/haproxy ] || chmod a-x /etc/init.d/haproxy

mkdir -p ${drop_in%/*}
cat >$drop_in <<'END'
[Unit]
# Only root could start HAProxy after systemd has given up, as it would when another program has one of its ports.
StartLimitIntervalSec=0
[Service]
RestartSec=1
User=edgegateway
Group=edgegateway
AmbientCapabilities=CAP_NET_BIND_SERVICE
CapabilityBoundingSet=CAP_NET_BIND_SERVICE
NoNewPrivileges=yes
ProtectSystem=strict
ProtectHome=yes
RuntimeDirectory=haproxy
# /etc/default/haproxy may replace these options, but not move the pid file.
Environment="EXTRAOPTS=-S /run/haproxy/master.sock"
ExecStart=
ExecStart=/usr/sbin/haproxy -Ws -f /etc/haproxy/haproxy.cfg $EXTRAOPTS -p /run/haproxy/haproxy.pid
END
restart() { systemctl reset-failed haproxy 2>/dev/null || true; systemctl restart haproxy; }
systemctl enable --quiet haproxy
systemctl daemon-reload
if [ "$(stat -c %U "/proc/$(systemctl show --value -p MainPID haproxy)" 2>/dev/null)" != edgegateway ] && ! restart; then
    ! handed_over || refuse "HAProxy does not start. See journalctl -u haproxy."
    systemctl stop haproxy
    rm $drop_in
    ln -sfn "$before" $home/current
    systemctl daemon-reload
    systemd-tmpfiles --create haproxy.conf
    restart
    refuse "HAProxy does not start without root, so it runs as before. See journalctl -u haproxy."
fi
# Only now that root runs no HAProxy does the folder change hands.
echo 'd /run/haproxy 0755 edgegateway edgegateway -' >/etc/tmpfiles.d/haproxy.conf
handed_over || chown -hR edgegateway: $home

sh -s "$udp_ports" "$tcp_ports" <<'END_OF_UDP'
@UDP@
END_OF_UDP

echo "Done. Set user: edgegateway in the gateway, and put this line in the Secret's known_hosts:" >&2
address=${1:-$(hostname -I | sed 's/ *$//; s/ /,/g')}
for file in /etc/ssh/ssh_host_ed25519_key.pub /etc/ssh/ssh_host_ecdsa_key.pub /etc/ssh/ssh_host_rsa_key.pub; do
    [ ! -f $file ] || exec echo "$address $(cut -d' ' -f1,2 $file)"
done
refuse "found no host key in /etc/ssh. Use ssh-keyscan."
