# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of built-in.suite. $1 says whether the built-in driver is off or live,
# $2 is its name, and $3 the argument that switches it off.

# shellcheck source=tests/tools/rig/guest.sh
. /guest.sh
# shellcheck source=tests/install/refusal.sh
. /refusal.sh

TRACING=/sys/kernel/tracing
BUILT_IN=$2
ARGUMENT=$3

# serve_alarm DEVICE: until the case ends, after which the module is unloaded.
serve_alarm() {
	binder-servicemanager "$1" &
	manager=$!
	alarm-server "$1" &
	server=$!
	tracer=
	trap end_case EXIT
	await binderctl --device "$1" check alarm
}

end_case() {
	# shellcheck disable=SC2086
	kill -KILL $manager $server $tracer
	wait
	umount -l /mnt 2>/dev/null || true
	[ ! -e /sys/module/binder_linux ] || await rmmod binder_linux
}

# trace_a_call DEVICE SYSTEM: from the tracepoints.
trace_a_call() {
	rm -f /dev/binder-capture
	binderctl trace >/tmp/traced 2>&1 &
	tracer=$!
	await grep 'tracing without payloads' /tmp/traced
	grep -q 1 "$TRACING/instances/binderctl-$!/events/$2/binder_transaction/enable"
	binderctl --device "$1" ping alarm
	await grep -E "alarm  PING_TRANSACTION  [0-9.]+ [mu]?s .* $server\\]" /tmp/traced
}

the_argument_leaves_only_the_built_in_drivers_traces() {
	test -d "/sys/module/$BUILT_IN"
	test -d "$TRACING/events/$BUILT_IN"
	[ "$BUILT_IN" != binder ] || test -d $TRACING/events/binder/binder_transaction
	fails grep -w binder /proc/filesystems
}

with_the_argument_ours_serves_the_static_devices() {
	insmod /binder_linux.ko
	serve_alarm /dev/binder
	says 0 alarm-server binderctl ps
}

with_the_argument_ours_serves_binderfs() {
	insmod /binder_linux.ko
	mount -t binder binder /mnt
	serve_alarm /mnt/binder
	says 0 alarm-server binderctl ps
}

trace_shows_our_calls_and_failures() {
	insmod /binder_linux.ko
	serve_alarm /dev/binder
	trace_a_call /dev/binder binder_linux
	fails binderctl call alarm 1 zeros 2000000
	await grep 'failed: too_large ' /tmp/traced
}

other_tracers_find_our_events_under_binder_linux() {
	insmod /binder_linux.ko
	serve_alarm /dev/binder
	echo "$BUILT_IN:*" >$TRACING/set_event
	binderctl ping alarm
	fails grep binder_transaction: $TRACING/trace
	echo 'binder_linux:*' >$TRACING/set_event
	binderctl ping alarm
	echo >$TRACING/set_event
	grep "binder_transaction: .* dest_proc=$server " $TRACING/trace
}

trace_says_that_no_driver_is_loaded() {
	says 3 'switched off; is ours loaded' timeout 60 binderctl trace
}

# The kernel remarks on the first module that is not its own.
without_the_kernels_remarks() {
	grep -v taint
}

without_the_argument_the_load_is_refused_in_one_line() {
	load_is_refused 'not loading' "$@"
}

the_live_driver_is_unharmed() {
	mount -t binder binder /mnt
	serve_alarm /mnt/binder
	binderctl --device /mnt/binder ping alarm
}

the_live_c_driver_is_traced() {
	mount -t binder binder /mnt
	serve_alarm /mnt/binder
	trace_a_call /mnt/binder binder
}

trace_says_that_it_cannot_follow_the_rust_driver() {
	says 3 'cannot trace .* Rust driver' timeout 60 binderctl trace
}

doctor_prints_the_argument() {
	binderctl doctor >/tmp/said || true
	grep "boot with $ARGUMENT added" /tmp/said
}

if [ "$1" = off ]; then
	check the_argument_leaves_only_the_built_in_drivers_traces
	check trace_says_that_no_driver_is_loaded
	check with_the_argument_ours_serves_the_static_devices
	check with_the_argument_ours_serves_binderfs
	check trace_shows_our_calls_and_failures
	check other_tracers_find_our_events_under_binder_linux
else
	check without_the_argument_the_load_is_refused_in_one_line
	check without_the_argument_the_load_is_refused_in_one_line static_devices=0
	check the_live_driver_is_unharmed
	check doctor_prints_the_argument
	case $BUILT_IN in
	binder) check the_live_c_driver_is_traced ;;
	rust_binder) check trace_says_that_it_cannot_follow_the_rust_driver ;;
	esac
fi
