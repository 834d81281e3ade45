# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the benchmark and its profiler share.

# scripts/programs.sh would choose a kernel and a driver, and the benchmark takes all.
# shellcheck disable=SC2034
KERNELS=${KERNEL:-6.12 7.3} DRIVERS=${DRIVER:-ours mainline}

# shellcheck source=android/java/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../android/java/lib.sh"

HERE=$TOP/bench

# workloads KIND NAME: the lines of that table whose fields match these patterns.
workloads() {
	awk -v kind="^($1)\$" -v name="$2" '/^[a-z]/ && $2 ~ kind && $1 ~ name' "$HERE/workloads"
}

# Both of these add to their caller's guest options.
add_drivers() {
	local driver

	for driver in $DRIVERS; do
		case $driver in
		ours) options+=(-f "${MODULE:-$("$TOP/scripts/build-module" "$KERNEL")}:/ours.ko") ;;
		mainline) options+=(-f "$("$TOP/scripts/kernel" "$KERNEL")/mainline.ko:/mainline.ko") ;;
		*) die "no driver is called $driver" ;;
		esac
	done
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

# bench_guest KIND WORKLOADS-FILE GUEST-ARGS...: a guest that has all that
# measure.sh needs.
bench_guest() {
	local options=(-d none -t 900 -f "$2:/workloads" -f "$HERE/measure.sh:/measure.sh")

	options+=(-f "$(build bench amd64)/binder-bench" -f "$HERE/under-quota")
	add_drivers
	add_machine "$1"
	shift 2
	"$TOP/scripts/guest" "${options[@]}" "$@"
}
