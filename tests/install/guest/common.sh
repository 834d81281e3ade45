# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the cases on a Debian disk share.

# shellcheck source=tests/check.sh
. /tests/check.sh

# eventually COMMAND...
eventually() {
	local deadline=$((SECONDS + 120))

	until "$@" &>/dev/null; do
		((SECONDS < deadline)) || { "$@"; return; }
		sleep 0.2
	done
}

# As after a boot: no module, no mount, and none of Waydroid's links.
unload() {
	systemctl stop binder-servicemanager 2>/dev/null || true
	umount --all --types binder
	find /dev -maxdepth 1 -lname '/dev/binderfs/*' -delete
	eventually modprobe --remove binder_linux
	udevadm settle
}

# The example, built the way a user builds a program outside our tree.
build_example() {
	local program

	cd /root/examples || return
	for program in alarm-server alarm-client; do
		# shellcheck disable=SC2046
		[[ -e $program ]] || cc -o $program $program.c $(pkg-config --cflags --libs cbinder)
	done
}

# carries_the_example SERVER-DEVICE [CLIENT-DEVICE], once a manager has been started.
carries_the_example() {
	local server output

	build_example
	./alarm-server "$1" &
	server=$!
	output=$(./alarm-client "${2:-$1}") || true
	kill $server
	grep 'called back: tea is ready' <<<"$output"
}

# manage DEVICE: runs a service manager there until the case ends.
manage() {
	binder-servicemanager "$1" &
	# shellcheck disable=SC2064
	trap "kill $!" EXIT
}
