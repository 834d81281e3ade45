# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of refusals.suite.

# shellcheck source=tests/tools/rig/guest.sh
. /guest.sh

# This makes the devices anew, and the limits of the kernel's log too.
reload() {
	umount /mnt 2>/dev/null || true
	await rmmod binder_linux
	insmod /binder_linux.ko "$@"
	dmesg -c >/dev/null
}

logged() {
	says 0 "binder: $1" dmesg
}

explained() {
	says 0 "$1" binderctl failures --json
}

# serves DEVICE [COMMAND...]: a manager that COMMAND starts answers there.
serves() {
	local device=$1

	shift
	"$@" binder-servicemanager "$device" &
	await binderctl --device "$device" check manager
	kill $!
	wait $!
	await fails binderctl --device "$device" check manager
}

serves_as_uid_1000() {
	chmod 666 "$1"
	echo 'user:x:1000:1000::/:/bin/sh' >/etc/passwd
	serves "$1" sh -c 'exec su user -c "exec $*"' -
}

a_second_manager_learns_who_holds_the_role() {
	local first

	reload
	binder-servicemanager &
	first=$!
	await binderctl check manager
	says 1 'has a service manager already' binder-servicemanager
	logged "binder: ioctl .* manager_exists: .*; pid $first holds the role, as uid 0$"
	explained "was refused: .* another device\\. The role is held by $first \\(binder-servicem\\), as uid 0\\."

	serves /dev/vndbinder
	kill $first
	wait $first
	await fails binderctl check manager
	serves /dev/binder
}

a_stopped_manager_of_root_is_shown_to_keep_the_role() {
	reload
	serves /dev/binder
	chmod 666 /dev/binder
	says 1 'reserved for the user' as_user binder-servicemanager
	logged 'binder: ioctl .* manager_uid: .*; the role is kept for uid 0$'
	explained 'was refused: .* anew\. The role is kept for uid 0,'

	serves /dev/binder
	reload
	serves_as_uid_1000 /dev/binder
}

mounting_again_frees_the_role() {
	reload
	mount -t binder binder /mnt
	serves /mnt/binder
	await umount /mnt
	mount -t binder binder /mnt
	serves_as_uid_1000 /mnt/binder
}

a_flood_of_other_failures_hides_neither_the_role_nor_a_mount() {
	local i

	reload
	serves /dev/binder
	for i in $(seq 70 85); do
		fails stage handle "$i"
		fails stty -F /dev/binder
	done
	chmod 666 /dev/binder
	fails as_user binder-servicemanager
	same 10 "$(dmesg | grep -c bad_handle)"
	same 10 "$(dmesg | grep -c bad_ioctl)"
	logged '.* manager_uid: '
	fails mount -t binder -o colour=red binder /mnt
	logged '.* bad_option: '
}

# a_mount_is_refused REASON OPTIONS
a_mount_is_refused() {
	reload
	fails mount -t binder -o "$2" binder /mnt
	logged "binderfs: mount from .* $1: "
	mount -t binder -o max=1048576,stats=global binder /mnt
}

twins_take_none_of_the_room_of_max() {
	reload devices_in_folder=1 devices=anbox-binder
	mount -t binder -o max=2 binder /mnt
	fails test -e /mnt/binder
	binderctl device add second
}

a_remount_keeps_stats_and_cannot_add_static() {
	reload
	mount -t binder binder /mnt
	fails mount -o remount,stats=global /mnt
	logged 'binderfs: mount from .* bad_option: '
	fails mount -o remount,static /mnt
	mount -o remount,max=9 /mnt
}

a_mount_in_a_user_namespace_names_the_parameter() {
	reload userns_mounts=0
	fails real-unshare -Urm mount -t binder binder /mnt
	logged 'binderfs: mount from .* userns_mount: userns_mounts=N '
	mount -t binder binder /mnt
	echo 1 >/sys/module/binder_linux/parameters/userns_mounts
	real-unshare -Urm mount -t binder binder /mnt
}

a_refused_device_has_its_reason() {
	reload
	mount -t binder -o max=4 binder /mnt
	fails binderctl device add binder
	logged 'binderfs: new_device from .* name_taken: '
	fails stty -F /mnt/binder-control
	logged 'binderfs: new_device from .* bad_ioctl: '
	binderctl device add fourth
	fails binderctl device add fifth
	logged 'binderfs: new_device from .* too_many_devices: '

	binderctl device remove fourth
	await binderctl device add fifth
	mount -o remount,max=5 /mnt
	binderctl device add sixth
}

check a_second_manager_learns_who_holds_the_role
check a_stopped_manager_of_root_is_shown_to_keep_the_role
check mounting_again_frees_the_role
check a_flood_of_other_failures_hides_neither_the_role_nor_a_mount
check a_mount_is_refused bad_option colour=red
check a_mount_is_refused bad_option max=1048577
check a_mount_is_refused bad_option stats=local
check a_mount_is_refused too_many_devices max=2
check twins_take_none_of_the_room_of_max
check a_remount_keeps_stats_and_cannot_add_static
check a_mount_in_a_user_namespace_names_the_parameter
check a_refused_device_has_its_reason
