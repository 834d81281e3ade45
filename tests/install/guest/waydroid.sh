# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# Waydroid's own loader, as Debian packages it, and python3-gbinder.

# shellcheck source=tests/install/guest/common.sh
. /tests/common.sh

waydroid_finds_its_devices_and_calls() {
	local device devices

	devices=$(python3 /tests/drive_waydroid.py load)
	same 3 "$(wc -w <<<"$devices")"
	for device in $devices; do
		binder-servicemanager "/dev/$device" &
	done
	# shellcheck disable=SC2064
	trap "kill $(jobs -p | xargs)" EXIT
	# shellcheck disable=SC2086
	python3 /tests/drive_waydroid.py call $devices

	# Whichever spelling it stored, a later boot must offer it.
	udevadm settle
	stat -Lc %F /dev/{,anbox-}{,hw,vnd}binder >/tmp/types
	same 'character special file' "$(sort -u /tmp/types)"
}

waydroid_loads_the_module_itself() {
	unload
	waydroid_finds_its_devices_and_calls
}

waydroid_finds_the_module_loaded() {
	unload
	modprobe binder_linux "$@"
	udevadm settle
	waydroid_finds_its_devices_and_calls
}

check waydroid_loads_the_module_itself
check waydroid_finds_the_module_loaded
check waydroid_finds_the_module_loaded static_devices=0
