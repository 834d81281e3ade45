# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# The package ashmem-linux-dkms, under systemd and udev.

# shellcheck source=tests/install/guest/common.sh
. /tests/common.sh

the_device_is_open_to_all_before_udev_has_seen_it() {
	fails test -e /dev/ashmem
	hold_udev
	modprobe ashmem_linux
	permissions_are '666 root' /dev/ashmem
}

udev_leaves_it_so() {
	local action

	modprobe ashmem_linux
	for action in add change; do
		udevadm trigger --settle --action=$action /sys/class/misc/ashmem
		permissions_are '666 root' /dev/ashmem
	done
	setpriv --reuid=1000 --regid=1000 --clear-groups sh -c ': <>/dev/ashmem'
}

removal_leaves_nothing() {
	modprobe --remove ashmem_linux
	dpkg --purge ashmem-linux-dkms
	same '' "$(dkms status)$(find /usr/src /usr/lib/modules /var/lib/dkms -name '*ashmem*')"
}

check the_device_is_open_to_all_before_udev_has_seen_it
check udev_leaves_it_so
check removal_leaves_nothing
