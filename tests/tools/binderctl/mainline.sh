# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of mainline.suite.

# shellcheck source=tests/tools/rig/scenes.sh
. /scenes.sh

provide_devices

# The Rust driver has nothing in debugfs.
LOGS=/dev/binderfs/binder_logs
[ -d $LOGS ] || LOGS=/sys/kernel/debug/binder

what_mainline_cannot_tell_is_said() {
	says 0 '^No call is waiting' binderctl waits
	grep -q "mainline's, which does not tell who is frozen" /tmp/said
	says 3 "state is mainline's" binderctl graph
}

without_a_file_of_failures_the_kernels_log_is_advised() {
	says 3 "Try 'dmesg . binderctl --logs - failures'" binderctl failures
}

binderfs_is_known() {
	says 0 '^/dev/binderfs/extra$' binderctl device add extra
	binderctl doctor -t 60 >/tmp/said || true
	grep '^ok *device */dev/binder .* Its manager answers' /tmp/said
}

failures_get_their_reasons_from_the_logs_numbers() {
	says 0 '^No call has failed' binderctl failures -d hwbinder
	grep -q "mainline's, which does not tell ages" /tmp/said
	serve ui 1
	fails binderctl call ui $ANSWER zeros 2097152
	shows "On binder, a call of 2 MiB from [0-9]+ to $! \\(ui\\) failed: .* has no room" failures -n 1
	fails stage handle 77
	shows 'to handle 77 failed: the sender has no such handle' failures -n 1
	fails binderctl call manager 1 fd /dev/null
	shows 'does not accept fds, or the security' failures -n 1
	fails binderctl -d vndbinder list
	shows 'On vndbinder, .* there is no context manager' failures -d /dev/vndbinder
	fails grep 'On binder' /tmp/said
}

# is_logged PATTERN COMMAND...: the kernel leaves lines out if they come fast, so await this.
is_logged() {
	local pattern=$1

	shift
	fails "$@"
	dmesg | says 0 "$pattern" binderctl --logs - failures
}

outlive_a_server() {
	serve victim 1
	set -- $!
	start binderctl call victim $HANG
	shows "^$! .* serving" waits
	kill -KILL "$1"
	wait $!
}

the_kernels_log_is_explained() {
	serve ui 1
	await is_logged "A call of 2 MiB from [0-9]+ to $! failed: .* has no room" \
		binderctl call ui $ANSWER zeros 2097152
	await is_logged 'A call from [0-9]+ failed: the sender has no such handle' stage handle 77
	# The Rust driver logs neither.
	if [ "$DRIVER" = mainline ]; then
		await is_logged 'there is no context manager' binderctl -d vndbinder list
		await is_logged 'An ioctl .* has a context manager already' binder-servicemanager
		await is_logged 'to [0-9]+ failed: the receiver ended before it answered' outlive_a_server
	fi
	dmesg | grep binder >/out/dmesg
}

a_chain_is_followed_to_a_stopped_server() {
	local db

	serve db 1
	db=$!
	serve ui 1
	stop_process $db
	touch /tmp/gate
	relay ui db $ANSWER
	shows "^Chain: $! \\(binderctl\\) -> [0-9]+ \\(ui\\) -> $db \\(db\\)$" waits
	blamed stopped $db:db
}

an_unfreed_oneway_buffer_names_the_receiver() {
	serve ui 2
	start stage flood ui $HANG 128 4
	shows '\(ui\) has not freed the buffer of a oneway call, which holds up 3 later' waits
}

a_deadlock_is_found_live_in_a_copy_and_in_a_saved_file() {
	deadlock ping pong
	# shellcheck disable=SC2086
	blamed deadlock $ring
	cat $LOGS/state >/out/state
	says 0 '^Deadlock: [0-9]+ waits for [0-9]+, which' binderctl --logs /out waits
	cat $LOGS/transactions >/out/transactions
	says 0 '^Deadlock: [0-9]+ waits for [0-9]+, which' binderctl --logs /out/transactions waits

	# shellcheck disable=SC2086
	set -- $ring
	cat "$LOGS/proc/${1%:*}" >/out/proc
	says 0 "^${1%:*} +${2%:*} " binderctl --logs /out/proc waits
	says 0 "^${1%:*} \(ping\) +${2%:*} \(pong\) " binderctl --logs "$LOGS/proc/${1%:*}" waits

	binderctl save /out/report
	same_answer waits /out/report
	fails grep -E '^ *node .* [uc]0*[1-9a-f][0-9a-f]* ' /out/report
}

failures_are_found_in_a_copy_and_in_a_saved_file() {
	cat $LOGS/failed_transaction_log >/out/failed_transaction_log
	says 0 'to handle 77 failed' binderctl --logs /out/failed_transaction_log failures
	binderctl save /tmp/report
	same_answer failures /tmp/report
}

start_manager
check what_mainline_cannot_tell_is_said
if [ "$DRIVER" = mainline ]; then
	check failures_get_their_reasons_from_the_logs_numbers
	check failures_are_found_in_a_copy_and_in_a_saved_file
else
	check without_a_file_of_failures_the_kernels_log_is_advised
fi
[ ! -e /dev/binderfs ] || check binderfs_is_known
check the_kernels_log_is_explained
check a_chain_is_followed_to_a_stopped_server
check an_unfreed_oneway_buffer_names_the_receiver
check a_deadlock_is_found_live_in_a_copy_and_in_a_saved_file
