# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What an installation gives, by either route.

# shellcheck source=tests/install/guest/common.sh
. /tests/common.sh

nothing_runs_until_it_is_asked_for() {
	fails test -e /sys/module/binder_linux
	same disabled "$(systemctl is-enabled binder-servicemanager)"
	same inactive "$(systemctl is-active binder-servicemanager)"
}

our_module_takes_precedence_over_debians() {
	modinfo --filename binder_linux | grep /updates/dkms/
	modprobe binder_linux
	dkms status | grep "^binder-linux/$(cat /sys/module/binder_linux/version), .*: installed"
}

a_program_builds_with_pkg_config() {
	build_example
	ldd alarm-server | grep 'libcbinder.so.1 => /'
}

modprobe_gives_a_driver_that_carries_the_example() {
	unload
	modprobe binder_linux
	manage /dev/binder
	carries_the_example /dev/binder
}

devices_are_for_root_alone() {
	unload
	modprobe binder_linux
	udevadm settle
	same '600 root' "$(stat -Lc '%a %U' /dev/{,anbox-}{,hw,vnd}binder | sort -u)"
}

# The rule is the one in install.md.
a_udev_rule_opens_them_to_a_group() {
	local rule=/etc/udev/rules.d/70-binder-group.rules

	unload
	echo 'SUBSYSTEM=="misc", KERNEL=="*binder", GROUP="users", MODE="0660"' >$rule
	udevadm control --reload
	modprobe binder_linux
	udevadm settle
	rm $rule
	udevadm control --reload
	same '660 users' "$(stat -c '%a %G' /dev/{,hw,vnd}binder | sort -u)"
}

# both_spellings_exist REAL-PREFIX LINK-PREFIX
both_spellings_exist() {
	local name

	unload
	modprobe binder_linux "devices=$1binder,$1hwbinder,$1vndbinder"
	udevadm settle
	for name in binder hwbinder vndbinder; do
		same "$1$name" "$(readlink "/dev/$2$name")"
	done
	unload
	same '' "$(find /dev -maxdepth 1 -name '*binder')"
}

android_names_get_anbox_links() {
	both_spellings_exist '' anbox-
}

anbox_names_get_android_links() {
	both_spellings_exist anbox- ''
}

a_twin_that_is_a_device_gets_no_link() {
	unload
	modprobe binder_linux devices=binder,anbox-binder
	udevadm settle
	same 'character special file' "$(stat -c %F /dev/{,anbox-}binder | sort -u)"
	same '' "$(udevadm info --query=symlink /dev/{,anbox-}binder | xargs)"
}

mount_loads_the_module() {
	unload
	mount -t binder binder /mnt
	test -c /mnt/binder-control
	manage /mnt/binder
	carries_the_example /mnt/binder
}

the_unit_loads_the_module_and_is_ready_when_started() {
	unload
	systemctl start binder-servicemanager
	binderctl ping manager
	carries_the_example /dev/binder
	systemctl stop binder-servicemanager
	fails binderctl ping manager
}

check nothing_runs_until_it_is_asked_for
check our_module_takes_precedence_over_debians
check a_program_builds_with_pkg_config
check modprobe_gives_a_driver_that_carries_the_example
check devices_are_for_root_alone
check a_udev_rule_opens_them_to_a_group
check android_names_get_anbox_links
check anbox_names_get_android_links
check a_twin_that_is_a_device_gets_no_link
check mount_loads_the_module
check the_unit_loads_the_module_and_is_ready_when_started
