# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of by-name.suite.

# shellcheck source=tests/interop/guest.sh
. /managers.sh

call() {
	binderctl call --aidl /aidl "$@"
}

serve_types() {
	manage servicemanager
	serving types types serve types
}

numbers_and_arrays_go_through_generated_code() {
	serve_types
	same 1099511693270.75 "$(call types add true -2 0xffff -40 '1 << 40' 0.5 0.25)"
	same -1.5 "$(call types halve -3)"
	same 'z=[false, true], b="ff0201", c=[98, 97], i=[-2, 1], l=[], f=[-2, 0.5], d=[1e+300]' \
		"$(call types reverse '[true, false]' 0102ff "['a', 'b']" '[1, -2]' '[]' \
			'[0.5, -2]' '[1e300]')"
	same null "$(call types reverseInts null)"
	same '["", null, "a\x22\x1b"]' "$(call types reverseStrings '["a\"\x1b", null, ""]')"
	same 'values=[0, 1, 4, 9]' "$(call types square 4)"
}

parcelables_and_fds_go_through_generated_code() {
	serve_types
	same '{x=-7, y=-2.5}' "$(call types mirror '{x=7}')"
	same null "$(call types mirror null)"
	says 0 '^\{name="line", corners=\[\{x=11, y=0.1\}, \{x=10, y=2.5\}\], owner=<binder [0-9]+>\}$' \
		call types shift '{name="line", corners=[{y=0.1, x=1}, {}], owner=self}' 10
	printf a >/tmp/letter
	says 0 '^<fd "pipe:\[[0-9]+\]">$' call types next /tmp/letter
	says 0 '"results":\[\{"name":"return","type":"Point","value":\{"x":-1,"y":-2\}\}\]\}$' \
		call types mirror '{x=1, y=2}' --json
}

an_exception_or_a_reply_that_does_not_fit_exits_with_1() {
	serve_types
	says 1 'exception -8 \(EX_SERVICE_SPECIFIC, error 42\): as asked$' call types fail 42
	echo 'package test; interface ITypes { String halve(float value) = 1; }' >/tmp/other.aidl
	says 1 'the reply does not fit the method' binderctl call types halve 3 --aidl /tmp/other.aidl
	says 2 "no .aidl file defines manager's interface, 'android.os.IServiceManager'" \
		binderctl call manager listServices --aidl /tmp/other.aidl
}

enums_unions_and_fixed_arrays_go_through_androids_parcel() {
	manage servicemanager
	serving samples samples serve samples
	call samples exchangeTyped MINUS_TWO 70000 LARGE '[ONE, MINUS_TWO, 1]' '[LARGE, ONE]' \
		'[ONE, Wide.LARGE]' '[{number=7}, {name="seven"}]' null 616263 '[[1, 2], [3, 4]]' \
		'[manager, null, "manager"]' >/tmp/shown
	same 'narrow=MINUS_TWO, middle=LARGE, wide=LARGE, narrows=[ONE, MINUS_TWO, ONE], middles=[LARGE, ONE], wides=[ONE, LARGE], choices=[{number=7}, {name="seven"}], none=null, letters="616263", square=[[1, 2], [3, 4]], objects=[<binder 3>, null, <binder 3>]' \
		"$(cat /tmp/shown)"
}

the_manual_lists_the_services_by_name_with() {
	local pid=0

	manage "$1"
	serving alarm alarm-server
	# Android's manager notes no pid when it is built for plain Linux.
	[ "$1" = servicemanager ] || pid=$!
	same '["alarm", "manager"]' "$(call manager listServices DUMP_FLAG_PRIORITY_ALL)"
	says 0 "\\{name=\"alarm\", debugPid=$pid\\}" call manager getServiceDebugInfo
}

a_service_is_passed_by_its_name() {
	serve_types
	same '' "$(call manager addService alias types false DUMP_FLAG_PRIORITY_DEFAULT)"
	same 2 "$(call alias halve 4)"
	says 1 "no service is called 'absent'" call manager addService alias absent false 0
}

