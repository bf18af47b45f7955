#!/bin/sh
# usage: host-udp.sh [UDP_RANGES [TCP_RANGES]]
# Lets the user edgegateway forward these ports, through a helper that is root's. Where an argument is empty, the host keeps
# the ports that it has. A host that has any gets this version of the helper.
set -eu
umask 022
cd /
PATH=/usr/sbin:/usr/bin:/sbin:/bin
helper=/usr/local/sbin/edgegateway-udp
udp=${1:-$(cat /etc/edgegateway-udp.ports 2>/dev/null || true)}
tcp=${2:-$(cat /etc/edgegateway-tcp.ports 2>/dev/null || true)}
[ -n "$udp$tcp" ] || exit 0

missing=
command -v nft >/dev/null || missing="$missing nftables"
command -v sudo >/dev/null || missing="$missing sudo"
if [ -n "$missing" ]; then
    apt-get -q update </dev/null >&2 || true
    # shellcheck disable=SC2086 # Each word is a package.
    DEBIAN_FRONTEND=noninteractive apt-get -qy -o Dpkg::Options::=--force-confold --no-install-recommends \
        install $missing </dev/null >&2
fi

# The operator may run the helper at any moment, so each file is replaced in one step.
put() { cat >"$2.new" && chmod "$1" "$2.new" && mv -f "$2.new" "$2"; }
echo "$udp" | put 644 /etc/edgegateway-udp.ports
echo "$tcp" | put 644 /etc/edgegateway-tcp.ports
put 755 $helper <<'END_OF_HELPER'
@HELPER@
END_OF_HELPER
put 644 /etc/systemd/system/edgegateway-udp.service <<'END_OF_UNIT'
@UNIT@
END_OF_UNIT
# The operator checks the table every few seconds, which is not worth a line in the log each time.
put 440 /etc/sudoers.d/edgegateway <<END_OF_RULE
Defaults:edgegateway !syslog, !pam_session, !fqdn, !requiretty, !use_pty
edgegateway ALL = (root) NOPASSWD: $helper load, $helper check
END_OF_RULE
systemctl daemon-reload
systemctl enable --quiet edgegateway-udp
# This also closes the ports that are no longer among the ranges.
systemctl restart edgegateway-udp
