# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of mainline.suite.

# shellcheck source=tests/tools/rig/scenes.sh
. /scenes.sh

LOGS=/sys/kernel/debug/binder

what_mainline_cannot_tell_is_said() {
	says 0 '^No call is waiting' binderctl waits
	grep -q "mainline's, which does not tell who is frozen" /tmp/said
	says 0 '^No call has failed' binderctl failures -d hwbinder
	grep -q "mainline's, which does not tell ages" /tmp/said
	says 3 "state is mainline's" binderctl graph
}

failures_get_their_reasons_from_the_logs_numbers() {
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

a_chain_is_followed_to_a_stopped_server() {
	local db

	serve db 1
	db=$!
	serve ui 1
	kill -STOP $db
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
	cat $LOGS/failed_transaction_log >/out/failed_transaction_log
	says 0 '^Deadlock: [0-9]+ waits for [0-9]+, which' binderctl --logs /out waits
	says 0 'to handle 77 failed' binderctl --logs /out/failed_transaction_log failures

	binderctl save /out/report
	same_answer waits /out/report
	same_answer failures /out/report
	fails grep -E '^ *node .* [uc]0*[1-9a-f][0-9a-f]* ' /out/report
}

start_manager
check what_mainline_cannot_tell_is_said
check failures_get_their_reasons_from_the_logs_numbers
check a_chain_is_followed_to_a_stopped_server
check an_unfreed_oneway_buffer_names_the_receiver
check a_deadlock_is_found_live_in_a_copy_and_in_a_saved_file
