# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# For the guest's scripts.

# await PID COMMAND...: until COMMAND succeeds. It fails once process PID has ended.
await() {
	local pid=$1

	shift
	until "$@" >/dev/null 2>&1; do
		kill -0 "$pid" || return 1
		sleep 0.3
	done
}

# is_published NAME
is_published() {
	[ "$(binderctl check "$1")" = "$1: found" ]
}
