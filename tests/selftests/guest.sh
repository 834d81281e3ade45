# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of the suites of this folder.

# shellcheck source=tests/check.sh
. /check.sh

# Passes TAP on. A program has no plan only if $CASE leaves it nothing to run.
held_to_its_plan() {
	awk -v narrowed="${CASE:-}" '
		{ print; fflush() }
		/^1\.\.[0-9]+$/ { planned = substr($0, 4) }
		/^(not )?ok [0-9]/ { ran++ }
		END {
			if (ran + 0 != planned + 0 || (!ran && narrowed == ""))
				printf "not ok - the program ran %d of %d cases\n", ran, planned
		}'
}

# run ARCH PROGRAM...: passes on their results, each named after its program.
run() {
	local arch=$1 program

	shift
	for program; do
		{ "/selftests/$arch/$program" 2>&1 || echo "not ok - the program failed"; } |
			held_to_its_plan |
			sed -E -e '/^(TAP|1\.\.|# +(RUN|OK|FAIL|SKIP|Starting|PASSED|FAILED|Totals))/d' \
				-e "s/^((not )?ok) [-0-9]+ ([a-z]+\.)?/\1 - $arch $program: /"
	done
}

# Built with binderfs, mainline's driver has no static devices: borrow a mount's.
borrow_devices() {
	local name

	[ "$DRIVER" = mainline ] && grep -qw binder /proc/filesystems || return 0
	mkdir /dev/binderfs
	mount -t binder binder /dev/binderfs
	for name in binder hwbinder vndbinder; do
		touch /dev/$name
		mount -o bind /dev/binderfs/$name /dev/$name
	done
}

# eventually COMMAND...: tries for a minute or more.
eventually() {
	local tries=300

	until "$@"; do
		tries=$((tries - 1))
		[ $tries -gt 0 ] || return 1
		sleep 0.2
	done
}

# Mainline leaks a node, with a count of -1, whose owner dies while a call to it is copied.
is_empty() {
	cat /sys/kernel/debug/binder/state >/tmp/state && grep -q '^binder state:' /tmp/state &&
		! grep -E '^proc|node [0-9]' /tmp/state | grep -v ' ls -1 '
}

no_process_or_node_is_left() {
	eventually is_empty
}

# the_module_unloads_loads_again_and_carries_a_call ARCH
the_module_unloads_loads_again_and_carries_a_call() {
	eventually rmmod binder_linux
	fails test -e /dev/binder
	insmod /binder_linux.ko
	CASE=a_reply_carries "/selftests/$1/calls" >/tmp/call
	grep '^ok 1 ' /tmp/call
}

static_devices_0_leaves_the_names_to_binderfs() {
	eventually rmmod binder_linux
	insmod /binder_linux.ko static_devices=0
	fails test -e /dev/binder
	mount -t binder binder /mnt
	test -c /mnt/binder
	umount /mnt
}

enforce() {
	mount -t selinuxfs selinuxfs /sys/fs/selinux &&
		dd if=/policy of=/sys/fs/selinux/load bs=1M status=none &&
		echo 1 >/sys/fs/selinux/enforce
}

fifty_mounts_carry_calls_at_once_without_cross_talk() {
	/selftests/amd64/tenants 50
}
