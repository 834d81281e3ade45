# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The cases of bench.suite that need a driver.

# shellcheck source=tests/check.sh
. /check.sh

gives_the_figure() {
	local figure=$1

	shift
	binder-bench -t 1 "$@" >/tmp/output
	grep -Ex "$figure [1-9][0-9]*" /tmp/output
}

notices_a_flipped_bit() {
	local call=$1 byte=$2

	shift 2
	fails binder-bench -t 1 -x "$call" -X "$byte" "$@" >/tmp/output 2>&1
	grep -F "the payload of call $call is corrupt" /tmp/output
}

check gives_the_figure p99 -l call
check gives_the_figure time -f call
check gives_the_figure time -1 call
check gives_the_figure time -o 8 -k 200 call
check gives_the_figure cpu -g 100 -p call
check gives_the_figure time -c 2 call /dev/binder /dev/hwbinder
check gives_the_figure bystander -t 500 -b 1 call
check gives_the_figure time pipe
check gives_the_figure time socket
check gives_the_figure bytes open

# The first 32 calls are checked in full, and the next ones by sample.
check notices_a_flipped_bit 1 300001 -s 524288 call
check notices_a_flipped_bit 40 8192 -s 524288 call
check notices_a_flipped_bit 40 4095 -s 4096 call
check notices_a_flipped_bit 40 17 call
check notices_a_flipped_bit 200 17 -1 call
check notices_a_flipped_bit 40 17 pipe
