# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# What the scripts that run in a guest share.

# shellcheck source=tests/check.sh
. /check.sh

# await COMMAND...: until it succeeds, for two minutes at most.
await() {
	local deadline=$(($(date +%s) + 120))

	until "$@" >/tmp/awaited 2>&1; do
		[ "$(date +%s)" -lt $deadline ] || { cat /tmp/awaited && return 1; }
		sleep 0.1
	done
}

# says STATUS PATTERN COMMAND...: it exits with that, and prints a line that matches.
says() {
	local expected=$1 pattern=$2 status=0

	shift 2
	"$@" >/tmp/said 2>&1 || status=$?
	[ "$status" = "$expected" ] && grep -Eq -e "$pattern" /tmp/said && return
	echo "wanted status $expected and /$pattern/ from $*, but got $status and:"
	cat /tmp/said
	return 1
}

# start COMMAND...: in the background until the case ends; $! is its pid.
start() {
	"$@" &
	echo $! >>/tmp/started
	trap stop_all EXIT
}

has_no_service() {
	[ "$(binderctl --json list | grep -o '"name"' | wc -l)" -le 1 ]
}

stop_all() {
	xargs kill -KILL </tmp/started 2>/dev/null || true
	wait
	rm -f /tmp/started /tmp/gate
	await has_no_service
}

# serve SERVICE THREADS [PROCESS-NAME]
serve() {
	start env NAME="${3:-$1}" stage serve "$1" "$2"
	await binderctl check "$1"
}

# Mainline's drivers make no device in /dev if they have binderfs.
provide_devices() {
	[ ! -e /dev/binder ] || return 0
	mkdir /dev/binderfs
	mount -t binder -o stats=global binder /dev/binderfs
	ln -s /dev/binderfs/*binder /dev
}

start_manager() {
	binder-servicemanager &
	await binderctl check manager
}

# as_user COMMAND
as_user() {
	echo 'user:x:1000:1000::/:/bin/sh' >/etc/passwd
	su user -c "$1"
}
