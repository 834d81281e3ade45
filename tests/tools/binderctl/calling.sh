# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of calling.suite.

# shellcheck source=tests/tools/rig/scenes.sh
. /scenes.sh

# echoed ARGS...: what binderctl prints of a reply that holds the values it sent, on one line.
echoed() {
	binderctl call mirror $ECHO "$@" | tr '\n' ' '
}

values_are_sent_as_android_lays_them_out() {
	serve mirror 1
	same '{"reply":"0000c03f00000000000002c0ffffffffffffffffffffffff"} ' \
		"$(echoed f 1.5 d -2.25 i64 0xffffffffffffffff i32 0xffffffff --json)"
}

an_option_may_follow_the_code_but_is_never_a_value() {
	serve mirror 1
	same '-1 "--json" ' "$(echoed i32 -1 -r raw,i32,s16 s16 --json)"
	same '"null" 7 ' "$(echoed s16 null --reply=raw,s16,i32 i32 7)"
}

a_reply_is_decoded_by_its_types() {
	local types='i32,i64,f,d,d,bool,s16,s16,bytes,s16[],i32[],d[]'

	serve mirror 1
	set -- i32 0 i32 -5 i64 -9223372036854775808 f 0.1 d 0.30000000000000004 d inf i32 1 \
		s16 "$(printf 'a"\033')" i32 -1 zeros 2 i32 2 s16 x s16 '' i32 0 i32 -1
	same '-5 -9223372036854775808 0.1 0.30000000000000004 "inf" true "a\x22\x1b" null "0000" ["x", ""] [] null ' \
		"$(echoed --reply "$types" "$@")"
	same '[-5,-9223372036854775808,0.1,0.30000000000000004,"inf",true,"a\"\u001b",null,"0000",["x",""],[],null]} ' \
		"$(echoed --json --reply "$types" "$@" | sed 's/.*"values"://')"
	says 0 '^"handle [0-9]+"$' binderctl call manager 2 s16 mirror --reply object
}

a_reply_that_does_not_fit_its_types_is_an_error() {
	serve mirror 1
	says 1 'value 2 of the reply is no i64: .* ends too soon' \
		binderctl call mirror $ECHO i32 0 i32 1 i32 2 -r i32,i64
	says 1 'value 1 of the reply is no i32\[\]' binderctl call mirror $ECHO i32 0 i32 2147483647 -r 'i32[]'
	says 1 "no exception header; begin --reply with 'raw'" binderctl call mirror $ECHO i32 7 -r i32
	says 0 'the reply has 4 bytes more' binderctl call mirror $ECHO i32 0 i32 1 i32 2 -r i32
}

a_file_is_sent_by_name_by_number_or_as_a_copy() {
	serve reader 1
	printf hello >/tmp/file
	same 'hello /tmp/file' "$(binderctl call reader $READ fd /tmp/file -r s16,fd | xargs)"
	same 'hello /tmp/file' "$(binderctl call reader $READ nfd 7 -r s16,fd 7</tmp/file | xargs)"
	same 'hello /memfd:binderctl (deleted)' \
		"$(binderctl call reader $READ afd /tmp/file -r s16,fd | xargs)"
}

every_exception_has_its_name_and_exits_with_1() {
	local code=0 name

	serve mirror 1
	for name in SECURITY BAD_PARCELABLE ILLEGAL_ARGUMENT NULL_POINTER ILLEGAL_STATE \
		NETWORK_MAIN_THREAD UNSUPPORTED_OPERATION 'SERVICE_SPECIFIC, error 42' PARCELABLE; do
		code=$((code - 1))
		says 1 "mirror answered with exception $code \\(EX_$name\\): why$" \
			binderctl call mirror $ECHO i32 $code s16 why i32 0 i32 42
	done
	says 1 'exception -50 \(unknown\)' binderctl call mirror $ECHO i32 -50 s16 why i32 0 -r ''
	says 0 '^000000  ffffffff ' binderctl call mirror $ECHO i32 -1
}

a_status_is_neither_an_exception_nor_the_drivers_failure() {
	serve db 1
	says 1 'db answered with status -28 in place of a reply: The method failed' \
		binderctl call db $FAIL i32 -28
	says 1 'db answered with status -2147483648 in place' binderctl call db $FAIL i32 0x80000000
	fails grep -i exception /tmp/said
	says 1 'the driver failed the call to db: .* no room' binderctl call db $ANSWER zeros 2000000
	says 1 'another interface' binderctl call db $ANSWER --interface test.IOther
}

