#!/bin/sh
# usage: host-keys.sh add|only KEY
# Lets a key log in as edgegateway, beside the others or in their place. A login meanwhile sees a whole file.
set -eu
umask 022
keys=/var/lib/edgegateway/.ssh/authorized_keys
{
    [ "$1" = only ] || awk 1 $keys
    printf 'restrict %s\n' "$2"
} >$keys.new
sync $keys.new
mv $keys.new $keys
