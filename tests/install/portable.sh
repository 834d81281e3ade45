# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of portable.suite. It has BusyBox, and in /opt util-linux's mount and kmod.

# shellcheck source=tests/tools/rig/guest.sh
. /guest.sh

LINKS='anbox-binder anbox-hwbinder anbox-vndbinder binder hwbinder vndbinder'

stop_all() {
	xargs kill -KILL </tmp/started || true
	wait
	rm /tmp/started
}

unload() {
	umount -a -l -t binder
	await /opt/modprobe -r binder_linux
}

load() {
	unload
	/opt/modprobe binder_linux
}

links() {
	find /dev -maxdepth 1 -type l -name '*binder*' | cut -d / -f 3 | sort | xargs
}

manage() {
	start binder-servicemanager "$1"
	await binderctl -d "$1" check manager
}

the_tools_of_musl_carry_and_explain_a_call() {
	load
	same "$LINKS" "$(links)"
	manage /dev/binder
	start alarm-server
	says 0 'called back' alarm-client
	says 0 '^alarm +example.IAlarm' binderctl -t 60 list
	says 0 '^ok +device +/dev/binder .* answers' binderctl doctor -t 60
	fails binderctl -d vndbinder list
	binderctl save /tmp/report
	says 0 'On vndbinder, .* no context manager' binderctl --logs /tmp/report failures
}

# The lines are the ones in install.md.
the_staged_files_are_enough_on_a_read_only_system() {
	unload
	mkdir /tmp/kept
	mount -o bind / /tmp/kept
	mount -o remount,bind,ro /tmp/kept
	grep '^\(insmod\|sh\) DIR/' /install.md | sed 's|DIR|/tmp/kept|' | sh -ex
	umount /tmp/kept
	same "$LINKS" "$(links)"
	manage /dev/anbox-binder
}

the_helpers_find_their_tools_outside_the_usual_directories() {
	unload
	mkdir /store
	cp /bin/busybox /bin/sh /sbin/mount.binder /store
	/store/busybox --install -s /store
	# shellcheck disable=SC2016
	unshare -m sh -ec '
		PATH=/store
		mount -t tmpfs none /usr/bin
		cp /store/sh /bin/sh
		/opt/modprobe binder_linux'
	same "$LINKS" "$(links)"

	# This helper does its work only in the mount namespace of the first process.
	chmod 664 /dev/binder
	chown 7:8 /dev/binder
	manage /dev/binder
	mount -t tmpfs none /usr/bin
	/store/cp /store/sh /bin/sh
	/store/env -i /store/mount.binder binder /dev/binderfs -o rw || true
	/store/umount /usr/bin
	test -c /dev/binderfs/binder-control
	same '664 7:8 600 0:0' "$(stat -Lc '%a %u:%g' /dev/binder /dev/hwbinder | xargs)"
	binderctl -t 60 ping manager
}

# mounts_alike USER FSTAB-LINE: with and without the helper, less the option that it adds.
mounts_alike() {
	local target without

	target=$(echo "$2" | cut -d ' ' -f 2)
	load
	chmod 666 /dev/binder
	echo "$2" >/etc/fstab
	su "$1" -c "/opt/mount -i $target"
	without=$(grep ' binder ' /proc/mounts)
	umount "$target"
	su "$1" -c "/opt/mount $target"
	same "$without" "$(grep ' binder ' /proc/mounts | sed 's/,static//')"
}

a_user_mounts_nothing_that_fstab_does_not_allow() {
	load
	echo 'binder /mnt binder noauto 0 0' >/etc/fstab
	fails su user -c '/opt/mount /mnt'
	fails su user -c '/sbin/mount.binder binder /mnt -o user'
	fails grep ' binder ' /proc/mounts
}

dev_has_nothing_of_binderfs_unless_it_is_mounted_and_nothing_at_all_afterwards() {
	load
	same 'binder hwbinder vndbinder' "$(cd /dev/binderfs && echo *)"
	/opt/mount -t binder binder /dev/binderfs
	test -c /dev/binderfs/binder-control
	umount /dev/binderfs
	same '' "$(find /dev -name binder-control -o -name features)"
	unload
	same '' "$(find /dev -name '*binder*')"
}

a_copy_by_mknod_is_the_same_device() {
	local node

	load
	manage /dev/hwbinder
	mknod /tmp/misc c 10 "$(awk '$2 == "hwbinder" { print $1 }' /proc/misc)"
	mknod /tmp/major c "$(awk '$2 == "binder" { print $1 }' /proc/devices)" 1
	cp -a /dev/binderfs/hwbinder /tmp/unmounted
	/opt/mount -t binder binder /dev/binderfs
	cp -a /dev/binderfs/hwbinder /tmp/mounted
	for node in misc major unmounted mounted; do
		binderctl -d /tmp/$node -t 60 ping manager
	done
}

printf '%s\n' root:x:0:0::/:/bin/sh user:x:1000:1000::/:/bin/sh >/etc/passwd
chmod 4755 /opt/mount
ln -s /opt/modprobe /sbin/modinfo
ln -s /opt/modprobe /sbin/modprobe
/opt/depmod 2>/dev/null

check the_tools_of_musl_carry_and_explain_a_call
check the_staged_files_are_enough_on_a_read_only_system
check the_helpers_find_their_tools_outside_the_usual_directories
ln -sf /opt/mount /bin/mount
ln -sf busybox /bin/sh
check mounts_alike user 'binder /mnt binder noauto,user,dev 0 0'
check mounts_alike user 'binder /dev/binderfs binder noauto,users,stats=global 0 0'
check mounts_alike root 'binder /mnt binder noauto,user,max=9 0 0'
check mounts_alike root 'binder /dev/binderfs binder ro,nosuid 0 0'
check a_user_mounts_nothing_that_fstab_does_not_allow
check dev_has_nothing_of_binderfs_unless_it_is_mounted_and_nothing_at_all_afterwards
check a_copy_by_mknod_is_the_same_device
