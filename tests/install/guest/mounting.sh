# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# Mounting binderfs at /dev/binderfs leaves one device of each name.

# shellcheck source=tests/install/guest/common.sh
. /tests/common.sh

# the_guides_give_one_device [PARAMETER]: without one, the mount loads the module.
the_guides_give_one_device() {
	reset
	(($# == 0)) || modprobe binder_linux "$1"
	follow_the_guides
	manage /dev/binderfs/binder
	carries_the_example /dev/binder
}

the_group_keeps_the_devices_across_a_mount() {
	reset
	add_group_rule
	modprobe binder_linux
	udevadm settle
	mount -t binder binder /dev/binderfs
	permissions_are '660 users' /dev/{,hw,vnd}binder
	permissions_are '600 root' /dev/binderfs/binder-control
	umount /dev/binderfs
	permissions_are '660 users' /dev/{,hw,vnd}binder
}

the_group_gets_the_devices_if_the_mount_comes_before_udev() {
	reset
	add_group_rule
	hold_udev
	follow_the_guides &
	eventually sh -c 'grep -qx udevadm /proc/[0-9]*/comm'
	udevadm control --start-exec-queue
	wait $!
	test -c /dev/binderfs/binder-control
	permissions_are '660 users' /dev/{,hw,vnd}binder
}

the_mount_takes_options_and_new_devices() {
	reset
	modprobe binder_linux
	mount -t binder -o stats=global,max=1 binder /dev/binderfs
	test -e /dev/binderfs/binder_logs/state
	binderctl device add one
	fails binderctl device add two
	mount -o remount,max=2 /dev/binderfs
	binderctl device add two
	fails mount -t binder -o nonsense binder /dev/binderfs
}

another_mount_namespace_gets_devices_of_its_own() {
	reset
	modprobe binder_linux
	manage /dev/binder
	unshare --mount sh -ec 'mount -t binder binder /dev/binderfs
		test -c /dev/binder; ! binderctl -d /dev/binder ping manager'
}

a_user_namespace_cannot_have_the_static_devices() {
	reset
	modprobe binder_linux
	unshare --map-root-user --mount mount -t binder binder /mnt
	fails unshare --map-root-user --mount mount -t binder -o static binder /mnt
}

# The fix is the one in install.md.
a_mount_without_the_helper_can_be_made_again_with_it() {
	reset
	modprobe binder_linux
	manage /dev/binder
	mount --internal-only -t binder binder /dev/binderfs
	mount -o remount,max=9 /dev/binderfs
	fails binderctl -d /dev/binder ping manager
	eventually umount /dev/binderfs
	mount --internal-only -t binder -o static binder /dev/binderfs
	binderctl -d /dev/binder ping manager
}

check the_guides_give_one_device
check the_guides_give_one_device devices=binder,hwbinder,vndbinder
check the_guides_give_one_device devices=anbox-binder,anbox-hwbinder,anbox-vndbinder
check the_guides_give_one_device static_devices=0
check the_group_keeps_the_devices_across_a_mount
check the_group_gets_the_devices_if_the_mount_comes_before_udev
check the_mount_takes_options_and_new_devices
check another_mount_namespace_gets_devices_of_its_own
check a_user_namespace_cannot_have_the_static_devices
check a_mount_without_the_helper_can_be_made_again_with_it
