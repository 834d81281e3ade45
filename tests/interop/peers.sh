# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of peers.suite.

# shellcheck source=tests/interop/guest.sh
. /managers.sh

# androids_manager RELEASE
androids_manager() {
	local preload=/bin/renumber.so

	[ "$1" != 12 ] || preload=$preload:/bin/android12.so
	manage env ANDROID="$1" LD_PRELOAD=$preload servicemanager
}

the_library_needs_no_option_for_the_manager_of() {
	androids_manager "$1"
	serving alarm alarm-server
	alarm-client | grep 'called back: tea is ready'
	says 0 '^alarm .*example.IAlarm' binderctl list
	same 'alarms set: 1' "$(binderctl dump alarm)"
	says 1 '^absent: not found$' binderctl check absent
}

# exchange_types [VARIABLE=VALUE]: each side calls the other's server.
exchange_types() {
	serving ours ctypes serve ours
	serving theirs env "$@" types serve theirs
	env "$@" types call ours
	ctypes call theirs
}

# exchange_samples [VARIABLE=VALUE]: the same, and each server calls its client back.
exchange_samples() {
	serving our-samples csamples serve our-samples
	serving their-samples env "$@" samples serve their-samples
	env "$@" samples call our-samples
	csamples call their-samples
}

newer_types_and_stable_callbacks_go_both_ways() {
	manage "$1"
	exchange_samples
}

a_libbinder_for_plain_linux_works_both_ways_over() {
	manage env LD_PRELOAD="${2:+/bin/$2}" "$1"
	exchange_types LD_PRELOAD=/bin/host.so
	exchange_samples LD_PRELOAD=/bin/host.so
	says 0 '^theirs .*test.ITypes' binderctl list
	# The system's header does not pass there.
	fails types call theirs
}

our_objects_answer_the_special_codes_as_libbinders_do() {
	manage binder-servicemanager
	serving ours csamples serve ours
	serving theirs samples serve theirs
	samples special theirs </dev/null >/tmp/theirs
	samples special ours </dev/null >/tmp/ours
	grep "^shell's result" /tmp/theirs
	diff /tmp/theirs /tmp/ours
}

libbinder_takes_no_status_of_ours_for_a_death() {
	manage binder-servicemanager
	serving ours csamples serve ours
	samples survive ours
}

a_method_outlives_a_hung_service_that_libbinder_has_passed_on() {
	manage binder-servicemanager
	serving ours csamples serve ours
	serving hung csamples serve hung
	stop_process $!
	samples pass ours
}

aidls_types_go_both_ways() {
	manage "$1"
	exchange_types
}

the_library_writes_android_12s_stability() {
	androids_manager 12
	exchange_types LD_PRELOAD=/bin/android12.so
	exchange_samples LD_PRELOAD=/bin/android12.so
	# The manager got as far as seeing that the object is null.
	says 1 EX_NULL_POINTER binderctl call manager 3 s16 x null i32 0 i32 0
	# Android 14's encoding does not pass there.
	fails types serve other
}

the_library_writes_the_vendors_header_and_stability() {
	export BINDER_DEVICE=/dev/vndbinder
	manage env LD_PRELOAD=/bin/vendor.so servicemanager /dev/vndbinder
	exchange_types LD_PRELOAD=/bin/vendor.so
	says 0 '^theirs .*test.ITypes' binderctl list
	# The system's header does not pass there.
	unset BINDER_DEVICE
	manage env LD_PRELOAD=/bin/vendor.so servicemanager /dev/binder
	fails types serve other
}

our_manager_serves_android_12() {
	manage binder-servicemanager --android 12
	exchange_types LD_PRELOAD=/bin/android12.so
}

our_manager_serves_the_vendor_partition() {
	export BINDER_DEVICE=/dev/vndbinder
	manage binder-servicemanager --vendor
	exchange_types LD_PRELOAD=/bin/vendor.so
}

a_hidl_manager_is_named_with_its_tool() {
	androids_manager hidl
	fails binderctl list 2>/tmp/refusal
	grep 'HIDL.*lshal' /tmp/refusal
	says 1 'HIDL.*lshal' alarm-server
}

a_service_comes_back_to_a_manager_of_another_android() {
	manage binder-servicemanager
	serving ours ctypes serve ours
	for release in 16 12; do
		kill -KILL "$manager"
		wait "$manager" || true
		androids_manager $release
		await binderctl check ours
	done
	LD_PRELOAD=/bin/android12.so types call ours
}

dumpsys_dumps_our_service() {
	manage binder-servicemanager
	serving ours ctypes serve ours
	same "$!" "$(dumpsys --pid ours)"
	same 'dumped [-a] [b c]' "$(dumpsys -t 120 ours -a 'b c')"
	same 'dumped [-a] [b c]' "$(binderctl dump ours -a 'b c')"
}

a_lazy_service_leaves_after_its_last_client() {
	local server

	manage binder-servicemanager
	start lazy >/tmp/lazy.log
	server=$!
	await grep "^manager has pid $manager$" /tmp/lazy.log
	grep "^lazy has pid $server$" /tmp/lazy.log
	grep '^declared 0, instances 0, apex 0, names 0, connection 0$' /tmp/lazy.log
	says 0 'answered' binderctl ping lazy
	wait $server
	says 1 'not found' binderctl check lazy
}

for release in 11 12 13 14 15-bare 15 16; do
	check the_library_needs_no_option_for_the_manager_of $release
done
check aidls_types_go_both_ways servicemanager
check aidls_types_go_both_ways binder-servicemanager
check newer_types_and_stable_callbacks_go_both_ways servicemanager
check a_libbinder_for_plain_linux_works_both_ways_over binder-servicemanager
check a_libbinder_for_plain_linux_works_both_ways_over servicemanager host.so
check our_objects_answer_the_special_codes_as_libbinders_do
check libbinder_takes_no_status_of_ours_for_a_death
check a_method_outlives_a_hung_service_that_libbinder_has_passed_on
check the_library_writes_android_12s_stability
check the_library_writes_the_vendors_header_and_stability
check our_manager_serves_android_12
check our_manager_serves_the_vendor_partition
check a_hidl_manager_is_named_with_its_tool
check a_service_comes_back_to_a_manager_of_another_android
check dumpsys_dumps_our_service
check a_lazy_service_leaves_after_its_last_client
