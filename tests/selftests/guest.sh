# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of the suites of this folder.

# shellcheck source=tests/check.sh
. /check.sh

# run ARCH PROGRAM...: passes on their results, each named after its program.
run() {
	local arch=$1 program

	shift
	for program; do
		{ "/selftests/$arch/$program" 2>&1 || echo "not ok - the program failed"; } |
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

is_empty() {
	! grep -E '^(proc|dead nodes)|node [0-9]' /sys/kernel/debug/binder/state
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

# play DRIVER STEPS SEED...: leaves what the driver answered in /tmp/DRIVER-SEED.
play() {
	local module=$1 steps=$2 seed

	shift 2
	insmod "/$module.ko" devices=binder
	for seed; do
		/selftests/amd64/differential "$seed" "$steps" >"/tmp/$module-$seed" ||
			echo "the game broke off on $module" >>"/tmp/$module-$seed"
	done
}

# first_difference SEED DRIVER: that driver's line of the first step on which they differ.
first_difference() {
	sed -n "$(parting_line "$1")p" "/tmp/$2-$1"
}

parting_line() {
	cmp "/tmp/mainline-$1" "/tmp/ours-$1" | sed 's/.* line //'
}

but_for_releases() {
	sed -E 's/ BR_(RELEASE|DECREFS)\([^)]*\)//g'
}

# both_drivers_answer_alike SEED=N
#
# Mainline may tell of an object's release ahead of work that came earlier. From
# there on the games cannot be compared, so such a game counts as cut short.
both_drivers_answer_alike() {
	local seed=${1#*=} line

	grep -q BR_REPLY "/tmp/mainline-$seed"
	cmp -s "/tmp/mainline-$seed" "/tmp/ours-$seed" && return
	line=$(parting_line "$seed")
	head -n $((line - 1)) "/tmp/mainline-$seed" | tail -n "${CONTEXT:-20}"
	echo "mainline: $(first_difference "$seed" mainline)"
	echo "    ours: $(first_difference "$seed" ours)"
	first_difference "$seed" mainline | grep -Eq 'BR_(RELEASE|DECREFS)'
	[ "$(first_difference "$seed" mainline | but_for_releases)" = \
		"$(first_difference "$seed" ours | but_for_releases)" ]
	echo "# seed $seed was cut short at step $((line - 1))" >>/tmp/cut-short
}

# most_games_are_compared_to_their_end GAMES
most_games_are_compared_to_their_end() {
	[ $((3 * $(wc -l </tmp/cut-short))) -le "$1" ]
}

# compare STEPS SEED...: ours goes first, as mainline's driver cannot be unloaded.
compare() {
	local seed

	play ours "$@"
	eventually rmmod binder_linux
	play mainline "$@"
	shift
	touch /tmp/cut-short
	for seed; do
		check both_drivers_answer_alike "SEED=$seed"
	done
	cat /tmp/cut-short
	[ $# -lt 20 ] || check most_games_are_compared_to_their_end $#
}

enforce() {
	mount -t selinuxfs selinuxfs /sys/fs/selinux &&
		dd if=/policy of=/sys/fs/selinux/load bs=1M status=none &&
		echo 1 >/sys/fs/selinux/enforce
}

fifty_mounts_carry_calls_at_once_without_cross_talk() {
	/selftests/amd64/tenants 50
}