a_oneway_call_to_a_stopped_server_does_not_hang() {
	serve db 1
	stop_process $!
	binderctl call db $ANSWER --oneway --interface test.IStage
	shows ' 1 oneway +stopped( +db)?$' waits
	says 1 'interface was asked for; --interface skips that' binderctl call db $ANSWER --oneway
}

# With no time limit, the second is asked only if the first is not waited for.
list_asks_all_services_at_once() {
	serve deaf 0
	serve deafer 0
	start binderctl list --timeout 0
	shows "^$! .* \\(deaf\\) .* _NTF " waits
	shows "^$! .* \\(deafer\\) .* _NTF " waits
}

list_shows_each_pid_from_the_state_or_else_from_the_service() {
	serve db 1
	says 0 "^db +test.IStage +$!$" binderctl list
	grep -Eq "^manager +android.os.IServiceManager +$(pidof binder-servicemanager)$" /tmp/said
	chmod 666 /dev/binder
	says 0 "^db +test.IStage +$!$" as_user 'binderctl list'
	[ "$DRIVER" = ours ] || return 0
	stop_process $!
	says 0 "^db +\\(No answer\\) +$!$" binderctl list --timeout 3
}

dump_passes_on_its_arguments_and_all_that_the_service_writes() {
	serve db 2
	same "$(printf '%s\n' --json 'a b' "$(printf '\033')")" \
		"$(binderctl dump db --json 'a b' "$(printf '\033')")"
	same $((1048576 + 6)) "$(binderctl dump db flood | wc -c)"
	says 1 'db answered with status -13 .* Permission denied' binderctl dump db fail
	says 1 'db has not finished its dump in 3 s' binderctl --timeout 3 dump db early hang
	grep -q '^early$' /tmp/said
}

a_dump_sends_no_control_character_to_a_terminal() {
	serve db 1
	mkdir -p /dev/pts
	mount -t devpts devpts /dev/pts
	# shellcheck disable=SC2016
	script -qec 'binderctl dump db "$(printf "a\033[2J\tb")"' /dev/null >/tmp/shown
	same "$(printf 'a\\x1b[2J\tb\r')" "$(cat /tmp/shown)"
}

# Its output is a pipe that is full from the start, and is read once /tmp/gate exists.
follow_with_blocked_output() {
	{
		head -c 65536 /dev/zero
		exec binderctl call manager addService own self false 0 --follow --aidl /tmp/aidl
	} 2>/tmp/remarks | {
		await test -e /tmp/gate
		cat >/tmp/shown
	}
}

callbacks_are_accounted_for() {
	local dropped

	dropped=$(sed -n 's/.*left out \([0-9]*\) callbacks, .*/\1/p' /tmp/remarks)
	[ "$dropped" -ge "$2" ] && same "$1" $((dropped + $(grep -ac 'called back' /tmp/shown)))
}

callbacks_past_16_mib_are_answered_and_counted_but_not_kept() {
	mkdir /tmp/aidl
	echo 'package test; interface IStage { void answer(); }' >/tmp/aidl/IStage.aidl
	echo 'package android.os; import test.IStage; interface IServiceManager {
		void addService(String name, IStage service, boolean isolated, int flags) = 2; }' \
		>/tmp/aidl/IServiceManager.aidl
	start follow_with_blocked_output
	await binderctl check own
	pidof binderctl >>/tmp/started
	stage repeat own 25 900000
	touch /tmp/gate
	await callbacks_are_accounted_for 25 6
}

start_manager
check values_are_sent_as_android_lays_them_out
check an_option_may_follow_the_code_but_is_never_a_value
check a_reply_is_decoded_by_its_types
check a_reply_that_does_not_fit_its_types_is_an_error
check a_file_is_sent_by_name_by_number_or_as_a_copy
check every_exception_has_its_name_and_exits_with_1
check a_status_is_neither_an_exception_nor_the_drivers_failure
check a_oneway_call_to_a_stopped_server_does_not_hang
check list_asks_all_services_at_once
check list_shows_each_pid_from_the_state_or_else_from_the_service
check dump_passes_on_its_arguments_and_all_that_the_service_writes
check a_dump_sends_no_control_character_to_a_terminal
check callbacks_past_16_mib_are_answered_and_counted_but_not_kept
