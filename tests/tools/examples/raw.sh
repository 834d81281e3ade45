# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of raw.suite.

# shellcheck source=tests/tools/rig/guest.sh
. /guest.sh

letters() {
	head -c "$1" /dev/zero | tr '\0' a
}

a_client_without_a_server_is_told() {
	says 1 'no server is running' raw /dev/binder greet world
}

a_wrong_device_or_command_is_named() {
	says 1 'cannot open /dev/absent' raw /dev/absent serve
	says 1 '/dev/null is no binder device' raw /dev/null serve
	says 2 'usage: ' raw /dev/binder greet
}

the_pages_session_prints_what_it_shows() {
	same "$(grep '^Hello' /page.md)" "$(sh -c "$(sed -n 's/^# \(.* greet .*\)/\1/p' /page.md)")"
}

a_second_server_is_refused() {
	says 1 'cannot take handle 0: Device or resource busy' raw /dev/binder serve
}

the_server_sees_the_callers_uid() {
	chmod 666 /dev/binder
	same 'Hello, you (uid 1000)' "$(as_user 'raw /dev/binder greet you')"
}

a_name_is_greeted_whole_or_refused() {
	same 'Hello,  (uid 0)' "$(raw /dev/binder greet '')"
	same "Hello, $(letters 100) (uid 0)" "$(raw /dev/binder greet "$(letters 100)")"
	same 'That name is too long' "$(raw /dev/binder greet "$(letters 101)")"
}

# Two of these fill the server's mapping.
the_server_frees_each_call() {
	for _ in 1 2 3 4; do
		same 'That name is too long' "$(raw /dev/binder greet "$(letters 60000)")"
	done
}

the_server_outlives_a_caller_that_dies_waiting() {
	local caller

	stop_process "$server"
	raw /dev/binder greet nobody &
	caller=$!
	await grep -q 'pending transaction' /sys/kernel/debug/binder/state
	kill -KILL $caller
	wait $caller || true
	kill -CONT "$server"
	same 'Hello, world (uid 0)' "$(raw /dev/binder greet world)"
}

cd /bin || exit
check a_client_without_a_server_is_told
check a_wrong_device_or_command_is_named

sh -c "exec $(sed -n 's/^# \(.* serve\) &$/\1/p' /page.md)" &
server=$!
await raw /dev/binder greet world
check the_pages_session_prints_what_it_shows
check a_second_server_is_refused
check the_server_sees_the_callers_uid
check a_name_is_greeted_whole_or_refused
check the_server_frees_each_call
check the_server_outlives_a_caller_that_dies_waiting
kill -KILL $server
wait
