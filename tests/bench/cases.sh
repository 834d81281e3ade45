# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The cases of bench.suite that need a driver.

# shellcheck source=tests/check.sh
. /check.sh

gives_the_figure() {
	local figure=$1

	shift
	binder-bench "$@" >/tmp/output
	grep -Ex "$figure [1-9][0-9]*" /tmp/output
}

notices_a_flipped_bit() {
	local call=$1 byte=$2

	shift 2
	fails binder-bench -x "$call" -X "$byte" "$@" >/tmp/output 2>&1
	grep -F "the payload of call $call is corrupt" /tmp/output
}

# figure NAME: its value in the last output.
figure() {
	sed -n "s/^$1 //p" /tmp/output
}

# Each call and each reply has been held against the plan.
the_mix_is_played_to_its_end() {
	gives_the_figure dry -n 200 -c 3 "$@" mix
	same 200 "$(figure calls)"
}

each_life_has_50_calls_and_20_deaths() {
	gives_the_figure time -c 3 life
	same '150 60' "$(figure calls) $(figure deaths)"
}

each_new_process_is_called_once() {
	gives_the_figure time -c 3 -s 262144 first
	same 3 "$(figure processes)"
}

a_quota_throttles_the_busy_pair() {
	under-quota binder-bench -t 300 call >/tmp/output
	[ "$(figure throttled)" -gt 0 ] && [ "$(figure cpu)" -gt 0 ]
}

# ioctls_per_call OPTION...: rounded
ioctls_per_call() {
	local tracing=/sys/kernel/tracing ioctls

	: >$tracing/trace
	echo 1 >$tracing/events/binder/binder_ioctl/enable
	binder-bench -t 1 "$@" call >/tmp/output
	echo 0 >$tracing/events/binder/binder_ioctl/enable
	ioctls=$(grep -c binder_ioctl: $tracing/trace)
	echo $(((2 * ioctls / $(figure calls) + 1) / 2))
}

a_deferred_complete_saves_the_server_an_ioctl() {
	same 3 "$(ioctls_per_call)"
	same 2 "$(ioctls_per_call -d)"
}

a_reader_that_keeps_up_loses_nothing() {
	captured binder-bench -t 1 "$@" call >/tmp/output
	same 0 "$(figure lost)"
}

# With their whole payloads, these calls come to over 60 MB, more than the reader's ring holds.
# shellcheck disable=SC2016
a_stopped_reader_loses_records() {
	mkdir /tmp/greedy
	printf '#!/bin/sh\nexec /bin/binderctl "$@" --payload 240000\n' >/tmp/greedy/binderctl
	chmod +x /tmp/greedy/binderctl
	PATH=/tmp/greedy:$PATH captured sh -ec 'kill -STOP $(pidof binderctl)
		for _ in 1 2; do binder-bench -t 1 -s 240000 call; done
		kill -CONT $(pidof binderctl)' >/tmp/output
	[ "$(figure lost)" -gt 0 ]
}

calls_that_are_neither_saved_nor_lost_fail_the_run() {
	fails captured binder-bench -t 1 pipe 2>/tmp/output
	grep -x 'captured: there were [0-9]* calls' /tmp/output
}

# cpus_allowed OPTION...: for each process of a run, once it is under way.
cpus_allowed() {
	local pid run

	: >/tmp/output
	binder-bench -t 2000 -g 5000 "$@" call >/tmp/output &
	run=$!
	until grep -q timing /tmp/output; do
		kill -0 $run
		sleep 0.02
	done
	kill -STOP $run
	for pid in $(pidof binder-bench); do
		sed -n 's/^Cpus_allowed_list:.//p' "/proc/$pid/status"
	done | sort | xargs
	kill -CONT $run
	wait $run
}

sparse_calls_are_pinned_only_on_request() {
	same '0-1 0-1 0-1' "$(cpus_allowed)"
	same '0 0-1 1' "$(cpus_allowed -p)"
}

refuses() {
	local message=$1

	shift
	fails binder-bench "$@" 2>/tmp/output
	grep -F -e "$message" /tmp/output
}

check gives_the_figure p99 -t 1 -l call
check gives_the_figure time -t 1 -f call
check gives_the_figure time -t 1 -1 call
check gives_the_figure time -t 1 -o 8 -k 200 call
check gives_the_figure median -t 1 -l -o 8 call
check gives_the_figure cpu -t 1 -g 100 -p call
check gives_the_figure time -t 1 -c 2 call /dev/binder /dev/hwbinder
check gives_the_figure bystander -t 500 -b 1 call
check gives_the_figure time -t 1 pipe
check gives_the_figure time -t 1 socket
check gives_the_figure bytes open

check the_mix_is_played_to_its_end
check the_mix_is_played_to_its_end -B -l
check each_life_has_50_calls_and_20_deaths
check each_new_process_is_called_once
check a_quota_throttles_the_busy_pair
check a_deferred_complete_saves_the_server_an_ioctl
check a_reader_that_keeps_up_loses_nothing
check a_reader_that_keeps_up_loses_nothing -1
check a_stopped_reader_loses_records
check calls_that_are_neither_saved_nor_lost_fail_the_run
check sparse_calls_are_pinned_only_on_request

check refuses '-p does not go with "mix"' -p mix
check refuses 'too many devices' life /dev/binder /dev/hwbinder
check refuses 'no work is called "phone"' phone

# The first 32 calls are checked in full, and the next ones by sample.
check notices_a_flipped_bit 1 300001 -t 1 -s 524288 call
check notices_a_flipped_bit 40 8192 -t 1 -s 524288 call
check notices_a_flipped_bit 40 4095 -t 1 -s 4096 call
check notices_a_flipped_bit 40 17 -t 1 call
check notices_a_flipped_bit 200 17 -t 1 -1 call
check notices_a_flipped_bit 40 17 -t 1 pipe
check notices_a_flipped_bit 2 17 -n 100 mix
check notices_a_flipped_bit 50 17 life

# A first call has every one of its pages read.
check notices_a_flipped_bit 2 258048 -c 2 -s 262144 first
