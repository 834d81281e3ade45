# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of lxc.suite.

# shellcheck source=tests/tools/rig/guest.sh
. /guest.sh

ROOT=/tmp/root
MAJOR=$(awk '$2 == "binder" { print $1 }' /proc/devices)

# configure PATTERN [LINE...]: Debian's defaults, the manual's lines that match, and those.
configure() {
	printf '%s\n' 'lxc.include = /usr/share/lxc/config/common.conf' "lxc.rootfs.path = $ROOT" \
		'lxc.net.0.type = empty' 'lxc.tty.max = 0' >/tmp/config
	grep '^lxc\.' /install.md | grep -E "$1" | sed "s/MAJOR/$MAJOR/" >>/tmp/config
	shift
	printf '%s\n' "$@" >>/tmp/config
}

# contained LINE: runs that as a container's first process, with a manager on its own mount.
contained() {
	rm -f $ROOT/tmp/log
	lxc-start -F -n test -f /tmp/config -- /bin/sh -c "exec >/tmp/log 2>&1; $1; echo status \$?"
	cat $ROOT/tmp/log
	grep -qx 'status 0' $ROOT/tmp/log
}

# shellcheck disable=SC2016
OWN='mount -t binder binder /mnt && : <>/mnt/binder && { binder-servicemanager /mnt/binder &
	until binderctl -d /mnt/binder check manager; do kill -0 $! || exit; done; }'

one_major_covers_the_hosts_device_and_the_containers_own() {
	same "$MAJOR" "$((0x$(stat -c %t /dev/binderfs/binder)))"
	configure .
	contained "binderctl -t 60 ping manager && $OWN"
}

without_the_rule_neither_opens() {
	configure 'apparmor|entry'
	says 1 'device cgroup' contained 'binderctl ping manager'
	says 1 'mnt/binder: Operation not permitted' contained "$OWN"
}

an_unprivileged_container_needs_no_rule() {
	configure apparmor 'lxc.include = /usr/share/lxc/config/userns.conf' \
		'lxc.idmap = u 0 100000 65536' 'lxc.idmap = g 0 100000 65536'
	contained "$OWN"
}

a_container_is_found_by_lxcs_name() {
	configure . 'lxc.uts.name = localhost'
	lxc-start -F -n phone -f /tmp/config -- /bin/sh -c \
		'mount -t binder binder /mnt && exec binder-servicemanager /mnt/binder' &
	await says 0 '^ *[0-9]+/1 +binder-servicemanager +phone:binder .* manager$' binderctl -d phone ps
	binderctl -d phone:binder check manager
	kill -KILL "$(awk '/phone:binder/ { print $1 + 0 }' /tmp/said)"
	wait $! || true
}

# LXC cannot take a container out of the initial ramdisk's root.
mkdir -p /dev/pts $ROOT
mount -t devpts devpts /dev/pts
mount -t tmpfs -o mode=755 root $ROOT
mkdir $ROOT/bin $ROOT/dev $ROOT/mnt $ROOT/proc $ROOT/sys
mkdir -m 1777 $ROOT/tmp
cp /bin/busybox /bin/binderctl /bin/binder-servicemanager $ROOT/bin
ln -s busybox $ROOT/bin/sh
/bin/mount -t binder binder /dev/binderfs
export BINDER_DEVICE=/dev/binderfs/binder
binder-servicemanager $BINDER_DEVICE &
await binderctl check manager
unset BINDER_DEVICE

check one_major_covers_the_hosts_device_and_the_containers_own
check without_the_rule_neither_opens
check an_unprivileged_container_needs_no_rule
check a_container_is_found_by_lxcs_name
