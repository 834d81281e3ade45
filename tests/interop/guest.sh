# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# For cases that each have a service manager of their own.

# shellcheck source=tests/tools/rig/guest.sh
. /guest.sh

# What a case started ends with it, and so no service is left to wait for.
has_no_service() {
	true
}

# A manager that refuses the question, or speaks another dialect, is there too.
has_manager() {
	binderctl check manager >/tmp/checked 2>&1
	case $? in
	0 | 1) ;;
	3) fails grep -q 'no service manager is running' /tmp/checked >/dev/null ;;
	*) return 1 ;;
	esac
}

# manage COMMAND...: starts a manager on $BINDER_DEVICE, again if the driver has not
# let go of the last one yet. $manager is its pid, and /tmp/manager.log its output.
manage() {
	for _ in 1 2 3 4 5; do
		start "$@" >/tmp/manager.log 2>&1
		manager=$!
		while kill -0 $manager 2>/dev/null; do
			has_manager && return
			sleep 0.1
		done
	done
	cat /tmp/manager.log
	return 1
}
