#!/bin/sh
# Undoes host-setup: takes away the user edgegateway, its folder and the drop-in, and starts HAProxy on the config that it
# had before. The edge stops serving. Run it as root. If it is cut short, run it again.
set -eu
umask 022
cd /
PATH=/usr/sbin:/usr/bin:/sbin:/bin
release_files='@FILES@'
etc=/etc/haproxy
home=$etc/edgegateway
original=$etc/edgegateway-original
lib=/var/lib/edgegateway
packaged=$lib/haproxy.cfg.debian
drop_in=/etc/systemd/system/haproxy.service.d/edgegateway.conf
say() { echo "$*" >&2; }
refuse() { say "host-setup --undo: $*"; exit 1; }
[ "$(id -u)" = 0 ] || refuse "run this as root"
[ -d /run/systemd/system ] || refuse "this needs systemd"

has_user() { [ "$(getent passwd edgegateway | cut -d: -f6)" = $lib ]; }
as_user() { setpriv --reuid edgegateway --regid edgegateway --clear-groups --no-new-privs "$@" </dev/null; }
linked() { [ "$(readlink "$etc/$1")" = "edgegateway/current/$1" ]; }
managed_as_root() { [ "$(stat -c %u $home 2>/dev/null)" = 0 ] && [ -f $home/state.json ]; }
if ! has_user && [ ! -e $drop_in ]; then
    say "There is nothing to undo: host-setup has not prepared this host."
    exit 0
fi

# Prints the file that will be /etc/haproxy/$1 afterwards, if any.
successor() {
    if [ -e "$etc/$1" ] && ! linked "$1"; then
        echo "$etc/$1"
    elif [ -f "$original/$1" ]; then
        echo "$original/$1"
    elif [ "$1" != haproxy.cfg ]; then
        find $etc -maxdepth 1 -type f -name "$1.~*~" 2>/dev/null | sort -V | tail -n 1
    elif [ -f $packaged ]; then
        echo $packaged
    fi
}

# Whoever can write a config that root's HAProxy reads, or a folder above it, is root.
config=$(successor haproxy.cfg)
if has_user && [ -n "$config" ] && ! managed_as_root; then
    for path in "$config" "$(readlink -f "$config")"; do
        while [ "$path" != / ]; do
            if as_user test -w "$path" || as_user test -O "$path"; then
                refuse "the user edgegateway can write $path, so root must not run $config. Put a config of root's there. Nothing was changed."
            fi
            path=$(dirname "$path")
        done
    done
fi

# A container's processes may have the same number for another user. They have another root folder.
end_processes() {
    grep -ls "^Uid:[[:space:]]$(id -u edgegateway)[[:space:]]" /proc/[0-9]*/status | cut -d/ -f3 | while read -r pid; do
        [ "$(stat -Lc %d:%i "/proc/$pid/root" 2>/dev/null)" != "$(stat -c %d:%i /)" ] || kill -KILL "$pid" 2>/dev/null || true
    done
}

rm -rf $lib/.ssh
rm -f /etc/sudoers.d/edgegateway
if [ -e $drop_in ] || ! managed_as_root; then
    systemctl stop haproxy 2>/dev/null || ! systemctl is-active --quiet haproxy || refuse "HAProxy does not stop. See journalctl -u haproxy."
fi
if has_user; then
    rm -f /var/spool/cron/crontabs/edgegateway /var/lib/systemd/linger/edgegateway
    loginctl terminate-user edgegateway 2>/dev/null || true
    end_processes
fi

# A set-up that stopped before the folder changed hands leaves the host to the operator that logs in as root.
if ! managed_as_root; then
    if has_user && as_user test -d $home/edits; then
        mkdir -p $original
        edits=$original/edits-$(date -u +%Y%m%dT%H%M%SZ).tar
        as_user tar -c -C $home edits >"$edits" || true
        say "The hand edits that the operator had set aside are in $edits."
    fi
    for file in $release_files; do
        from=$(successor "$file")
        if [ -z "$from" ]; then
            ! linked "$file" || rm "$etc/$file"
        elif [ "$from" != "$etc/$file" ]; then
            cp --remove-destination --preserve=mode,ownership "$from" "$etc/$file.new"
            mv -T "$etc/$file.new" "$etc/$file"
        fi
    done
    udp=/usr/local/sbin/edgegateway-udp
    if [ -x $udp ]; then
        $udp load </dev/null || say "The nftables table edgegateway may be left until the next boot."
        systemctl disable --quiet --now edgegateway-udp || true
        rm -rf /etc/systemd/system/edgegateway-udp.service /etc/edgegateway-udp.ports /etc/edgegateway-tcp.ports \
            /var/lib/edgegateway-udp /run/edgegateway-udp $udp
    fi
    rm -rf --one-file-system $home
    dpkg-divert --quiet --local --no-rename --remove $etc/haproxy.cfg
    rm -f $packaged $packaged.dpkg-* /usr/local/sbin/edgegateway-host
    sync -f /etc
fi

# Only now that nothing of the user's is left in its way may root start HAProxy.
rm -f /etc/tmpfiles.d/haproxy.conf $drop_in
rmdir ${drop_in%/*} 2>/dev/null || true
[ ! -f /etc/init.d/haproxy ] || chmod a+x /etc/init.d/haproxy
systemctl daemon-reload
systemctl reset-failed haproxy 2>/dev/null || true
systemctl is-active --quiet haproxy || rm -rf --one-file-system /run/haproxy
systemd-tmpfiles --create haproxy.conf 2>/dev/null || true
started=true
if [ -f $etc/haproxy.cfg ] && [ -x /usr/sbin/haproxy ]; then
    systemctl start haproxy || started=false
else
    systemctl disable --quiet haproxy 2>/dev/null || true
    say "There is no earlier config to run, so HAProxy stays stopped."
fi

# The user goes last: while it exists, a second run finishes the work.
tries=0
while has_user && ! output=$(userdel edgegateway 2>&1); do
    [ $((tries += 1)) -lt 20 ] || refuse "$output. Run this again when that has ended."
    end_processes
    sleep 0.5
done
rmdir $lib 2>/dev/null || true
$started || refuse "all is undone, but HAProxy does not start on $etc/haproxy.cfg. See journalctl -u haproxy."
say "Done. The package haproxy stays installed."
