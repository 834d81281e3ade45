# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of clients.suite.

# shellcheck source=tests/check.sh
. /check.sh

gbinder() {
	local tool=$1

	shift
	timeout 60 chroot /gbinder "/usr/bin/binder-$tool" -d /dev/binder "$@"
}

android_lists_our_services() {
	same "$(printf '%s\n' 'Found 2 services:' '0	alarm: [example.IAlarm]' \
		'1	manager: [android.os.IServiceManager]')" "$(service list)"
}

android_tells_a_present_service_from_an_absent_one() {
	same 'Service alarm: found' "$(service check alarm)"
	same 'Service nothing: not found' "$(service check nothing)"
}

android_calls_our_service() {
	service call alarm 1 | tee /tmp/reply
	# No exception, and a time that is not zero.
	grep -E 'Parcel\(\s*00000000 [0-9a-f]{8} 00000000 ' /tmp/reply | grep -v '00000000 00000000'
}

gbinder_lists_our_services() {
	same 'alarm manager' "$(gbinder list | xargs)"
}

gbinder_pings_our_service() {
	same OK "$(gbinder ping alarm)"
}

gbinder_does_not_find_an_absent_service() {
	fails gbinder ping nothing >/tmp/reply 2>&1
	grep 'nothing not found' /tmp/reply
}

gbinder_calls_our_service() {
	gbinder call alarm 1 reply i32 i64 | tee /tmp/reply
	grep -E '^0 [1-9][0-9]* ' /tmp/reply
}

our_example_runs_over_androids_manager() {
	servicemanager /dev/vndbinder &
	alarm-server /dev/vndbinder &
	alarm-client /dev/vndbinder | grep 'called back: tea is ready'
	binderctl -d /dev/vndbinder list | grep 'alarm .*example.IAlarm'
}

mount --bind /dev /gbinder/dev
binder-servicemanager &
alarm-server >/dev/null &
# It waits for both.
alarm-client >/dev/null || exit

check android_lists_our_services
check android_tells_a_present_service_from_an_absent_one
check android_calls_our_service
check gbinder_lists_our_services
check gbinder_pings_our_service
check gbinder_does_not_find_an_absent_service
check gbinder_calls_our_service
check our_example_runs_over_androids_manager
