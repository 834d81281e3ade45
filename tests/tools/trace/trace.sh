# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of trace.suite.

# shellcheck source=tests/tools/rig/scenes.sh
. /scenes.sh

PING=0x5f504e47
CAPTURE=/dev/binder-capture
SNAPSHOT=/sys/kernel/debug/binder/snapshot
TIME='[0-9.]+ [mu]?s'

traced() {
	says 0 "$1" cat /tmp/traced
}

count_is() {
	same "$1" "$(grep -Ec -e "$2" /tmp/traced)"
}

instances() {
	ls /sys/kernel/tracing/instances
}

has_idle_thread() {
	local proc

	proc=$(sed -n "s/^proc id=\([0-9]*\) .* pid=$1 .*/\1/p" $SNAPSHOT)
	grep "^thread proc=$proc .*state=idle" $SNAPSHOT
}

# set_in_instances FILE VALUE: in each of the tracer's.
set_in_instances() {
	local instance

	for instance in /sys/kernel/tracing/instances/binderctl-"$tracer"*; do
		echo "$2" >"$instance/$1"
	done
}

# Spares a case the time that it would take to fill them.
shrink_trace_buffers() {
	set_in_instances buffer_size_kb 64
}

# Leaves the output of a trace that has ended in /tmp/traced, and its remarks in /tmp/remarks.
end_trace() {
	kill "$tracer"
	kill -CONT "$tracer" 2>/dev/null || true
	wait "$tracer"
}

# answer [OPTION...]: one call, with no question before it.
answer() {
	binderctl call -I test.IStage "$@" clock $ANSWER i32 7 s16 sync zeros 0
}

# One of each kind of event.
play_scene() {
	answer
	answer --oneway
	binderctl call -I test.IStage clock $ECHO i32 0 i32 42
	fails binderctl call -I test.IStage clock $ECHO i32 -1 s16 denied i32 0
	fails binderctl call -I test.IStage clock $FAIL i32 -22
	fails binderctl call -I test.IStage clock $ANSWER zeros 2000000
	binderctl call -I test.IStage clock $ANSWER i32 8 s16 long zeros 5000
	binderctl call -I test.IStage clock $READ fd /check.sh
	stage confide clock
}

a_call_and_its_outcome_share_a_line_live_and_saved() {
	local server saver call='^ +[0-9.]+  binderctl -> clock  IStage\.'

	serve clock 2
	server=$!
	start_trace --service clock --payload 400 --write /out/scene.pcapng
	saver=$tracer
	start_trace --service clock --payload 400 --aidl /IStage.aidl
	play_scene
	end_trace
	kill "$saver"
	wait "$saver"

	traced "$call"'answer\(number=7, tag="sync", filler=[^)]*\)  '"$TIME  \\[binder [0-9]+ -> $server\\]$"
	traced "$call"'answer\(number=7, .*\)  oneway  \['
	traced "$call"'echo\(header=0, value=42\)  = 42  '"$TIME"
	traced "$call"'echo\(header=-1, .*\)  threw EX_SECURITY "denied"  '"$TIME"
	traced "$call"'fail\(status=-22\)  status -22  '"$TIME"
	traced "$call"'answer\(<1.9 MiB>\)  failed: too_large  \['
	traced "$call"'answer\(number=8, tag="long", filler=.*<cut short>'
	traced "$call"'#7\(<[0-9]+ B>\)  = <[0-9]+ B>  '"$TIME"
	traced ' stage -> clock  IStage\.echo\(<[0-9]+ B, withheld>\)  = <8 B, withheld>  '
	same 600 "$(stat -c %a /out/scene.pcapng)"
	fails grep -q hush /out/scene.pcapng
	# Each reader has its own clock for a record, and the first has seen the second's questions.
	binderctl trace --logs /out/scene.pcapng --aidl /IStage.aidl | grep -v _TRANSACTION >/tmp/saved
	grep -v _TRANSACTION /tmp/traced >/tmp/live
	same "$(sed -E "s/^ *[0-9.]+//; s/$TIME//" /tmp/live)" \
		"$(sed -E "s/^ *[0-9.]+//; s/$TIME//" /tmp/saved)"
}

payload_sets_how_much_is_captured() {
	serve clock 1
	start_trace --json --service clock --payload 4
	answer
	end_trace
	traced '"type":"call".*"interface":"test.IStage".*"payload":"cut_short","data":"[0-9a-f]{8}"'
	start_trace --json --service clock --payload 1000000
	binderctl call -I test.IStage clock $ANSWER zeros 900000
	end_trace
	grep -q '"size":9000[0-9][0-9],"payload":"whole"' /tmp/traced
}

a_slow_reader_is_told_how_many_records_it_lost() {
	local lost

	serve clock 1
	start_trace $! --summary --json --payload 1000000
	stop_process "$tracer"
	stage repeat clock 40 900000
	end_trace
	lost=$(sed -E 's/^\{"lost":([0-9]+),.*/\1/' /tmp/traced)
	[ "$lost" -gt 0 ]
	grep "lost $lost records in all" /tmp/remarks
	traced "\"code\":1,\"calls\":$((40 - lost)),"
}

