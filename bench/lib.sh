# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the benchmark and its profiler share.

# scripts/programs.sh would choose a kernel and a driver, and the benchmark takes all.
# shellcheck disable=SC2034
KERNELS=${KERNEL:-6.12 7.3 rust} DRIVERS=${DRIVER:-ours mainline rust}

# shellcheck source=android/java/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../android/java/lib.sh"

HERE=$TOP/bench

# workloads KIND NAME: the lines of that table whose fields match these patterns.
workloads() {
	awk -v kind="^($1)\$" -v name="$2" '/^[a-z]/ && $2 ~ kind && $1 ~ name' "$HERE/workloads"
}

# These add to their caller's guest options.
add_drivers() {
	local driver kernel

	kernel=$("$TOP/scripts/kernel" "$KERNEL")
	[[ $1 == rust ]] || options+=(-a "$(switch_off_argument "$kernel/build")")
	for driver; do
		case $driver in
		ours) options+=(-f "${MODULE:-$("$TOP/scripts/build-module" "$KERNEL")}:/ours.ko") ;;
		mainline) options+=(-f "$kernel/mainline.ko:/mainline.ko") ;;
		rust) [[ $KERNEL == rust ]] || die "only the kernel rust has the Rust driver" ;;
		*) die "no driver is called $driver" ;;
		esac
	done
}

# add_programs WORKLOADS-FILE
add_programs() {
	local libraries

	options+=(-f "$(build bench amd64)/binder-bench" -f "$HERE/under-quota")
	! grep -q '^captured-' "$1" ||
		options+=(-f "$HERE/captured" -f "$(build tools amd64)/bin/binderctl")
	grep -q '^library-' "$1" || return 0
	libraries=$("$HERE/libraries/build")
	options+=(-r "$libraries/tree/" -f "$libraries/call-libgbinder"
		-f "$libraries/call-libbinder" -f "$libraries/call-libcbinder"
		-f "$(build tools amd64)/bin/binder-servicemanager")
}

# With two emulated CPUs the kernel would give up the TSC for a clock that costs
# microseconds to read, which no real machine's does.
add_machine() {
	local android

	case $1 in
	counted) options+=(-i) ;;
	counted2) options+=(-i -q -smp -q 2 -a tsc=reliable) ;;
	timed) options+=(-a tsc=reliable) ;;
	java)
		add_machine counted2
		add_java "$HERE/jvm"
		options+=(-f "$HERE/java-calls")
		;;
	android)
		# On mainline, Android's service manager is unreachable without SELinux.
		android=$("$TOP/android/libbinder/build")
		options+=(-a 'tsc=reliable security=selinux' -f "$android/servicemanager"
			-f "$android/binderThroughputTest")
		;;
	esac
}

# bench_guest KIND WORKLOADS-FILE DRIVERS GUEST-ARGS...: runs measure.sh in a guest.
# The Rust driver cannot share one.
bench_guest() {
	local options=(-d none -t 900 -f "$2:/workloads" -f "$HERE/measure.sh:/measure.sh")

	add_programs "$2"
	# shellcheck disable=SC2086
	add_drivers $3
	add_machine "$1"
	"$TOP/scripts/guest" "${options[@]}" "${@:4}" "PROFILE=${PROFILE:-} sh /measure.sh $1 $3"
}
