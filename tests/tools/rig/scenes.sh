# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# What the guests' scripts that stage troubles share.

# shellcheck source=tests/tools/rig/guest.sh
. /guest.sh

# The codes of stage.c.
export ANSWER=1 HANG=2 RELAY=3 ECHO=5 FAIL=6 READ=7

# shows PATTERN ARGS...: binderctl comes to print that.
shows() {
	local pattern=$1

	shift
	await says 0 "$pattern" binderctl "$@"
}

# blamed CAUSE PID:NAME...: some wait comes to have this cause, and only these culprits.
blamed() {
	local cause=$1 culprit list=

	shift
	for culprit; do
		list="$list${list:+,}\\{\"pid\":${culprit%:*},\"comm\":\"${culprit#*:}\"\\}"
	done
	shows "\"cause\":\"$cause\",\"culprits\":\\[$list\\]" waits --json
}

# start_trace ARGS...: sets $tracer once that has begun, and prints to /tmp/traced.
start_trace() {
	rm -f /tmp/traced /tmp/remarks
	start binderctl trace "$@" >/tmp/traced 2>/tmp/remarks
	export tracer=$!
	await grep '^binderctl: tracing' /tmp/remarks
}

# relay FROM TO CODE: a client has FROM call TO, once /tmp/gate exists.
relay() {
	start binderctl call "$1" $RELAY s16 "$2" i32 "$3"
	shows "^$! .*\\($1\\) .* 3 .* serving" waits
}

# deadlock NAME...: each service, busy with a client, calls the next. Sets $ring, for blamed.
deadlock() {
	local name previous

	ring=
	for name; do
		serve "$name" 1
		ring="$ring $!:$name" previous=$name
	done
	for name; do
		relay "$previous" "$name" $ANSWER
		previous=$name
	done
	touch /tmp/gate
}

# same_answer COMMAND FILE: the saved file gives what the live state does, but for the ages.
same_answer() {
	local ageless='s/"(age|unfreed)_ms":[0-9]+//g; s/[0-9.]+ (m?s|min)//g'

	binderctl "$1" --json | sed -E "$ageless" >/tmp/live
	binderctl "$1" --json --logs "$2" >/tmp/saved
	grep -q _pid /tmp/live
	same "$(cat /tmp/live)" "$(sed -E "$ageless" /tmp/saved)"
}

# freeze_cgroup PID
freeze_cgroup() {
	mkdir -p /sys/fs/cgroup/cold
	echo "$1" >/sys/fs/cgroup/cold/cgroup.procs
	echo 1 >/sys/fs/cgroup/cold/cgroup.freeze
	await grep 'frozen 1' /sys/fs/cgroup/cold/cgroup.events
}

# contain HOSTNAME CGROUP SCRIPT: runs that in namespaces of its own, and sets $init to the
# pid of its first process. The first two may be empty.
contain() {
	mkdir -p "/sys/fs/cgroup/$2"
	# shellcheck disable=SC2016
	start unshare -m -p -u -f --mount-proc sh -ec '
		[ -z "$1" ] || printf %s "$1" >/proc/sys/kernel/hostname
		echo 0 >"/sys/fs/cgroup/$2/cgroup.procs"
		eval "$3"' - "$@"
	await grep . /proc/$!/task/$!/children
	init=$(xargs </proc/$!/task/$!/children)
	echo "$init" >>/tmp/started
}

# For contain: sets up binder as Android's init does.
OWN_DEVICES='mount -t tmpfs tmpfs /dev
	mknod /dev/null c 1 3
	mkdir /dev/binderfs
	mount -t binder binder /dev/binderfs
	ln -s /dev/binderfs/binder /dev/binderfs/hwbinder /dev
	ln -s /dev/null /dev/vndbinder
	binder-servicemanager &
	until binderctl check manager >/dev/null 2>&1; do sleep 0.1; done'

# container SERVICE [HOSTNAME]: one with that service, whose first process has no device open.
container() {
	contain "${2:-}" '' "$OWN_DEVICES; NAME=$1 stage serve $1 1 & wait"
	await binderctl -d "$init" check "$1"
	await_idle "$(awk '{ print $NF }' "/proc/$init/task/$init/children")" \
		binderctl -d "$init" check "$1"
}
