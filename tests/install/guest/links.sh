# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# The links in /dev, however the module comes and goes.

# shellcheck source=tests/install/guest/common.sh
. /tests/common.sh

ALL='anbox-binder anbox-hwbinder anbox-vndbinder binder hwbinder vndbinder'

# both_spellings_exist PREFIX
both_spellings_exist() {
	local name

	reset
	hold_udev
	modprobe binder_linux "devices=$1binder,$1hwbinder,$1vndbinder"
	same "$ALL" "$(links)"
	for name in binder hwbinder vndbinder; do
		test /dev/$name -ef "/dev/binderfs/$1$name"
		test /dev/anbox-$name -ef /dev/$name
	done
	modprobe --remove binder_linux
	same '' "$(find /dev -maxdepth 1 -name '*binder*')"
}

android_names_get_anbox_links() {
	both_spellings_exist ''
}

anbox_names_get_android_links() {
	both_spellings_exist anbox-
}

a_twin_that_is_a_device_stays_one() {
	reset
	modprobe binder_linux devices=binder,anbox-binder
	test /dev/binder -ef /dev/binderfs/binder
	test /dev/anbox-binder -ef /dev/binderfs/anbox-binder
}

a_refused_unload_keeps_the_links() {
	reset
	modprobe binder_linux
	fails modprobe --remove binder_linux </dev/binder
	same "$ALL" "$(links)"
}

a_refused_load_fails_modprobe_and_makes_no_link() {
	reset
	fails modprobe binder_linux devices=binder,a/b
	same '' "$(links)"
}

without_static_devices_dev_has_only_the_capture_file() {
	reset
	modprobe binder_linux static_devices=0
	udevadm settle
	same /dev/binder-capture "$(find /dev -maxdepth 1 -name '*binder*')"
}

the_nodes_can_still_be_had_in_dev() {
	reset
	modprobe binder_linux devices_in_folder=0
	is_a_node /dev/{,hw,vnd}binder
	test /dev/anbox-binder -ef /dev/binder
}

a_bare_insmod_makes_nodes_and_udev_their_twins() {
	reset
	insmod "$(modinfo --filename binder_linux)"
	is_a_node /dev/{,hw,vnd}binder
	udevadm settle
	test /dev/anbox-binder -ef /dev/binder
}

insmod_works_before_udev_has_tidied_up_after_rmmod() {
	reset
	hold_udev
	modprobe binder_linux
	rmmod binder_linux
	insmod "$(modinfo --filename binder_linux)"
	: <>/dev/binder
	udevadm control --start-exec-queue
	udevadm settle
	: <>/dev/binder
}

systemd_can_load_the_module_at_boot() {
	reset
	hold_udev
	mkdir -p /run/modules-load.d
	echo binder_linux >/run/modules-load.d/binder.conf
	at_exit 'rm /run/modules-load.d/binder.conf'
	systemctl restart systemd-modules-load
	same "$ALL" "$(links)"
}

a_name_is_only_text() {
	# shellcheck disable=SC2016
	local name names=('$(>ran)' '`>ran`' '*' @ -f .hidden 'a]' 'a\b' 'é')

	reset
	cd /tmp
	modprobe binder_linux "devices=$(IFS=, && echo "${names[*]}")"
	for name in "${names[@]}"; do
		echo "$name"
		test "/dev/$name" -ef "/dev/binderfs/$name"
		chmod 640 "/dev/$name"
	done
	mount -t binder binder /dev/binderfs
	permissions_are '640 root' "${names[@]/#//dev/}"
	unload
	udevadm settle
	same '' "$(links)"
	same '' "$(find / /dev /dev/binderfs /tmp -maxdepth 1 -name ran)"
}

a_name_that_is_taken_in_dev_is_reported_and_left_alone() {
	local before

	reset
	before=$(stat -c '%N %F %i' /dev/{null,shm,fd})
	modprobe binder_linux devices=null,shm,fd,binder 2>/tmp/errors
	same 3 "$(grep -c 'is something else' /tmp/errors)"
	test -c /dev/binder
	unload
	same "$before" "$(stat -c '%N %F %i' /dev/{null,shm,fd})"
}

a_dead_link_into_binderfs_gives_way() {
	reset
	ln -s /dev/binderfs/anbox-binder /dev
	modprobe binder_linux
	test /dev/anbox-binder -ef /dev/binder
}

# The lines are the ones in install.md.
the_module_can_be_barred() {
	reset
	printf '%s\n' 'softdep binder_linux pre:' 'install binder_linux /bin/false' \
		>/etc/modprobe.d/00-no-binder.conf
	at_exit 'rm /etc/modprobe.d/00-no-binder.conf'
	fails modprobe binder_linux
	fails test -e /sys/module/binder_linux
}

check android_names_get_anbox_links
check anbox_names_get_android_links
check a_twin_that_is_a_device_stays_one
check a_refused_unload_keeps_the_links
check a_refused_load_fails_modprobe_and_makes_no_link
check without_static_devices_dev_has_only_the_capture_file
check the_nodes_can_still_be_had_in_dev
check a_bare_insmod_makes_nodes_and_udev_their_twins
check insmod_works_before_udev_has_tidied_up_after_rmmod
check systemd_can_load_the_module_at_boot
check a_name_is_only_text
check a_name_that_is_taken_in_dev_is_reported_and_left_alone
check a_dead_link_into_binderfs_gives_way
check the_module_can_be_barred
