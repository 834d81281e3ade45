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

# Mainline leaks a node, with a count of -1, whose owner dies while a call to it is copied.
is_empty() {
	! grep -E '^proc|node [0-9]' /sys/kernel/debug/binder/state | grep -v ' ls -1 '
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
		DRIVER=$module /selftests/amd64/differential "$seed" "$steps" >"/tmp/$module-$seed" ||
			echo "the game broke off on $module" >>"/tmp/$module-$seed"
	done
}

parting_line() {
	cmp "/tmp/mainline-$1" "/tmp/ours-$1" | sed 's/.* line //'
}

without_releases() {
	echo "$1" | sed -E 's/ BR_(RELEASE|DECREFS)\([^)]*\)//g'
}

# a_release_came_early MAINLINE OURS
#
# Ours does only at a death, where the calls that go with the mapping go first.
a_release_came_early() {
	echo "$1" | grep -Eq 'BR_(RELEASE|DECREFS|DEAD_BINDER)' &&
		[ "$(without_releases "$1")" = "$(without_releases "$2")" ]
}

# mainline_lost_a_second_failure MAINLINE OURS
mainline_lost_a_second_failure() {
	[ "$1" = "$(echo "$2" | sed -E 's/(BR_(DEAD|FAILED)_REPLY.*) BR_(DEAD|FAILED)_REPLY/\1/')" ]
}

# both_drivers_answer_alike SEED=N
#
# The moves cannot avoid a few documented differences. From one of those on the
# games cannot be compared, so such a game counts as cut short.
both_drivers_answer_alike() {
	local seed=${1#*=} line mainline ours

	fails grep 'broke off' "/tmp/mainline-$seed"
	cmp -s "/tmp/mainline-$seed" "/tmp/ours-$seed" && return
	line=$(parting_line "$seed")
	mainline=$(sed -n "${line}p" "/tmp/mainline-$seed")
	ours=$(sed -n "${line}p" "/tmp/ours-$seed")
	head -n $((line - 1)) "/tmp/mainline-$seed" | tail -n "${CONTEXT:-20}"
	echo "mainline: $mainline"
	echo "    ours: $ours"
	[ "$mainline" != "$ours" ]
	a_release_came_early "$mainline" "$ours" ||
		mainline_lost_a_second_failure "$mainline" "$ours"
	echo "# seed $seed was cut short at step $((line - 1))" >>/tmp/cut-short
}

# most_steps_are_compared GAMES STEPS
most_steps_are_compared() {
	local lost

	lost=$(awk -v steps="$2" '{ lost += steps - $NF } END { print lost + 0 }' /tmp/cut-short)
	echo "# figure: differential: games=$1 steps=$(($1 * $2)) compared=$(($1 * $2 - lost))" \
		>>/tmp/cut-short
	[ $((4 * lost)) -le $(($1 * $2)) ]
}

# Some games get stuck early, with both of the manager's threads waiting.
most_games_have_replies() {
	[ $((2 * $(grep -l BR_REPLY /tmp/mainline-* | wc -l))) -gt "$1" ]
}

# compare STEPS SEED...: ours goes first, as mainline's driver cannot be unloaded.
compare() {
	local steps=$1 seed

	play ours "$@"
	eventually rmmod binder_linux
	play mainline "$@"
	shift
	touch /tmp/cut-short
	for seed; do
		check both_drivers_answer_alike "SEED=$seed"
	done
	if [ $# -ge 20 ]; then
		check most_games_have_replies $#
		check most_steps_are_compared $# "$steps"
	fi
	cat /tmp/cut-short
}

enforce() {
	mount -t selinuxfs selinuxfs /sys/fs/selinux &&
		dd if=/policy of=/sys/fs/selinux/load bs=1M status=none &&
		echo 1 >/sys/fs/selinux/enforce
}

fifty_mounts_carry_calls_at_once_without_cross_talk() {
	/selftests/amd64/tenants 50
}
