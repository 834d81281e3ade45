# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of rules.suite.

# shellcheck source=tests/tools/doctor/doctor_guest.sh
. /doctor_guest.sh

# $value is as printf's %b takes it.
set_devices() {
	wipe
	/usr/bin/printf 'options binder_linux devices=%b\n' "$value" >/etc/modprobe.d/binder.conf
}

# The module's names are the nodes that it makes. The doctor, which reads both the file and
# the loaded value, would report a name that it found in only one of them.
devices_are_read_alike() {
	set_devices
	modprobe binder_linux
	same "$names" "$(find /dev/binderfs -type c -printf '%f\n' | sort | xargs)"
	same "$names" "$(binderctl device list | sed -n 's,^/dev/binderfs/\([^ ]*\) .*,\1,p' |
		sort | xargs)"
	binderctl doctor -t 60 >/tmp/said || true
	said ok modprobe ''
}

devices_are_refused_alike() {
	set_devices
	says 1 'Invalid argument' modprobe binder_linux
	finds modprobe 'no device can be called'
}

# accepted CASE VALUE NAMES, and refused CASE VALUE
accepted() {
	value=$2 names=$3
	check devices_are_read_alike "$1"
}

refused() {
	value=$2
	check devices_are_refused_alike "$1"
}

# yes_or_no COMMAND...
yes_or_no() {
	if "$@"; then echo yes; else echo no; fi
}

# twins_are_known_alike LOADED OTHER yes|no: to update-links, to the doctor's fix and to the
# module, whose mounts add only the name that lacks the prefix.
twins_are_known_alike() {
	load installed devices="$1"
	same "$3" "$(yes_or_no test "/dev/$2" -ef "/dev/$1")"
	if [ "$1" = "anbox-$2" ]; then
		mount -t binder binder /mnt
		same "$3" "$(yes_or_no test -c "/mnt/$2")"
		umount /mnt
	fi
	rm -f "/dev/$2"
	BINDER_DEVICE=/dev/$2 finds device "/dev/$2 is missing"
	obey
	test -c "/dev/$2"
	same "$3" "$(yes_or_no test "/dev/$2" -ef "/dev/$1")"
}

# stage_built_in NAME BLACKLISTED [SIGN]: in /sys and /proc, since Debian builds no driver
# in. Then each command, and the module, says what it makes of that.
stage_built_in() {
	wipe
	echo "initcall_blacklist=$2" >/tmp/cmdline
	unshare -m sh -ec "
		mount --bind /tmp/cmdline /proc/cmdline
		for directory in module class/misc kernel/debug; do
			mount -t tmpfs none /sys/\$directory
		done
		mkdir -p /sys/module/$1 ${3:-}
		binderctl doctor >/tmp/said || true
		binderctl waits 2>/tmp/waits || true
		binderctl trace 2>/tmp/trace || true
		insmod /binder_linux.ko 2>/tmp/insmod || true"
}

a_built_in_driver_is_off_for_all() {
	stage_built_in "$@"
	said problem driver 'No binder driver is loaded'
	grep 'no binder driver is loaded' /tmp/waits
	grep 'switched off' /tmp/trace
	test -e /sys/module/binder_linux
}

a_built_in_driver_is_on_for_each_command() {
	stage_built_in "$@"
	said note driver 'that driver is at work'
	grep 'out of reach' /tmp/waits
	grep -E 'has no tracepoints|Rust driver' /tmp/trace
}

# This is the one sign that the module looks up by its path, and so can be shown.
a_built_in_driver_is_on_for_the_module_too() {
	a_built_in_driver_is_on_for_each_command "$@"
	grep 'resource busy' /tmp/insmod
}

