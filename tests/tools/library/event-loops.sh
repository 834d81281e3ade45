# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of event-loops.suite.

# shellcheck source=tests/tools/rig/guest.sh
. /guest.sh

alarm_is() {
	[ "$(binderctl dump monitor)" = "alarm: $1" ]
}

# A manager fails to start until the driver has let go of the last one.
starts_manager() {
	start binder-servicemanager
	sleep 1
	binderctl check manager
}

the_daemon_outlives_a_hung_server_and_a_restart_of_the_manager() {
	local manager daemon server

	export BINDER_DEVICE=/dev/hwbinder
	start binder-servicemanager
	manager=$!
	await binderctl check manager
	start monitor >/tmp/monitor.log
	daemon=$!
	await alarm_is absent

	start alarm-server
	server=$!
	await alarm_is answering
	stop_process $server
	await alarm_is hung
	says 0 '"reply":"0000000004000000680075006e00670000000000"' binderctl --json call monitor 1
	kill -CONT $server
	await alarm_is answering
	kill -KILL $server
	await alarm_is dead

	kill -KILL $manager
	wait $manager || true
	await starts_manager
	await alarm_is dead
	start alarm-server
	await alarm_is answering

	kill -TERM $daemon
	wait $daemon
	grep 'the alarm service is hung' /tmp/monitor.log
	unset BINDER_DEVICE
}

provide_devices
start_manager
event_loops || echo "not ok - event_loops exited with 0"
check the_daemon_outlives_a_hung_server_and_a_restart_of_the_manager