a_device_is_chosen_by_its_container_and_a_busy_neighbour_costs_no_record() {
	serve clock 1
	container camera phone
	start_trace -d phone --payload 1000000
	stop_process "$tracer"
	stage repeat clock 40 900000
	binderctl -d phone call -I test.IStage camera $ANSWER
	end_trace
	traced 'binderctl -> camera  IStage\.#1\(.*\[phone:binder [0-9]+ -> [0-9]+/[0-9]+\]$'
	fails grep -e clock -e lost /tmp/traced /tmp/remarks
}

a_reply_to_an_earlier_call_has_its_service_and_method() {
	local server client

	serve clock 2
	server=$!
	relay clock manager $PING
	client=$!
	# A service is asked for its interface only if it has an idle thread.
	await has_idle_thread $server
	start_trace --service clock --aidl /IStage.aidl
	touch /tmp/gate
	wait $client
	end_trace
	traced " <- clock  IStage\\.relay  .*\\[binder $client <- "
	fails grep -E "$TIME" /tmp/traced
}

a_refused_reader_says_why_and_uses_the_tracepoints() {
	serve clock 1
	start stage pound clock
	await grep -E "^proc .* pid=$! .* sent=[1-9][0-9]" $SNAPSHOT
	says 0 "without payloads, because only the host's root" \
		unshare -p -f binderctl trace --count 4
	grep PING_TRANSACTION /tmp/said
}

events_that_could_not_be_named_are_counted_for_a_chosen_service() {
	local server

	serve clock 1
	start_trace --service brief
	stop_process "$tracer"
	serve brief 1
	server=$!
	for _ in 1 2 3; do
		binderctl ping brief
		binderctl ping clock
	done
	kill -KILL $server
	await fails binderctl check brief
	await fails grep " pid=$server " /sys/kernel/debug/binder/snapshot
	end_trace
	# Three pings, their replies, and the manager's notice to the server that it has the name.
	says 0 "left out 7 events whose object could not be named .* 'brief'" cat /tmp/remarks
}

nothing_is_captured_until_the_names_are_known() {
	local deaf

	serve clock 1
	start env BINDER_DEVICE=/dev/vndbinder stage manage deaf
	deaf=$!
	await grep 'name=vndbinder .* manager=[1-9]' /sys/kernel/debug/binder/snapshot
	start binderctl trace --service clock >/tmp/traced 2>/tmp/remarks
	tracer=$!
	await grep "^call .* to_pid=$deaf " /sys/kernel/debug/binder/snapshot
	stage repeat clock 1 0
	kill -KILL $deaf
	await grep '^binderctl: tracing' /tmp/remarks
	binderctl ping clock
	end_trace
	count_is 1 PING_TRANSACTION
	count_is 0 'IStage\.#1'
}

# The cases from here on hold for the tracepoints too.

a_quiet_process_loses_nothing_to_a_busy_one() {
	local quiet

	serve busy 1
	serve clock 1
	quiet=$!
	start_trace $quiet --json --payload 1000000
	stop_process "$tracer"
	# Either would fill the buffers of a trace that took every process.
	if [ -c $CAPTURE ]; then
		stage repeat clock 25 0
		stage repeat busy 40 900000
	else
		shrink_trace_buffers
		stage repeat clock 25 0
		stage repeat busy 2000 0
	fi
	stage repeat clock 25 0
	end_trace
	count_is 50 '"type":"call".*"code":1,'
	count_is 50 '"type":"reply".*"code":1,"latency_us"'
	fails grep -E 'busy|"lost":[1-9]' /tmp/traced
}

a_thread_that_starts_later_is_traced_with_its_process() {
	serve clock 1
	start stage later clock
	start_trace $! --json
	touch /tmp/gate
	await traced '"type":"reply".*"code":1,"latency_us"'
	end_trace
	traced '"type":"call".*"from_comm":"stage".*"code":1,'
	fails grep -E '"type":"call".*"from_pid":([0-9]+),"from_tid":\1,.*"code":1,' /tmp/traced
}

a_call_that_is_never_answered_shows_and_its_late_end_too() {
	local server

	serve clock 2
	server=$!
	start_trace $server
	start binderctl call -I test.IStage clock $HANG
	await traced "binderctl -> clock  $interface#2.*  no answer yet  "
	[ "$1" = ours ] || return 0
	kill -KILL $server
	await traced "binderctl <- clock  IStage\\.#2  failed: [a-z_]+  [0-9.]+ s  "
}

a_trace_hides_its_own_calls_and_leaves_nothing_behind() {
	local before

	before=$(instances)
	start_trace --json
	serve newcomer 1
	binderctl ping newcomer
	await traced '"service":"newcomer"'
	end_trace
	fails grep -E "\"(from|to)_pid\":$tracer," /tmp/traced
	same "$before" "$(instances)"
}

