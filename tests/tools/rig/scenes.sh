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
