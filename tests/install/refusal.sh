# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# What the guests of loading.suite and built-in.suite expect of a load that is refused.

EVENTS=/sys/kernel/tracing/events

# All that a driver can leave in the system.
footprint() {
	find /dev /sys/class/misc /sys/kernel/debug /sys/module $EVENTS -maxdepth 1 | sort
	find $EVENTS -maxdepth 2 -path "$EVENTS/*binder*" | sort
	sort /proc/filesystems /proc/devices /proc/misc
}

# load_is_refused TEXT PARAMETER...: it leaves nothing behind but one line in the log, which
# holds TEXT and is kept in /tmp/log. The caller defines the filter without_the_kernels_remarks.
load_is_refused() {
	local text=$1 before

	shift
	before=$(footprint)
	dmesg -c >/dev/null
	fails insmod /binder_linux.ko "$@"
	logged_lines | without_the_kernels_remarks | tee /tmp/log
	# busybox tries a second system call when the first fails.
	same 1 "$(sort -u /tmp/log | wc -l)"
	grep -F -- "$text" /tmp/log
	same "$before" "$(footprint)"
}
