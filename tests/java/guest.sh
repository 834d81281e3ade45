# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of java.suite. Each case's name ends with the manager that it ran over.

# shellcheck source=tests/check.sh
. /check.sh
# shellcheck source=android/java/await.sh
. /await.sh

binderctl_calls_a_java_service() {
	binderctl list | grep 'subject.*checks.ISubject'
	binderctl call subject 1 i32 2 i32 3 | tee /dev/stderr | grep '00000005'
}

binderctl_shows_a_java_exception() {
	fails binderctl call subject 3 s16 'not today' >/tmp/said 2>&1
	grep 'not today' /tmp/said
}

# isWakeLockLevelSupported is the tenth method of Android's file, and the fourth that is kept.
cut_interfaces_keep_their_transaction_codes() {
	service call power 10 i32 1 | grep '00000000 00000001'
	service call power 10 i32 26 | grep '00000000 00000000'
}

has_no_manager() {
	binderctl check manager 2>&1 | grep 'no service manager is running'
}

for manager in servicemanager binder-servicemanager; do
	$manager &
	manager_pid=$!
	await $manager_pid binderctl list || exit
	app_process checks.Server >/dev/null &
	server_pid=$!
	await $server_pid is_published subject || exit

	check binderctl_calls_a_java_service $manager
	check binderctl_shows_a_java_exception $manager
	check cut_interfaces_keep_their_transaction_codes $manager
	app_process checks.Client $manager || echo "not ok - the client ran to its end $manager"

	kill -KILL $server_pid $manager_pid 2>/dev/null
	wait
	# Mainline lets go of a manager a moment after its end.
	await $$ has_no_manager
done
