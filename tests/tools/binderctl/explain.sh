# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of explain.suite.

# shellcheck source=tests/tools/rig/scenes.sh
. /scenes.sh

a_quiet_system_has_nothing_to_explain() {
	says 0 '^No call is waiting\.$' binderctl waits
	says 0 '^\[\]$' binderctl failures --json --device /dev/hwbinder
}

an_oversize_call_names_both_ends_and_the_limit() {
	serve ui 1
	says 1 'no room' binderctl call ui $ANSWER zeros 2097152
	shows "call of 2 MiB from [0-9]+ \\(binderctl\\) to $! \\(ui\\) failed: it is larger .*; ui's buffer is [0-9]+ KiB\\." \
		failures -n 1
}

a_oneway_flood_names_the_flooder_and_not_its_victim() {
	local server flooder

	serve ui 2
	server=$!
	start env NAME=player stage flood ui $HANG 8192 1000
	flooder=$!
	blamed unfreed_buffer $server:ui
	shows "from $flooder \\(player\\) .* is used up" failures
	says 1 'no room' binderctl call --oneway ui $ANSWER zeros 16384
	shows "oneway call of 16 KiB from [0-9]+ \\(binderctl\\) .*; 9[0-9]% of ui's oneway space is 6[0-9] calls from $flooder \\(player\\), behind a buffer that ui has not freed for [0-9]" \
		failures -n 1
}

an_unfreed_oneway_buffer_names_the_receiver() {
	local server

	serve ui 2
	server=$!
	start env NAME=player stage flood ui $HANG 128 4
	blamed unfreed_buffer $server:ui
	shows "^$server \\(ui\\) has not freed .* holds up 3 later calls\\.$" waits
}

unfreed_replies_are_blamed_on_the_client_that_keeps_them() {
	serve db 1
	start env NAME=hoarder stage hoard db
	shows "reply of 16 KiB from [0-9]+ \\(db\\) to $! \\(hoarder\\) failed: .*; hoarder does not free its replies: 9[0-9]% of its buffer is 6[0-9] replies that it has read, the oldest [0-9]" \
		failures -n 1
}

a_frozen_target_is_named() {
	local server

	serve app 1
	server=$!
	# The ioctl only marks a process; Android halts it by other means.
	stop_process $server
	stage freeze $server
	says 1 frozen binderctl ping app
	shows "to $server \\(app\\) failed: the receiver is frozen" failures -n 1
	start stage flood app $ANSWER 128 1
	blamed frozen $server:app
	shows "^ *$server +app +binder +frozen " ps
}

a_server_in_a_frozen_cgroup_is_named() {
	local server

	serve app 1
	server=$!
	freeze_cgroup $server
	start binderctl ping --timeout 0 app
	blamed frozen $server:app
	binderctl save - | says 0 'is in a frozen cgroup' binderctl --logs - waits
}

a_chain_is_followed_to_a_stopped_server() {
	local db ui

	serve db 1
	db=$!
	serve ui 1
	ui=$!
	stop_process $db
	touch /tmp/gate
	relay ui db $ANSWER
	shows "^Chain: $! \\(binderctl\\) -> $ui \\(ui\\) -> $db \\(db\\)$" waits
	shows "^$! \\(binderctl\\) +$ui \\(ui\\) +$ui +binder +3 +[0-9.]+ m?s +serving +stopped +ui$" waits
	blamed stopped $db:db
}

an_exhausted_pool_is_named_and_a_busy_one_is_not() {
	local server

	serve db 2
	server=$!
	start binderctl call db $HANG
	shows '"state":"serving"' waits --json
	start binderctl call db $HANG
	shows "^ *$server +db +binder +2/2 " ps
	shows '^\[(\{"device[^[]*\[[^]]*\],"cause":null,"culprits":\[\],"diagnosis":null\},?){2}\]$' \
		waits --json
	start binderctl ping --timeout 0 db
	blamed pool_exhausted $server:db
}

a_server_that_never_listens_is_named() {
	local server

	serve deaf 0
	server=$!
	start binderctl ping --timeout 0 deaf
	blamed no_listener $server:deaf
}

