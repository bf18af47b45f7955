#!/bin/sh
# Takes from this host all that a holder of the operator's key can have left: keys, processes, scheduled jobs, files and
# forwards. HAProxy stays stopped until host-setup has run. If this is cut short, run it again.
set -eu
cd /
PATH=/usr/sbin:/usr/bin:/sbin:/bin
etc=/etc/haproxy
uid=$(id -u edgegateway 2>/dev/null) || exit 0
[ "$uid" != 0 ] || { echo "the user edgegateway is root on this host" >&2; exit 1; }

# The config goes out of reach before any process ends, since systemd would start HAProxy from it again.
rm -f /var/lib/edgegateway/.ssh/authorized_keys
[ ! -e $etc/edgegateway ] || mv $etc/edgegateway "$(mktemp -d $etc/edgegateway-stolen.XXXXXX)"
systemctl stop --no-block haproxy 2>/dev/null || true
rm -f /var/lib/systemd/linger/edgegateway
loginctl terminate-user edgegateway 2>/dev/null || true

# A privileged container may have the same number for another user. Its processes have the host's user namespace and
# another namespace for process ids, which the user cannot give to a process.
processes() {
    grep -ls "^Uid:[[:space:]]${uid}[[:space:]]" /proc/[0-9]*/task/*/status | cut -d/ -f1-5 | while read -r task; do
        pids=$(readlink "$task/ns/pid") || continue
        ! grep -qs '^State:[[:space:]]Z' "$task/status" || continue
        if [ "$pids" = "$(readlink /proc/self/ns/pid)" ] || [ "$(readlink "$task/ns/user")" != "$(readlink /proc/self/ns/user)" ]; then
            echo "${task##*/}"
        fi
    done
}
signal_all() { timeout -s KILL 5 setpriv --reuid "$uid" --regid edgegateway --clear-groups sh -c "kill -s $1 -- -1" 2>/dev/null </dev/null || true; }

# A process that keeps forking would slip through a search, so all are frozen first, in one step.
end_processes() {
    for _ in $(seq 100); do
        signal_all STOP
        left=$(processes)
        # shellcheck disable=SC2086 # Each word is a process.
        [ -z "$left" ] || kill -KILL $left 2>/dev/null || true
        signal_all CONT
        [ -n "$left" ] || return 0
        sleep 0.1
    done
    echo "some processes of the user edgegateway do not end. Reboot the host." >&2
    exit 1
}

# A scheduled job may start until its file is gone, and may schedule another, so this repeats until a round finds no file.
for round in $(seq 10); do
    end_processes
    systemctl stop haproxy "user@$uid.service" 2>/dev/null || true
    found=$(find /var/spool/cron /var/mail /tmp /var/tmp /dev/shm /run/lock /run/haproxy /var/lib/systemd/linger -xdev -mindepth 1 \
        \( -uid "$uid" -o -path /var/lib/systemd/linger/edgegateway \) -prune -printf x -execdir rm -rf --one-file-system {} + 2>/dev/null || true)
    [ -n "$found" ] || break
    [ "$round" != 10 ] || { echo "files of the user edgegateway keep coming back. Reboot the host." >&2; exit 1; }
done
rm -rf --one-file-system $etc/edgegateway-stolen.*
[ ! -x /usr/local/sbin/edgegateway-udp ] || /usr/local/sbin/edgegateway-udp load </dev/null
