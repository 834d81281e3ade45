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

has_ended() {
	[ ! -e "/proc/$1" ] || threads_are Z "$1"
}

stop_all() {
	local pid

	xargs kill -KILL </tmp/started 2>/dev/null || true
	wait
	# A container's first process is no child of ours, and is the last of it to go.
	while read -r pid; do
		await has_ended "$pid"
	done </tmp/started
	rm -f /tmp/started /tmp/gate
	await has_no_service
}

# threads_are STATE PID: all of them have that letter in /proc.
threads_are() {
	same "$1" "$(awk '$1 == "State:" && !seen[$2]++ { print $2 }' "/proc/$2"/task/*/status)"
}

# stop_process PID: kill returns before the signal has taken effect.
stop_process() {
	kill -STOP "$1"
	await threads_are T "$1"
}

# await_idle PID CHECK...: for a server whose service the command CHECK has just found.
# libcbinder goes on to subscribe to the name, and the manager answers with a oneway call.
# The manager takes calls in order, so it has sent that one by the time it answers CHECK.
await_idle() {
	local server=$1

	shift
	await threads_are S "$server"
	"$@" >/dev/null
	await threads_are S "$server"
}

# serving SERVICE COMMAND...: starts a server, and waits until no call of its start is left.
serving() {
	local name=$1

	shift
	start "$@"
	await binderctl check "$name"
	await_idle $! binderctl check "$name"
}

# serve SERVICE THREADS [PROCESS-NAME]
serve() {
	serving "$1" env NAME="${3:-$1}" stage serve "$1" "$2"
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