follow_shows_the_calls_to_self() {
	local follower

	serve_types
	start call manager registerForNotifications types self --follow --count 2 >/tmp/shown
	follower=$!
	await grep onRegistration /tmp/shown
	serving types types serve types
	wait $follower
	same 2 "$(grep -Ecx 'called back: onRegistration\(name="types", binder=<binder [0-9]+>\)' \
		/tmp/shown)"
}

self_answers_only_methods_that_give_nothing() {
	manage servicemanager
	echo 'package android.os; import test.ITypes; interface IServiceManager {
		void addService(String name, ITypes service, boolean isolated, int flags) = 2; }' \
		>/tmp/other.aidl
	serving own binderctl call manager addService own self false 0 -fa /tmp/other.aidl -a /aidl \
		>/tmp/shown
	call own fail 1
	says 1 EX_UNSUPPORTED_OPERATION call own square 4
	says 1 'status -74' binderctl call own 99
	await grep -q '^called back: code 99, 40 bytes$' /tmp/shown
	grep -x 'called back: fail(number=1)' /tmp/shown
	grep -x 'called back: square(values=<room for 4>)' /tmp/shown
}

a_oneway_method_is_not_waited_for() {
	serve_types
	stop_process $!
	echo 'package test; oneway interface ITypes { void fail(int number) = 9; }' >/tmp/other.aidl
	same '{"reply":null}' "$(binderctl call types fail 1 -t 20 -ja /tmp/other.aidl -I test.ITypes)"
}

start_tracing() {
	rm -f /tmp/remarks
	start binderctl trace --aidl /aidl "$@" >/tmp/shown 2>/tmp/remarks
	await grep '^binderctl: tracing' /tmp/remarks
}

a_call_to_a_sensitive_interface_is_withheld_from_a_trace() {
	serve_types
	echo 'package test; @SensitiveData interface ITypes { float halve(float value) = 1; }' \
		>/tmp/other.aidl
	start_tracing --json
	same 3.5 "$(binderctl call types halve 7 --aidl /tmp/other.aidl)"
	await grep '"withheld"' /tmp/shown
	fails grep '"name":"value"' /tmp/shown
}

the_calls_of_a_generated_proxy_are_decoded() {
	local line

	manage servicemanager
	serving types ctypes serve types
	start_tracing
	types call types
	await grep -F 'next(letter=null)' /tmp/shown
	cat /tmp/shown
	for line in 'add(z=true, b=-2, c=65535, i=-40, l=1099511627776, f=0.5, d=0.25)' \
		'reverse(z=[true, true, false], b="01020304ff", c=[97, 65535], i=[1, -2, 3], ' \
		'reverseInts(values=null)' 'square(values=<room for 4>)' 'next(letter=<fd>)' \
		'shift(shape={name="line", corners=[{x=7, y=0.1}, {x=1, y=2.5}], owner=<binder '; do
		grep -qF "$line" /tmp/shown
	done
	fails grep -E 'damaged|cut short|unknown|bytes? more' /tmp/shown
}

check numbers_and_arrays_go_through_generated_code
check parcelables_and_fds_go_through_generated_code
check an_exception_or_a_reply_that_does_not_fit_exits_with_1
check enums_unions_and_fixed_arrays_go_through_androids_parcel
check the_manual_lists_the_services_by_name_with servicemanager
check the_manual_lists_the_services_by_name_with binder-servicemanager
check a_service_is_passed_by_its_name
check follow_shows_the_calls_to_self
check self_answers_only_methods_that_give_nothing
check a_oneway_method_is_not_waited_for
[ "$DRIVER" != ours ] || check the_calls_of_a_generated_proxy_are_decoded
[ "$DRIVER" != ours ] || check a_call_to_a_sensitive_interface_is_withheld_from_a_trace
