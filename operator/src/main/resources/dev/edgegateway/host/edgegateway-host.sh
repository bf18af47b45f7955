#!/bin/sh
# Lists and rolls back the releases of edgegateway. See: edgegateway-host --help
set -eu
cd /
home=/etc/haproxy/edgegateway
refuse() { echo "edgegateway-host: $*" >&2; exit 1; }
[ -e $home/host.pl ] || refuse "the operator has stored no release on this host yet"
owner=$(stat -c %U $home)
[ "$(id -un)" != "$owner" ] || exec env -i PATH=/usr/local/bin:/usr/bin:/bin perl $home/host.pl "$@"
[ "$(id -u)" = 0 ] || refuse "run this as root"
# Whoever owns the folder can rewrite that program. So it runs as them, and away from root's terminal.
as_owner() { setsid --wait setpriv --reuid "$owner" --regid "$owner" --clear-groups --no-new-privs --reset-env "$@" </dev/null; }
status=0
output=$(as_owner perl $home/host.pl "$@" 2>&1) || status=$?
udp=/usr/local/sbin/edgegateway-udp
if [ $status = 0 ] && [ "${1:-}" = rollback ] && [ -x $udp ]; then
    as_owner cat $home/current/udp.forwards 2>/dev/null | $udp load || status=$?
fi
[ $status = 0 ] || exec >&2
printf '%s\n' "$output" | tr -cd '[:print:]\n'
exit $status
