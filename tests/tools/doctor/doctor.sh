# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of doctor.suite. A case's argument is a layout, as for load().

# shellcheck source=tests/tools/doctor/doctor_guest.sh
. /doctor_guest.sh

PAYLOAD=/sys/fs/cgroup/lxc.payload.waydroid
PROPERTIES=/var/lib/waydroid/waydroid_base.prop

a_healthy_machine_passes_and_is_left_as_it_was() {
	local before

	load "$1"
	before=$(cat /proc/mounts && ls -lR /dev/*binder*)
	is_content
	fails pidof binderctl
	said ok driver 'binder_linux [0-9]'
	said ok device '/dev/hwbinder has mode 0600 .* no manager yet'
	same "$before" "$(cat /proc/mounts && ls -lR /dev/*binder*)"
	same '[]' "$(binderctl failures --json)"
	carries_android /dev/binder
	is_content
	said ok device '/dev/binder .* Its manager answers'
	says 0 '/binder +static .*servicemanager' binderctl device list
}

what_docker_and_mknod_left_before_the_load_is_replaced() {
	wipe
	mkdir /dev/binder /dev/binder7
	touch /dev/hwbinder
	mknod /dev/vndbinder c 1 3
	if [ "$1" = bare ]; then insmod /binder_linux.ko; else modprobe binder_linux; fi
	says 3 'not a binder device.*doctor' binderctl -d /dev/vndbinder list
	finds device '/dev/binder is a directory.*docker run -v'
	said problem device '/dev/binder7 is a directory'
	said problem device '/dev/hwbinder is a file'
	said problem device '/dev/vndbinder is a node with the numbers 1:3'
	obey
	is_content
	carries /dev/binder
	carries /dev/hwbinder
	carries /dev/vndbinder
}

dangling_crossed_and_looping_links_are_replaced() {
	load "$1"
	ln -sf /dev/binderfs/gone /dev/binder
	ln -sf vndbinder /dev/hwbinder
	ln -sf anbox-vndbinder /dev/anbox-vndbinder
	finds device '/dev/binder links to /dev/binderfs/gone, which is missing'
	said problem device '/dev/hwbinder leads to the device "vndbinder"'
	said problem device '/dev/anbox-vndbinder is in a loop'
	obey
	is_content
	carries /dev/binder
	carries /dev/hwbinder
	carries /dev/vndbinder /dev/anbox-vndbinder
}

deleted_nodes_are_made_again() {
	load "$1"
	rm -r /dev/*binder*
	finds device '/dev/binder is missing, though devices= names it'
	obey
	is_content
	carries /dev/binder
}

two_purposes_may_not_share_a_numbered_device() {
	load "$1" devices=binder1
	notes device 'There is no /dev/binder'
	ln -s binder1 /dev/binder
	ln -s binder1 /dev/hwbinder
	finds device '/dev/hwbinder leads to the device "binder1"'
	obey
	is_content
	carries /dev/binder1 /dev/binder
	carries /dev/hwbinder
}

binderfs_mounted_in_place_of_the_device_is_unmounted() {
	load bare static_devices=0
	mount -m -t binder binder /dev/binder
	finds device '/dev/binder is a binderfs mount'
	obey
	notes device 'There is no device'
	obey note device
	carries /dev/binderfs/binder
}

a_directory_with_contents_is_put_aside() {
	load bare devices="it's,bin\$der"
	rm "/dev/bin\$der"
	mkdir -p "/dev/bin\$der/precious"
	finds device 'is a directory'
	obey
	test -d "/dev/bin\$der.old/precious"
	carries "/dev/bin\$der"
}

no_fix_removes_what_a_wrong_setting_names() {
	local path

	load bare
	for path in /dev/null /tmp /dev/binder/ /dev/absent; do
		says 1 'Fix: correct the setting' env BINDER_DEVICE=$path binderctl doctor
		fails grep -E '^ {22}' /tmp/said
	done
}

waydroids_saved_names_are_made() {
	load bare
	waydroid_uses anbox-
	finds device "/dev/anbox-hwbinder is missing, though Waydroid's settings"
	obey
	is_content
	carries_android /dev/anbox-binder
	binderctl ping manager
}

what_waydroid_makes_itself_is_not_missed() {
	load installed static_devices=0
	waydroid_uses anbox-
	is_content
	said ok device 'Waydroid makes /dev/anbox-binder'
}

# in_waydroids_cgroup PID
in_waydroids_cgroup() {
	mkdir -p $PAYLOAD
	echo 0 >$PAYLOAD/cgroup.freeze
	echo "$1" >$PAYLOAD/cgroup.procs
}

waydroids_devices_are_opened_up_again_after_a_reload() {
	load installed
	waydroid_uses anbox-
	notes device "/dev/anbox-binder has mode 0600 .* Waydroid's Android cannot open it"
	says 1 '^ +chmod 666 /dev/anbox-binder$' as_user 'binderctl doctor'
	fails grep chgrp /tmp/said
	start sleep 999
	in_waydroids_cgroup $!
	finds device '/dev/anbox-hwbinder .* loading the module anew undoes that'
	obey
	is_content
	manage /dev/anbox-binder setpriv --reuid 1000 servicemanager
	setpriv --reuid 10057 --regid 10057 --clear-groups binderctl -t 60 ping manager
}

an_idle_waydroid_is_healthy() {
	load installed
	waydroid_uses ''
	chmod 666 /dev/*binder
	carries_android /dev/binder
	in_waydroids_cgroup $!
	echo 1 >$PAYLOAD/cgroup.freeze
	await grep 'frozen 1' $PAYLOAD/cgroup.events
	is_content
	said ok device '/dev/binder .* frozen while it is idle'
	says 0 'frozen while it is idle' as_user 'binderctl doctor -t 60'
	rm $WAYDROID
	finds manager 'is frozen'
}

a_waydroid_that_has_lost_ashmem_gets_both_ways_out() {
	load installed
	waydroid_uses ''
	printf 'sys.use_memfd=false\r\nro.hardware.gralloc=gbm' >$PROPERTIES
	finds ashmem 'ashmem, which is gone, and sys.use_memfd'
	grep 'Fix: install ashmem-linux-dkms' /tmp/said
	install_module /ashmem_linux.ko ashmem_linux
	is_content
	said ok ashmem 'uses ashmem'
	modprobe ashmem_linux
	test -c /dev/ashmem
	modprobe -r ashmem_linux

	rm "$MODULES/updates/dkms/ashmem_linux.ko"
	index_modules
	finds ashmem 'which is gone'
	obey problem ashmem
	same sys.use_memfd=true "$(tail -n 1 $PROPERTIES)"
	is_content
	said ok ashmem 'uses memfd'
}

a_static_device_is_one_device_under_both_its_numbers() {
	load installed devices=binder,hwbinder,vndbinder,binder1
	cp -a /dev/binderfs/binder1 /dev/binder2
	mount -t binder binder /dev/binderfs
	mount -t binder binder /mnt
	same "$(stat -c %t /mnt/binder)" "$(stat -Lc %t /dev/binder1)"
	cp -a /dev/binderfs/binder1 /dev/binder3
	carries /dev/binder1 /dev/binder2 /dev/binder3
	is_content
	said ok device '/dev/binder2 .* Its manager answers'
	said ok device '/dev/binder3 .* Its manager answers'
	says 0 "^ *$! " binderctl -d /dev/binder3 ps
	binderctl -d "$$:binder3" -t 60 ping manager
	same 1 "$(binderctl device list | grep -c "static .* $! ")"

	rm /dev/hwbinder
	mknod /dev/hwbinder c 10 "$(awk '$2 == "binder" { print $1 }' /proc/misc)"
	finds device '/dev/hwbinder leads to the device "binder"'
}

two_devices_of_one_name_are_made_one() {
	load bare
	mount -m -t binder binder /dev/binderfs
	manage /dev/binderfs/binder
	finds manager '/dev/binder and /dev/binderfs/binder are two devices'
	obey
	is_content
	binderctl -d /dev/binder ping manager
}

clients_on_the_other_device_of_a_name_are_sent_over() {
	load bare
	mount -m -t binder binder /dev/binderfs
	manage /dev/binder
	is_content
	start sleep 999 3</dev/binderfs/binder
	finds manager 'The first has clients'
	grep 'Fix: start those clients on /dev/binder\.' /tmp/said
	kill $!
	await is_content
	binderctl -d /dev/binder ping manager
}

a_manager_under_a_mount_is_uncovered() {
	load installed
	manage /dev/binder
	mount -i -t binder binder /dev/binderfs
	finds manager 'covered or removed'
	obey
	is_content
	binderctl ping manager
}

a_manager_under_a_second_mount_is_restarted() {
	load bare static_devices=0
	mount -m -t binder binder /dev/binderfs
	ln -s binderfs/binder /dev/binder
	manage /dev/binder
	mount -t binder other /dev/binderfs
	finds manager 'covered or removed'
	said note binderfs 'A later mount covers'
	grep 'Fix: restart that manager' /tmp/said
	stop_all
	carries /dev/binder
	is_content
}

waydroids_manager_under_a_second_mount_is_found() {
	load bare static_devices=0
	waydroid_uses ''
	mount -m -t binder binder /dev/binderfs
	ln -s /dev/binderfs/*binder /dev
	chmod 666 /dev/binder
	touch /tmp/bound
	start unshare -m sh -ec 'mount --bind /dev/binder /tmp/bound
		umount /dev/binderfs
		mount -t tmpfs none /dev
		exec setpriv --reuid 1000 servicemanager /tmp/bound'
	await binderctl check manager
	mount -t binder other /dev/binderfs
	finds manager 'covered or removed'
	stop_all
	carries_android /dev/binder
	is_content
}

another_filesystem_over_the_devices_is_unmounted() {
	load installed
	mount -t tmpfs none /dev/binderfs
	finds binderfs 'Another filesystem covers'
	same 1 "$(grep -c ^problem /tmp/said)"
	obey
	carries /dev/binder
}

a_halted_manager_is_named() {
	local group=/sys/fs/cgroup/paused

	load bare
	manage /dev/binder
	stop_process $!
	await finds manager "$! .* is stopped"
	# A user cannot read the driver's state, and learns it from the call.
	chmod 666 /dev/*binder
	says 1 'manager of /dev/binder does not answer' as_user 'binderctl doctor -t 1'
	finds manager 'is stopped'
	obey
	await is_content

	mkdir $group
	echo $! >$group/cgroup.procs
	echo 1 >$group/cgroup.freeze
	await finds manager 'is frozen'
	echo 0 >$group/cgroup.freeze
	await is_content
	said ok device 'Its manager answers'
}

roots_claim_on_waydroids_device_is_undone() {
	load installed
	manage /dev/binder
	is_content
	waydroid_uses anbox-
	finds manager 'is the manager of /dev/anbox-binder, which Waydroid needs'
	stop_all
	await finds manager 'kept for managers of uid 0'
	obey
	is_content
	carries_android /dev/anbox-binder
}

roots_claim_on_a_device_of_binderfs_is_undone() {
	load bare static_devices=0
	mount -m -t binder binder /dev/binderfs
	manage /dev/binderfs/binder
	stop_all
	await notes manager 'kept for managers of uid 0'
	obey note manager
	carries_android /dev/binderfs/binder
}

a_user_is_let_in() {
	load "$1"
	says 3 'as root.*doctor' as_user 'binderctl list'
	says 1 '^problem +device +/dev/binder .* cannot open' as_user 'binderctl doctor'
	said ok call 'scratch device was answered'
	obey
	manage /dev/binder
	says 0 'Its manager answers' as_user 'binderctl doctor -t 60'
}

a_chmod_that_hit_the_directory_is_undone() {
	load installed
	chmod 666 /dev/binder* /dev/*binder
	finds device '/dev/binderfs has mode 0666'
	obey
	carries_android /dev/binder
}

a_mount_without_devices_is_remounted() {
	load bare static_devices=0
	mount -m -t binder -o nodev binder /dev/binderfs
	finds device 'on a mount that allows no devices'
	obey
	is_content
	carries /dev/binderfs/binder
}

# shellcheck disable=SC2016
a_device_cgroup_gets_its_rules() {
	local group="/tmp/devices/$1"

	load "$1"
	[ "$1" = bare ] || mount -t binder binder /dev/binderfs
	mountpoint -q /tmp/devices || mount -m -t cgroup -o devices none /tmp/devices
	mkdir "$group"
	echo a >"$group"/devices.deny
	echo 'c 1:* rw' >"$group"/devices.allow
	set -- sh -c 'echo $$ >$0/cgroup.procs && exec "$@"' "$group"
	says 3 'device cgroup' "$@" binderctl list
	says 1 'device cgroup forbids opening /dev/binder' "$@" binderctl doctor
	said problem call 'device cgroup forbids'
	sed -n 's/.*Fix: allow "\(.*\)" there.*/\1/p' /tmp/said | while read -r rule; do
		echo "$rule" >"$group"/devices.allow
	done
	manage /dev/binder
	says 0 'Its manager answers' "$@" binderctl doctor -t 60
}

a_container_that_has_the_hosts_device_is_named() {
	load bare
	mount -t binder binder /mnt
	start unshare -m sleep 999
	await notes containers 'would shadow'
	start unshare -m sh -c 'mount -t binder binder /mnt && exec sleep 999'
	await finds containers "Process $! "
	grep 'Fix: .*static_devices=0' /tmp/said
	stop_all
	load bare static_devices=0
	is_content
	said ok containers 'No host device'
}

a_node_that_would_shadow_becomes_a_link() {
	load "$1"
	[ ! -L /dev/binder ] || cp -a --remove-destination /dev/binderfs/binder /dev/binder
	notes containers 'would shadow'
	obey note containers
	test -L /dev/binder
	carries /dev/binder
}

# "make test" leaves these to "make test-all", unless CASE asks for one.
thorough() {
	[ "$LEVEL$CASE" = test ] || "$@"
}

check a_healthy_machine_passes_and_is_left_as_it_was bare
check two_devices_of_one_name_are_made_one
check a_user_is_let_in bare
check a_container_that_has_the_hosts_device_is_named
thorough check what_docker_and_mknod_left_before_the_load_is_replaced bare
thorough check dangling_crossed_and_looping_links_are_replaced bare
thorough check deleted_nodes_are_made_again bare
thorough check two_purposes_may_not_share_a_numbered_device bare
thorough check binderfs_mounted_in_place_of_the_device_is_unmounted
thorough check a_directory_with_contents_is_put_aside
thorough check no_fix_removes_what_a_wrong_setting_names
thorough check waydroids_saved_names_are_made
thorough check clients_on_the_other_device_of_a_name_are_sent_over
thorough check a_manager_under_a_second_mount_is_restarted
thorough check waydroids_manager_under_a_second_mount_is_found
thorough check a_halted_manager_is_named
thorough check roots_claim_on_a_device_of_binderfs_is_undone
thorough check a_mount_without_devices_is_remounted
thorough check a_device_cgroup_gets_its_rules bare

install_system
check a_healthy_machine_passes_and_is_left_as_it_was installed
check what_docker_and_mknod_left_before_the_load_is_replaced installed
check roots_claim_on_waydroids_device_is_undone
thorough check dangling_crossed_and_looping_links_are_replaced installed
thorough check deleted_nodes_are_made_again installed
thorough check two_purposes_may_not_share_a_numbered_device installed
thorough check what_waydroid_makes_itself_is_not_missed
thorough check waydroids_devices_are_opened_up_again_after_a_reload
thorough check an_idle_waydroid_is_healthy
thorough check a_waydroid_that_has_lost_ashmem_gets_both_ways_out
thorough check a_static_device_is_one_device_under_both_its_numbers
thorough check a_device_cgroup_gets_its_rules installed
thorough check a_manager_under_a_mount_is_uncovered
thorough check another_filesystem_over_the_devices_is_unmounted
thorough check a_user_is_let_in installed
thorough check a_chmod_that_hit_the_directory_is_undone
thorough check a_node_that_would_shadow_becomes_a_link bare
thorough check a_node_that_would_shadow_becomes_a_link installed
