# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of kselftest.suite. It passes for somebody's own machine.

# shellcheck source=tests/check.sh
. /check.sh

PROGRAMS=/kselftest/drivers/binder_linux

plainly() {
	env -i PATH="$PATH" "$@"
}

run_kselftest_passes_every_program() {
	plainly bash /kselftest/run_kselftest.sh 2>&1 | cat >/tmp/tap
	grep -Ev '^# (ok |# +(RUN|OK) )' /tmp/tap
	same "$(wc -l </kselftest/kselftest-list.txt)" "$(grep -Ec '^ok [0-9]+ selftests: [^#]*$' /tmp/tap)"
	# Whatever the kernel, mainline's driver passes most of them.
	test "$(grep -c '^# ok [^#]*$' /tmp/tap)" -gt 250
}

the_machines_own_devices_and_settings_are_left_alone() {
	fails grep -E '^context .*manager_uid=0' /sys/kernel/debug/binder/snapshot
	grep -F '[none]' /sys/power/pm_test
	fails test -e /sys/fs/cgroup/selftest
}

# skips PROGRAM TEST REASON
skips() {
	plainly "$PROGRAMS/$1" -t "$2" | tee /tmp/tap
	grep -E "^(ok 1 .*$2|1\.\.0) # SKIP needs $3" /tmp/tap
}

what_the_machine_lacks_is_skipped_and_named() {
	umount /sys/fs/cgroup
	skips threads the_cgroup_freezer_stops_blocked_threads_and_loses_no_call 'cgroup v2'
	echo 0 >/proc/sys/user/max_pid_namespaces
	skips freezing freezing_takes_pids_in_the_callers_namespace 'user and pid namespaces'
	rmmod binder_linux
	skips calls any 'a binder driver'
}

ln -s /proc/self/fd/1 /dev/stdout
umount /sys/kernel/debug /sys/kernel/tracing
check run_kselftest_passes_every_program
mount -t debugfs debugfs /sys/kernel/debug
if [ "$DRIVER" = ours ]; then
	check the_machines_own_devices_and_settings_are_left_alone
	check what_the_machine_lacks_is_skipped_and_named
fi