a_reply_to_a_dead_caller_is_the_failure_of_its_call() {
	local server client

	serve clock 2
	server=$!
	start_trace $server --write /tmp/orphaned --json
	relay clock manager $PING
	client=$!
	kill -KILL $client
	wait $client || true
	await fails grep "^proc .* pid=$client " $SNAPSHOT
	touch /tmp/gate
	await traced '"code":3,.*"reason":"caller_dead"'
	end_trace
	says 0 '^ +1 +1 +0 +- .* clock +IStage\.#3$' binderctl trace --logs /tmp/orphaned --summary
	fails grep '#0' /tmp/said
	rm /tmp/orphaned
}

the_summary_counts_calls_and_times_the_oneway_queue() {
	local server threw=- device=-

	[ ! -c $CAPTURE ] || threw=0 device=binder
	serve clock 1
	server=$!
	start_trace $server --summary --write /tmp/summed
	stage repeat clock 20 0
	stop_process $server
	answer --oneway
	sleep 1
	kill -CONT $server
	binderctl ping clock
	end_trace
	traced "^ +21 +0 +0 +$threw +$TIME +$TIME +[0-9.]+ s +[0-9.]+ s  $device +clock +$interface#1$"
	same "$(cat /tmp/traced)" "$(binderctl trace --logs /tmp/summed --summary)"
	rm /tmp/summed
}

# And these for the tracepoints alone.

a_reply_to_an_earlier_call_has_no_code() {
	serve clock 2
	relay clock manager $PING
	start_trace $! --json
	touch /tmp/gate
	await traced '"type":"reply".*"from_comm":"clock".*"code":null,'
	fails grep -E 'latency_us|payload|size' /tmp/traced
}

the_tracepoints_tell_of_lost_records() {
	serve busy 1
	start_trace --summary --json
	stop_process "$tracer"
	shrink_trace_buffers
	stage repeat busy 2000 0
	end_trace
	traced '^\{"lost":[1-9]'
}

a_reply_is_not_matched_to_a_call_from_before_a_loss() {
	local client

	serve busy 1
	serve clock 2
	start_trace --json
	relay clock manager $PING
	client=$!
	await traced '"type":"call".*"to_comm":"clock","code":3,'
	stop_process "$tracer"
	shrink_trace_buffers
	stage repeat busy 2000 0
	touch /tmp/gate
	wait $client
	end_trace
	traced "\"type\":\"reply\".*\"from_comm\":\"clock\",\"to_pid\":$client,.*\"code\":null,"
}

# The kernel notes a thread's process at a switch or wake-up, which can follow its first event.
an_event_that_names_only_its_thread_gets_its_process() {
	local client

	serve clock 1
	start stage later clock
	client=$!
	start_trace --json
	set_in_instances options/record-tgid 0
	touch /tmp/gate
	await traced '"type":"reply".*"code":1,"latency_us"'
	traced "\"type\":\"call\".*\"from_pid\":$client,.*\"code\":1,"
}

the_tracepoints_cannot_choose_a_device() {
	local before

	before=$(instances)
	says 3 'cannot trace by device, because .*; give a PID' binderctl trace -d binder
	same "$before" "$(instances)"
}

check_either_source() {
	check a_quiet_process_loses_nothing_to_a_busy_one "$@"
	check a_thread_that_starts_later_is_traced_with_its_process "$@"
	check a_call_that_is_never_answered_shows_and_its_late_end_too "$@"
	check a_trace_hides_its_own_calls_and_leaves_nothing_behind "$@"
	check the_summary_counts_calls_and_times_the_oneway_queue "$@"
	[ "$1" != ours ] || check a_reply_to_a_dead_caller_is_the_failure_of_its_call "$@"
}

driver=$(cat /driver)
# Mainline's state does not show whether a service can be asked for its interface.
interface=
start_manager
if [ "$driver" = ours ]; then
	interface='IStage\.'
	check a_call_and_its_outcome_share_a_line_live_and_saved
	check payload_sets_how_much_is_captured
	check a_slow_reader_is_told_how_many_records_it_lost
	check a_device_is_chosen_by_its_container_and_a_busy_neighbour_costs_no_record
	check a_reply_to_an_earlier_call_has_its_service_and_method
	check a_refused_reader_says_why_and_uses_the_tracepoints
	check events_that_could_not_be_named_are_counted_for_a_chosen_service
	check nothing_is_captured_until_the_names_are_known
	check_either_source ours capture
	rm $CAPTURE
fi
check_either_source "$driver" tracepoints
check a_reply_to_an_earlier_call_has_no_code
check the_tracepoints_tell_of_lost_records
check a_reply_is_not_matched_to_a_call_from_before_a_loss
check an_event_that_names_only_its_thread_gets_its_process
check the_tracepoints_cannot_choose_a_device