# add_package NAME LINE...: a DKMS package with those lines in its dkms.conf.
add_package() {
	local name=$1

	shift
	rm -rf /usr/src/* /var/lib/dkms/* /etc/dkms/framework.conf.d/*
	mkdir -p "/usr/src/$name-1" /etc/dkms/framework.conf.d "${tree:=/var/lib/dkms}"
	[ "$tree" = /var/lib/dkms ] || echo "dkms_tree=$tree" >/etc/dkms/framework.conf.d/tree.conf
	printf '%s\n' "PACKAGE_NAME=$name" PACKAGE_VERSION=1 'DEST_MODULE_LOCATION[0]=/updates' \
		"$@" >"/usr/src/$name-1/dkms.conf"
	dkms add "$name/1"
}

# Both refuse the package, and give the same command, which removes it.
is_a_rival() {
	fails refuse-rivals install 2>/tmp/refusal
	finds anbox "$1"
	obey problem anbox
	same "$(sed -n 's/^Remove it first: sudo //p' /tmp/refusal)" "$(xargs </tmp/commands)"
	same '' "$(dkms status)"
	is_no_rival
}

is_no_rival() {
	refuse-rivals install
	is_content
	said ok anbox ''
}

a_rival_is_known_alike() {
	add_package "$@"
	is_a_rival "DKMS has $1/1,"
}

a_neighbour_is_left_alone() {
	add_package "$@"
	is_no_rival
}

a_rival_is_found_in_another_tree() {
	tree=/var/lib/elsewhere
	a_rival_is_known_alike anbox-binder BUILT_MODULE_NAME=binder_linux
}

a_rival_with_ashmem_gets_a_warning() {
	add_package android 'BUILT_MODULE_NAME=(ashmem_linux binder_linux)' \
		'DEST_MODULE_LOCATION[1]=/updates'
	finds anbox 'DKMS has android/1,'
	grep 'Fix: install ashmem on its own' /tmp/said
	is_a_rival 'DKMS has android/1,'
}

a_rival_whose_source_is_gone_is_deleted() {
	add_package fork BUILT_MODULE_NAME=binder_linux
	install -D /dev/null "/var/lib/dkms/fork/1/$(uname -r)/x86_64/module/binder_linux.ko.xz"
	rm -r /usr/src/fork-1
	dkms remove fork/1 --all 2>&1 | grep 'Could not locate dkms.conf'
	test -d /var/lib/dkms/fork/1
	is_a_rival 'fork/1, whose source is gone'
}

install_system

accepted commas binder,hwbinder 'binder hwbinder'
accepted semicolons ';binder;;hwbinder,binder,' 'binder hwbinder'
accepted double_quotes '"binder, hwbinder"' 'binder hwbinder'
accepted inner_quotes '"binder""hwbinder"' 'binder hwbinder'
accepted single_quotes "'binder','hwbinder'" 'binder hwbinder'
accepted curly_quotes '\342\200\234binder\342\200\235\342\200\230x\342\200\231' 'binder x'
accepted quoted_no_break_space '"binder\302\240hwbinder"' 'binder hwbinder'
accepted last_no_break_space 'binder\302\240' binder
accepted dots '...,.a' '... .a'
accepted longest "$(printf %0255d 0)" "$(printf %0255d 0)"
refused too_long "$(printf %0256d 0)"
refused control 'bin\001der'
refused delete 'bin\177der'
for name in /dev/binder 'a!b' devices=binder . .. binder-control binder_logs features; do
	refused "$name" "binder,$name"
done

for name in binder hwbinder vndbinder; do
	check twins_are_known_alike anbox-$name $name yes
	check twins_are_known_alike $name anbox-$name yes
done
check twins_are_known_alike anbox-binder1 binder1 no
check twins_are_known_alike binder1 anbox-binder1 no

check a_built_in_driver_is_off_for_all binder binder_init
check a_built_in_driver_is_off_for_all rust_binder __rust_binder_init
check a_built_in_driver_is_on_for_each_command binder other_binder_init
check a_built_in_driver_is_on_for_each_command rust_binder binder_init
check a_built_in_driver_is_on_for_each_command binder binder_init /sys/kernel/debug/binder
check a_built_in_driver_is_on_for_the_module_too binder binder_init /sys/class/misc/binder

load installed
check a_rival_is_known_alike anbox-binder 'BUILT_MODULE_NAME[0]="binder_linux"'
check a_rival_is_known_alike renamed 'BUILT_MODULE_NAME[0]=ipc' 'DEST_MODULE_NAME[0]=binder-linux'
# shellcheck disable=SC2016
check a_rival_is_known_alike binder 'BUILT_MODULE_NAME[0]=${PACKAGE_NAME}_linux'
check a_rival_is_known_alike binder_linux
check a_rival_is_found_in_another_tree
check a_rival_with_ashmem_gets_a_warning
check a_rival_whose_source_is_gone_is_deleted
check a_neighbour_is_left_alone helper 'BUILT_MODULE_NAME[0]=binder_linux_helper'
check a_neighbour_is_left_alone ashmem 'BUILT_MODULE_NAME[0]=ashmem_linux # for binder_linux'