a_deadlock_names_its_whole_ring() {
	deadlock "$@"
	# shellcheck disable=SC2086
	blamed deadlock $ring
	shows "^Deadlock: [0-9]+ \\($1\\) waits for [0-9]+ \\($2\\), which .* \\($1\\), and no" waits
	shows 'deadlock", color=red' graph
	cp /tmp/said "/out/deadlock-of-$#.dot"
}

a_saved_file_gives_the_live_answers_and_holds_no_address() {
	deadlock ping pong
	# shellcheck disable=SC2086
	blamed deadlock $ring
	fails stage handle 70
	binderctl save /tmp/report
	same_answer waits /tmp/report
	same_answer failures /tmp/report
	grep -q 'ptr=0x[1-9a-f]' /sys/kernel/debug/binder/snapshot
	fails grep -E '(ptr|cookie)=0x0*[1-9a-f]' /tmp/report
	grep -Eq '^ok +driver ' /tmp/report
	cp /tmp/report /out
	says 1 'File exists' binderctl save /tmp/report
	cmp /tmp/report /out/report
	sed -i '/^thread .*state=waiting/d' /tmp/report
	says 1 'report:[0-9]+: the snapshot had [0-9]+ records, and' binderctl --logs /tmp/report waits
}

# This binderctl is linked statically, and the guest has none of the C library's converters.
utf_16_is_read_with_no_file_of_the_c_library() {
	fails ls /usr/lib/*/gconv
	says 0 '^Deadlock: 146 \(ping\)' binderctl --logs /saved-LE waits
	says 0 '^Deadlock: 146 \(ping\)' binderctl --logs /saved-BE waits
}

a_refused_fd_names_the_receiver() {
	fails binderctl call manager 1 fd /dev/null
	shows 'to [0-9]+ \(binder-servicemanager\) failed: the receiver does not accept fds' failures -n 1
}

a_bad_handle_names_the_sender_and_the_handle() {
	fails env NAME=guesser stage handle 77
	shows '\(guesser\) to handle 77 failed: the sender has no such handle' failures -n 1
}

a_call_to_handle_0_says_that_there_is_no_manager() {
	fails binderctl --device /dev/vndbinder list
	shows 'On vndbinder, .* to handle 0 failed: there is no context manager\.' failures -n 1
	same '[]' "$(binderctl failures --json --device /dev/hwbinder)"
}

follow_shows_each_new_failure_once() {
	start binderctl failures --follow --json --device /dev/binder >/tmp/followed
	fails stage handle 71
	await grep '"handle":71' /tmp/followed
	fails stage handle 72
	await grep '"handle":72' /tmp/followed
	same 1 "$(grep -c '"handle":71' /tmp/followed)"
}

top_puts_the_busiest_first() {
	local server

	serve idle 3
	serve busy 1
	server=$!
	start stage pound busy
	shows "^\\[\\{\"pid\":($server|$!)," top --json --count 1
	shows "^ *$server +busy +binder +[01]/1 .* 2 +1 +[1-9][0-9]* +0 +busy$" top -n 1
	shows '^ *[0-9]+ +idle +binder +0/3 +0 B +0% +2 +1 +0 +0 +idle$' ps
}

the_graph_names_services_and_leaves_itself_out() {
	local server

	serve clock 1 timed
	server=$!
	start env NAME=watcher stage flood clock $ANSWER 128 0
	# The manager has the service and libcbinder's callback, and the watcher the service.
	shows '"count":2,"services":\["clock"\].*"count":1,"services":\["clock"\]' graph --json
	shows "label=\"$server \\(timed\\)\\\\nclock\"" graph
	fails grep binderctl /tmp/said
}

the_state_is_found_without_debugfs() {
	says 3 'as root' as_user 'binderctl ps'
	says 0 binder-servicem unshare -m sh -c 'umount /sys/kernel/debug && binderctl ps'
	says 0 '^context ' unshare -m sh -c 'umount /sys/kernel/debug && binderctl save -'
	same 3 "$(grep -c '^context ' /tmp/said)"
}

devices_are_added_used_and_removed() {
	says 3 'mount -t binder' binderctl device add extra
	mkdir -p '/mnt/a b' /mnt/other
	mount -t binder -o stats=global binder '/mnt/a b'
	says 0 '^/mnt/a b/extra$' binderctl device add extra
	says 1 'File exists' binderctl device add extra
	says 1 'too long' binderctl device add "$(printf %0256d 0)"
	says 2 'cannot be the name' binderctl device remove ../binder
	says 1 'not a binder device' binderctl device remove binder-control
	says 3 'not a binderfs mount' binderctl device remove binder --mount /dev

	start binder-servicemanager '/mnt/a b/extra'
	shows "^/mnt/a b/extra +binderfs +0600 +0:0 +1 +$! \\(binder-servicemanager\\) +extra$" device list
	grep -Eq '^/dev/binder +static ' /tmp/said
	shows "^ *$! +binder-servicemanager +extra " ps --device '/mnt/a b/extra'
	same 2 "$(wc -l </tmp/said)"
	says 0 'binder-servicemanager +extra' as_user 'binderctl ps'

	mount -t binder binder /mnt/other
	says 2 'choose one with --mount' binderctl device remove extra
	binderctl device remove extra --mount '/mnt/a b'
	fails test -e '/mnt/a b/extra'
	umount -l '/mnt/a b' /mnt/other
}

a_containers_device_has_one_name_which_every_command_takes() {
	local name server word

	container camera
	container radio
	server=$(pidof radio)
	name=$(binderctl ps | awk '$2 == "radio" { print $3 }')
	shows "^/proc/[0-9]+/root/dev/binderfs/binder +binderfs +0600 +0:0 +2 .* $name$" device list
	grep -Eq '^/dev/binder .* binder$' /tmp/said
	fails binderctl -d "$name" call radio $ANSWER zeros 2000000
	stop_process "$server"
	start binderctl -d "$name" ping --timeout 0 radio

	for word in "$name" "$init" "$server" "$init:binder" "/proc/$init/root/dev/binderfs/binder"; do
		says 0 '^radio: found$' binderctl -d "$word" check radio
		shows " $name .* stopped +radio$" waits -d "$word"
		says 0 "On binder#[0-9]+, .* to $server/[0-9]+ \\(radio\\) failed: it is larger" \
			binderctl failures -d "$word"
		same 0 "$(grep On /tmp/said | grep -vc "On $name,")"
		says 0 " radio +$name " binderctl ps -d "$word"
		fails grep -E 'camera| binder ' /tmp/said
	done
	says 0 "label=\"$name\"" binderctl graph
	grep -q '(camera)\\ncamera' /tmp/said
	shows "^radio +\\(No answer\\) +$server$" list -d "$init" --timeout 2
	says 1 'radio: not found' binderctl -d binder check radio
	says 0 '^No call is waiting' binderctl waits -d binder
	says 0 '^No call is waiting' binderctl waits -d "$init:hwbinder"
	binderctl save - | says 0 " $name .* stopped +radio$" binderctl waits --logs - -d "$server"

	says 3 "no device is called 'binder#99999'" binderctl -d binder#99999 list
	says 3 'No such process' binderctl -d 999999 list
	says 3 'it is not a binder device' binderctl -d "$init:vndbinder" list
}

a_removed_device_is_reached_while_it_is_open() {
	mount -t binder binder /mnt
	binderctl device add gone
	start binder-servicemanager /mnt/gone
	await binderctl -d gone check manager
	umount -l /mnt
	shows "^/proc/$!/fd/[0-9]+ +binderfs .* gone$" device list
	says 0 found binderctl -d gone check manager
}

# short_of_fds ARGS...: with each lower limit than it needs, binderctl fails and names the
# cause. With the first that is enough, it prints what it does with plenty, but for numbers.
short_of_fds() {
	local numbers='s/[0-9.]+( (us|ms|s|min))?//g' limit=3 expected=0 status

	binderctl "$@" >/tmp/plenty 2>&1 || expected=$?
	while [ $limit -lt 40 ]; do
		status=0
		sh -c 'ulimit -n "$0" && exec binderctl "$@"' $limit "$@" >/tmp/few 2>&1 || status=$?
		grep -q 'Too many open files' /tmp/few || break
		test $status != 0
		limit=$((limit + 1))
	done
	echo "$* at a limit of $limit"
	test $limit -gt 3
	same "$(sed -E "$numbers" /tmp/plenty)" "$(sed -E "$numbers" /tmp/few)"
	same $expected $status
}

no_command_prints_less_for_want_of_fds() {
	serve clock 1
	container camera
	short_of_fds graph --json
	grep '"services":\["clock"\].*"services":\["camera"\]' /tmp/few
	short_of_fds graph --json -d "$init"
	short_of_fds device list --json
	short_of_fds list --json
	short_of_fds list --json -d "$init"
	short_of_fds check clock
	short_of_fds ping clock
	short_of_fds call clock $ANSWER --json --interface '' --oneway
	short_of_fds dump clock
	short_of_fds failures --json -d /dev/hwbinder
	short_of_fds waits --json
	short_of_fds ps --json -d "$init"
	short_of_fds top --json --count 1 --interval 0.01 -d "$init"
	short_of_fds doctor -t 60
	says 1 'Too many open files' sh -c 'ulimit -n 8 && exec binderctl save -'
	says 1 'Too many open files' sh -c 'ulimit -n 5 && exec binderctl trace'
}

# keep COMMAND [ARGS...]: its output in both forms, for hostile.py.
keep() {
	binderctl "$@" >"/out/$1.txt"
	binderctl "$@" --json >"/out/$1.json"
}

a_hostile_name_corrupts_no_output_is_staged() {
	local name server

	name=$(printf 'a"\n\033[2J\\N&lt;\377')
	serve odd 2 "$name"
	server=$!
	start env NAME="$name" stage pound odd
	keep trace $server --count 4
	kill $!
	start env NAME="$name" stage flood odd $HANG 8192 1000
	shows "from $! .* is used up" failures
	blamed unfreed_buffer "$server:.*"
	keep failures
	keep waits
	keep ps
	keep top --count 1 --interval 0.1
	keep graph
}

# sample COMMAND [ARGS...]: adds its JSON to what json_keys.py reads.
sample() {
	binderctl --json "$@" >>"/out/$1.keys" || true
}

every_json_key_is_staged() {
	local server

	serve db 1
	server=$!
	start_trace --json
	sample list
	sample check db
	sample ping db
	sample call db $ANSWER --reply raw,i32
	sample call manager 3 s16 x null
	echo 'package android.os; interface IServiceManager { int listServices(int flags) = 3;
		void registerForNotifications(String name, IServiceCallback callback) = 4; }
		interface IServiceCallback { oneway void onRegistration(String name); }' >/tmp/a.aidl
	sample call manager listServices 15 --aidl /tmp/a.aidl
	sample call manager registerForNotifications db self --aidl /tmp/a.aidl --follow --count 1
	sample call db $ANSWER zeros 2000000
	await grep too_large /tmp/traced
	kill $!
	wait $!
	cp /tmp/traced /out/trace.keys

	stop_process $server
	start binderctl ping --timeout 0 db
	blamed stopped $server:db
	sample failures
	sample waits
	sample ps
	sample top --count 1 --interval 0.1
	sample graph
	sample device list
	kill -CONT $server
	sample doctor
}

start_manager
check a_quiet_system_has_nothing_to_explain
check an_oversize_call_names_both_ends_and_the_limit
check a_oneway_flood_names_the_flooder_and_not_its_victim
check an_unfreed_oneway_buffer_names_the_receiver
check unfreed_replies_are_blamed_on_the_client_that_keeps_them
check a_frozen_target_is_named
check a_server_in_a_frozen_cgroup_is_named
check a_chain_is_followed_to_a_stopped_server
check an_exhausted_pool_is_named_and_a_busy_one_is_not
check a_server_that_never_listens_is_named
check a_deadlock_names_its_whole_ring ping pong
check a_deadlock_names_its_whole_ring rock paper scissors
check a_saved_file_gives_the_live_answers_and_holds_no_address
check utf_16_is_read_with_no_file_of_the_c_library
check a_refused_fd_names_the_receiver
check a_bad_handle_names_the_sender_and_the_handle
check a_call_to_handle_0_says_that_there_is_no_manager
check follow_shows_each_new_failure_once
check top_puts_the_busiest_first
check the_graph_names_services_and_leaves_itself_out
check the_state_is_found_without_debugfs
check devices_are_added_used_and_removed
check a_containers_device_has_one_name_which_every_command_takes
check a_removed_device_is_reached_while_it_is_open
check no_command_prints_less_for_want_of_fds
check a_hostile_name_corrupts_no_output_is_staged
check every_json_key_is_staged
