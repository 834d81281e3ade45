# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the suites of this folder share.

# shellcheck source=tests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

guest_files=(-f "$TOP/tests/selftests/guest.sh:/selftests/guest.sh")

# carry ARCH PROGRAM...: builds the programs and puts them in the guest's /selftests/ARCH.
carry() {
	local arch=$1 out program

	shift
	out=$(build tests/selftests "$arch" \
		LIBCBINDER="$BUILD/$arch/tools/lib/libcbinder.a" "${@/#/$BUILD/$arch/tests/selftests/}")
	for program; do
		guest_files+=(-f "$out/$program:/selftests/$arch/${program##*/}")
	done
}

# in_guest COMMAND [OPTION...]: runs COMMAND with the functions of guest.sh at hand.
in_guest() {
	local command=$1

	shift
	guest "${guest_files[@]}" -p devices=binder,hwbinder,vndbinder -t 1500 "$@" \
		". /selftests/guest.sh; $command"
}

# run_programs ARCH PROGRAMS AFTERWARDS [OPTION...]: one guest runs them, then a command.
run_programs() {
	local arch=$1 programs=$2 afterwards=$3

	shift 3
	# shellcheck disable=SC2086
	carry "$arch" $programs
	in_guest "borrow_devices; run $arch $programs; $afterwards" "$@"
}

# wants_of PROGRAM: what it needs beyond the header of protocol.suite.
wants_of() {
	case $1 in
	calls) echo CONFIG_PID_NS CONFIG_USER_NS ;;
	buffers) echo CONFIG_PROC_PAGE_MONITOR ;;
	threads) echo CONFIG_CGROUPS ;;
	deaths | logs | priority) echo CONFIG_USERFAULTFD ;;
	freezing) echo CONFIG_PID_NS ;;
	reports) echo CONFIG_NET CONFIG_PID_NS ;;
	tracing) echo CONFIG_EVENT_TRACING ;;
	mixed) echo CONFIG_IA32_EMULATION CONFIG_COMPAT_32BIT_TIME 32-bit-libc ;;
	esac
}

# run_protocol ARCH [OPTION...]: all that needs neither binderfs nor a special boot.
run_protocol() {
	local arch=$1 afterwards='check no_process_or_node_is_left'
	local all='device stream calls references fds payloads buffers threads deaths freezing'
	local programs='' program absent

	shift
	all+=' priority loans labels logs refusals reports tracing capture'
	[[ $arch == arm64 ]] || all+=' mixed'
	for program in $all; do
		# shellcheck disable=SC2046
		absent=$(lacking $(wants_of "$program"))
		if [[ -z $absent ]]; then
			programs+=" $program"
		else
			echo "ok - $arch $program # SKIP needs $absent"
		fi
	done
	[[ $programs != *mixed ]] ||
		carry "$([[ $arch == i386 ]] && echo amd64 || echo i386)" rig/foreigner
	# The last check uses this one, whether or not all of it can run.
	[[ $programs == *calls* ]] || carry "$arch" calls
	[[ $DRIVER != ours ]] ||
		afterwards+="; check the_module_unloads_loads_again_and_carries_a_call $arch"
	run_programs "$arch" "$programs" "$afterwards" "$@"
}

# run_with_selinux VARIABLES [OPTION...]: labels with no policy, then the hooks under ours.
run_with_selinux() {
	local variables=$1 policy=$BUILD/amd64/tests/selftests/policy.$$

	shift
	need checkpolicy
	carry amd64 labels hooks
	# Debian 13's checkpolicy would write a format that is newer than Linux 6.12.
	checkpolicy -c 33 -U allow -o "$policy" "$TOP/tests/selftests/policy.conf" >/dev/null
	# shellcheck disable=SC2064
	trap "rm -f '$policy'" EXIT
	in_guest "export LSM=selinux $variables; run amd64 labels; enforce && run amd64 hooks" \
		-f "$policy:/policy" -a security=selinux "$@"
}
