# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of loading.suite.

# shellcheck source=tests/check.sh
. /check.sh
# shellcheck source=tests/install/refusal.sh
. /refusal.sh

LONGEST=$(printf '%0255d' 0)

# A file is released, and the module with it, a moment after its last close.
unload() {
	umount /mnt 2>/dev/null || true
	timeout 60 sh -c 'while [ -e /sys/module/binder_linux ]; do rmmod binder_linux; done' \
		2>/dev/null
}

load() {
	unload
	dmesg -c >/dev/null
	insmod /binder_linux.ko "$@"
}

static_devices() {
	find /sys/class/misc -mindepth 1 ! -name binder-capture | sed 's|.*/||' |
		grep -Fvxf /tmp/misc | sort | xargs
}

mounted_devices() {
	mount -t binder binder /mnt
	find /mnt -type c ! -name binder-control | sed 's|.*/||' | sort | xargs
	umount /mnt
}

# gives NAMES PARAMETER...
gives() {
	local names=$1 name

	shift
	load "$@"
	same "$names" "$(static_devices)"
	same "$names" "$(mounted_devices)"
	for name in $names; do
		same 'character special file 600 0' "$(stat -c '%F %a %u' "/dev/$name")"
	done
}

# Before our code runs, Linux 6.1's tracer remarks on each tracepoint that another module has too.
without_the_kernels_remarks() {
	if [ -e /sys/module/binder_other ]; then
		grep -v "Could not create tracefs 'binder_[a-z_]*' directory"
	else
		cat
	fi
}

# refuses TEXT PARAMETER...
refuses() {
	unload
	load_is_refused "$@"
}

carries_the_example() {
	local manager server

	binder-servicemanager "$1" &
	manager=$!
	alarm-server "$1" &
	server=$!
	alarm-client "$1" >/tmp/client || true
	# In this order, no notice of a death is left unread, which mainline would log.
	kill $server
	wait $server || true
	kill $manager
	wait $manager || true
	grep 'called back' /tmp/client
}

default_is_three_devices_for_root_alone() {
	gives 'binder hwbinder vndbinder'
	same binder,hwbinder,vndbinder "$(cat /sys/module/binder_linux/parameters/devices)"
}

devices_takes_waydroids_quotes() {
	gives 'anbox-binder anbox-hwbinder anbox-vndbinder' \
		'devices="anbox-binder,anbox-vndbinder,anbox-hwbinder"'
	carries_the_example /dev/anbox-binder
}

devices_takes_quotes_that_reach_the_driver() {
	gives 'a b' "devices='a,b'"
	gives 'a b' 'devices=""a,b""'
	gives 'a b' 'devices="a","b"'
}

devices_takes_spaces() {
	gives 'a b c' 'devices=" a, b ,c "'
}

devices_takes_what_is_pasted_from_a_web_page() {
	gives 'a b' "$(printf 'devices=\342\200\234a,b\342\200\235')"
	gives 'a b' "$(printf 'devices=\342\200\230a;b\342\200\231')"
	gives 'a b c' "$(printf 'devices="a,\302\240b,\tc\r\n"')"
	gives 'a b' "$(printf 'devices=a,b\302\240')"
}

devices_takes_stray_commas() {
	gives 'a b' devices=,a,,b,
}

devices_takes_a_repeated_name() {
	gives 'a b' devices=a,b,a
}

devices_takes_an_empty_list() {
	gives '' devices=
	gives '' 'devices=""'
}

devices_takes_the_longest_name() {
	gives "$LONGEST" "devices=$LONGEST"
}

# A good name comes first in each of these, so that there is something to undo.
devices_refuses_a_long_name() {
	refuses 00000000 "devices=good,${LONGEST}0"
}

devices_refuses_a_slash() {
	refuses a/b devices=good,a/b
}

devices_refuses_a_control_character_and_escapes_it() {
	refuses red "$(printf 'devices=good,red\033[31m')"
	fails grep "$(printf '\033')" /tmp/log
	refuses one "$(printf 'devices="good,one\btwo"')"
}

devices_refuses() {
	refuses "$1" "devices=good,$1"
}

without_static_devices_binderfs_still_has_them() {
	load static_devices=0
	same '' "$(static_devices)"
	fails test -e /dev/binder
	same 'binder hwbinder vndbinder' "$(mounted_devices)"
	mount -t binder binder /mnt
	carries_the_example /mnt/binder
}

unloading_leaves_nothing_behind() {
	local before

	unload
	before=$(footprint)
	load
	carries_the_example /dev/binder
	unload
	same "$before" "$(footprint)"
}

# Mainline's driver cannot be unloaded, so this comes last.
another_binder_is_named_and_unharmed() {
	unload
	[ -e /sys/module/binder_other ] || insmod /binder_other.ko devices=binder
	refuses already "$@"
	: >$EVENTS/../trace
	echo 1 >$EVENTS/binder/binder_transaction/enable
	if [ -e /dev/binder ]; then
		carries_the_example /dev/binder
	else
		mount -t binder binder /mnt
		carries_the_example /mnt/binder
	fi
	grep -m 1 binder_transaction: $EVENTS/../trace
}

ls /sys/class/misc >/tmp/misc
# The kernel remarks on the first module that is not its own.
load

check default_is_three_devices_for_root_alone
check devices_takes_waydroids_quotes
check devices_takes_quotes_that_reach_the_driver
check devices_takes_spaces
check devices_takes_what_is_pasted_from_a_web_page
check devices_takes_stray_commas
check devices_takes_a_repeated_name
check devices_takes_an_empty_list
check devices_takes_the_longest_name
check devices_refuses_a_long_name
check devices_refuses_a_slash
check devices_refuses_a_control_character_and_escapes_it
# The last is another driver's device.
for name in binder-control binder-capture features binder_logs .. 'a!b' devices=a cpu_dma_latency; do
	check devices_refuses "$name"
done
check without_static_devices_binderfs_still_has_them
check unloading_leaves_nothing_behind
check another_binder_is_named_and_unharmed
check another_binder_is_named_and_unharmed devices=different
check another_binder_is_named_and_unharmed static_devices=0
