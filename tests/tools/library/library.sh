# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of library.suite.

# shellcheck source=tests/tools/rig/guest.sh
. /guest.sh

no_device_is_said_with_its_fix() {
	says 3 'modprobe binder_linux' binderctl -d /dev/absent list
	says 3 'Not a binder device' binderctl ping x --device /dev/null
	says 1 'modprobe binder_linux' binder-servicemanager /dev/absent
	says 3 'as root' as_user 'binderctl -d /dev/hwbinder list'
}

no_manager_is_said_with_its_fix() {
	says 3 "binder-servicemanager /dev/vndbinder" binderctl -d /dev/vndbinder check x
	says 3 "no service manager .* /dev/vndbinder" env BINDER_DEVICE=/dev/vndbinder binderctl list
}

a_device_has_one_manager_which_ends_cleanly() {
	says 1 'has a service manager already' binder-servicemanager
	await says 3 'no service manager' binderctl -d /dev/hwbinder check manager
	start binder-servicemanager /dev/hwbinder
	await binderctl -d /dev/hwbinder ping manager
	kill $!
	wait $!
}

the_manager_takes_only_versions_that_it_knows() {
	for version in 10 17 35 14x ''; do
		says 2 'from 11 to 16 or 15-bare' binder-servicemanager --android "$version" /dev/hwbinder
	done
}

list_check_and_ping_tell_what_is_there() {
	serve clock 1
	says 0 "^clock +test.IStage +$!$" binderctl list
	says 0 '^manager +android.os.IServiceManager +[0-9]+$' binderctl list
	says 0 '^\[{"name":"clock","interface":"test.IStage","error":null,"pid":[0-9]+},' \
		binderctl list --json
	says 0 '^clock: found$' binderctl check clock
	says 1 '^watch: not found$' binderctl check watch
	says 0 '^clock: answered in [0-9]' binderctl ping clock
	says 1 "no service is called 'watch'" binderctl ping watch
}

call_sends_its_values_and_shows_the_reply() {
	says 0 '"reply":"0000000001000000070000006d0061006e0061006700650072000000"' \
		binderctl --json call manager 4 i32 -1
	says 0 '"reply":"0000000000000000"' binderctl --json call manager 4 i64 0xf00000000
	says 0 '^000000  00000000 73682a85' binderctl call manager 2 s16 manager
	says 0 '^000000  00000000 73622a85' binderctl call manager 2 s16 --json
	same '' "$(binderctl call --oneway manager 4 i32 0)"
}

a_call_that_fails_or_throws_exits_with_1() {
	says 1 'exception -7' binderctl call manager 99
	says 1 'exception -4' binderctl call manager 3 s16 x null
	says 1 'ends too soon' binderctl call manager 2
	says 1 'no room' binderctl call manager 2 zeros 2000000
}

# Only our driver's state tells the pid of a service that does not answer.
a_service_that_hangs_does_not_hang_binderctl() {
	local pid=-

	serve deaf 0
	[ "$DRIVER" != ours ] || pid=$!
	says 0 "^deaf +\(No answer\) +$pid$" binderctl --timeout 3 list
	grep -q '^manager .*IServiceManager' /tmp/said
	says 1 'deaf does not answer' binderctl --timeout 3 ping deaf
}

the_programs_of_the_manual_work() {
	start greeter
	await binderctl check greeter
	same 'Hello, world (uid 0)' "$(greet)"
}

# The second managers above are refused on purpose, and so are threads beyond the limit.
the_library_gave_the_driver_no_bad_command() {
	binderctl failures --json >/tmp/failures
	sed 's/},{/\n/g' /tmp/failures | grep '"kind":"command"' >/tmp/refused || true
	fails grep -Ev '"reason":"(manager_exists|too_many_threads)"' /tmp/refused
}

# One case needs more threads than the driver's limit, and the debug kernel allows fewer.
echo 16384 >/proc/sys/kernel/threads-max
provide_devices
chmod 666 /dev/binder /dev/vndbinder /dev/hwbinder
start_manager
for program in /tests/*/*; do
	echo "# $program"
	$program || echo "not ok - $program exited with 0"
done
chmod 600 /dev/hwbinder
await has_no_service
check no_device_is_said_with_its_fix
check no_manager_is_said_with_its_fix
check a_device_has_one_manager_which_ends_cleanly
check the_manager_takes_only_versions_that_it_knows
check list_check_and_ping_tell_what_is_there
check call_sends_its_values_and_shows_the_reply
check a_call_that_fails_or_throws_exits_with_1
check a_service_that_hangs_does_not_hang_binderctl
check the_programs_of_the_manual_work
[ "$DRIVER" != ours ] || check the_library_gave_the_driver_no_bad_command
