# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The first guest of doctor-loading.suite. Mainline's driver cannot be unloaded,
# so its case comes last.

# shellcheck source=tests/tools/doctor/doctor_guest.sh
. /doctor_guest.sh

CONF=/etc/modprobe.d/binder.conf
VERSION=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' /dkms.conf)

# manual_block TEXT: the block of install.md that has TEXT, without its sudos.
manual_block() {
	awk -v text="$1" '/^```/ { if (found) exit; block = ""; next }
		{ block = block $0 "\n" } index($0, text) { found = 1 }
		END { printf "%s", block }' /install.md | sed 's/sudo //g'
}

boot_loads() {
	/lib/systemd/systemd-modules-load || true
	test -e /sys/module/binder_linux
}

loaded_names() {
	cat /sys/module/binder_linux/parameters/devices
}

# A compiler is too slow here, so these headers hand out modules that are built already.
install_headers() {
	mkdir -p "$MODULES/build/include"
	# shellcheck disable=SC2016
	printf 'all clean:\n\tcp $(M)/prebuilt $(M)/$$(cat $(M)/name).ko\n' >"$MODULES/build/Makefile"
}

# dkms_source PACKAGE-VERSION MODULE FILE
dkms_source() {
	mkdir -p "/usr/src/$1"
	cp "$3" "/usr/src/$1/prebuilt"
	echo "$2" >"/usr/src/$1/name"
	printf '%s\n' "PACKAGE_NAME=\"${1%-*}\"" "PACKAGE_VERSION=\"${1##*-}\"" 'STRIP=no' \
		"BUILT_MODULE_NAME=\"$2\"" 'DEST_MODULE_LOCATION="/updates"' >"/usr/src/$1/dkms.conf"
}

no_driver_is_said_with_its_fix() {
	wipe
	says 3 'modprobe binder_linux' binderctl failures
	says 3 'modprobe binder_linux' binderctl list
	says 3 'is the driver loaded' binderctl trace
	fails modprobe binder_linux devices=/dev/binder
	finds driver 'No binder driver is loaded\.'
	said note driver 'cannot name a device "/dev/binder"'
	obey
	is_content
	carries /dev/binder
}

a_directory_is_removed_before_the_load() {
	wipe
	mkdir /dev/binder
	finds device '/dev/binder is a directory'
	obey
	is_content
	carries /dev/binder
}

options_are_mended_before_the_load() {
	wipe
	echo 'options binder_linux devices=/dev/binder,/dev/hwbinder' >$CONF
	finds modprobe 'can be called "/dev/binder"'
	obey
	same binder,hwbinder "$(loaded_names)"
	is_content
}

a_pasted_line_is_mended() {
	wipe
	/usr/bin/printf '%b\n' "$pasted_line" >$CONF
	finds modprobe "$pasted_finding"
	obey problem modprobe
	same '' "$(modprobe binder_linux 2>&1)"
	same binder,hwbinder "$(loaded_names)"
	is_content
	said ok modprobe ''
}

# pasted NAME FINDING LINE: the line means devices=binder,hwbinder.
pasted() {
	pasted_finding=$2 pasted_line=$3
	check a_pasted_line_is_mended "$1"
}

what_the_module_takes_is_no_fault() {
	wipe
	printf '# options binder_linux devices=/dev/x\noptions binder_linux \\\n %b # mine\r\n' \
		'devices=\342\200\234binder;hwbinder\342\200\235' >$CONF
	echo 'blacklist binder_linux' >$CONF.bak
	printf 'blacklist binder_linux_other\nblacklist binder_linux\r\n' >>$CONF
	modprobe --use-blacklist binder_linux
	is_content
	said ok modprobe ''
	carries /dev/hwbinder
}

a_file_that_modprobe_cannot_read_is_made_readable() {
	wipe
	echo 'options binder_linux devices=binder1' >/etc/modprobe.d/binder
	{
		printf '\377\376'
		printf 'options binder_linux pending_frozen=1\r\n' | sed 's/./&\x00/g'
		printf '\0'
	} >/etc/modprobe.d/wide.conf
	finds modprobe 'lacks .conf'
	said problem modprobe UTF-16
	obey problem modprobe
	modprobe binder_linux
	same 'binder1 Y' "$(loaded_names) $(cat /sys/module/binder_linux/parameters/pending_frozen)"
}

utf_16_is_found_without_its_byte_order_mark() {
	wipe
	printf 'options binder_linux devices=binder1\n' | sed -z 's/./\x00&/g' >$CONF
	finds modprobe UTF-16
	obey problem modprobe
	modprobe binder_linux
	same binder1 "$(loaded_names)"
}

a_blacklist_is_taken_out() {
	wipe
	printf 'blacklist pcspkr\nblacklist binder-linux\n' >$CONF
	echo binder_linux >/etc/modules-load.d/binder.conf
	fails boot_loads
	finds modprobe "blacklisted in $CONF, line 2"
	obey problem modprobe
	boot_loads
	grep -x 'blacklist pcspkr' $CONF
}

an_install_line_is_taken_out_if_modprobe_obeys_it() {
	wipe
	echo 'install binder_linux /bin/true' >$CONF
	finds driver 'No binder driver'
	said ok modprobe ''
	rm $CONF
	manual_block 'install binder_linux /bin/false' >/etc/modprobe.d/00-no-binder.conf
	fails modprobe binder_linux
	finds modprobe 'in place of loading'
	said problem modprobe 'keeps modprobe from making the links'
	obey problem modprobe
	udevadm control --stop-exec-queue
	modprobe binder_linux
	ls -L /dev/binder >/tmp/listed || true
	udevadm control --start-exec-queue
	test -s /tmp/listed
	carries /dev/binder
}

parameters_in_modules_load_are_moved() {
	wipe
	echo 'binder_linux devices="binder1,binder2"' >/etc/modules-load.d/binder.conf
	fails boot_loads
	finds modprobe "more than the module's name"
	obey problem modprobe
	boot_loads
	carries /dev/binder2
}

options_that_came_after_the_load_are_applied() {
	load installed
	echo 'options binder_linux devices=binder1' >$CONF
	notes modprobe 'loaded without "binder1"'
	obey note modprobe
	carries /dev/binder1
}

names_that_a_command_line_spoiled_are_found() {
	load installed devices=binder, hwbinder
	finds device 'ended at a space, so "hwbinder"'
	load installed devices="$(printf 'binder\357\274\214hwbinder')"
	finds device 'which no client asks for'
	obey
	is_content
	carries /dev/hwbinder
}

the_manuals_lines_load_it_at_boot() {
	wipe
	manual_block /etc/modules-load.d/ | bash -e
	boot_loads
	is_content
	said ok modprobe ''
}

the_manuals_rule_lets_a_group_in_and_a_new_node_keeps_it() {
	echo 'users:x:1000:' >/etc/group
	manual_block 'GROUP="users"' >/etc/udev/rules.d/70-binder-group.rules
	udevadm control --reload
	load installed
	rm /dev/binderfs/binder
	finds device '/dev/binderfs/binder is missing'
	obey
	says 0 '^ok +device +/dev/binder has mode 0660' as_user 'binderctl doctor'
	rm /etc/udev/rules.d/70-binder-group.rules
}

our_unit_gives_way_to_waydroid() {
	load installed
	systemctl enable binder-servicemanager
	is_content
	waydroid_uses anbox-
	finds manager 'At each boot, the unit'
	obey
	is_content
	fails systemctl is-enabled binder-servicemanager
}

# another_module_is_replaced FILE FINDING
another_module_is_replaced() {
	wipe
	insmod "$1"
	settle
	mount -t binder binder /mnt
	finds driver "$2"
	obey problem driver
	is_content
	said ok driver "binder_linux $VERSION is loaded"
	carries /dev/binder
}

a_module_that_is_not_in_the_index_is_added() {
	wipe
	rm "$MODULES/updates/dkms/binder_linux.ko"
	index_modules
	finds driver 'modprobe finds only another'
	grep 'Fix: install this project.*make install' /tmp/said
	cp /binder_linux.ko "$MODULES/updates/dkms"
	finds driver 'modprobe finds only another'
	obey
	carries /dev/binder
}

dkms_builds_it_for_a_kernel_that_lacks_it() {
	wipe
	rm -rf "$MODULES/updates" "$MODULES/build"
	index_modules
	dkms_source "binder-linux-$VERSION" binder_linux /binder_linux.ko
	cp /dkms.conf "/usr/src/binder-linux-$VERSION"
	echo 'STRIP[0]=no' >>"/usr/src/binder-linux-$VERSION/dkms.conf"
	finds driver 'modprobe finds only another'
	grep "Fix: install the headers of Linux $(uname -r)" /tmp/said
	install_headers
	obey
	is_content
	carries /dev/binder
}

stage_anbox() {
	wipe
	install_headers
	dkms_source anbox-binder-1 binder_linux /foreign.ko
	dkms_source anbox-ashmem-1 ashmem_linux /foreign.ko
	dkms add anbox-binder/1
	dkms add anbox-ashmem/1
	printf 'KERNEL=="%s", MODE="0666"\n' ashmem 'binder*' >/lib/udev/rules.d/99-anbox.rules
	printf '%s\n' ashmem_linux binder_linux >/etc/modules-load.d/anbox.conf
}

only_ashmem_is_left() {
	udevadm control --reload
	modprobe binder_linux
	settle
	is_content
	said ok anbox ''
	same 600 "$(stat -Lc %a /dev/binder)"
	same 'anbox-ashmem/1: added' "$(dkms status | grep anbox)"
	grep '^KERNEL=="ashmem"' /lib/udev/rules.d/99-anbox.rules
	rm -rf /var/lib/dkms/anbox-* /usr/src/anbox-* /lib/udev/rules.d/99-anbox.rules
}

anbox_binder_goes_and_its_ashmem_stays() {
	stage_anbox
	finds anbox 'DKMS has anbox-binder/1'
	said problem anbox '99-anbox.rules, line 2'
	fails grep ashmem /tmp/said
	obey problem anbox
	only_ashmem_is_left
}

an_anbox_binder_without_its_source_goes() {
	stage_anbox
	rm -r /usr/src/anbox-binder-1
	finds anbox 'whose source is gone'
	obey problem anbox
	only_ashmem_is_left
}

the_manuals_steps_leave_anbox_behind() {
	stage_anbox
	manual_block 'dkms remove anbox-binder' | bash -e
	only_ashmem_is_left
}

# No kernel of Debian's has the Rust driver, so only its traces in /sys are staged.
# a_built_in_driver_gets_its_boot_argument NAME INITCALL
a_built_in_driver_gets_its_boot_argument() {
	wipe
	echo "quiet initcall_blacklist=other_init,$2" >/tmp/cmdline
	printf '0000000000000000 t %s\n' __initstub__kmod_other__1_2_other_init6 "__pfx_$2" "$2" \
		>/tmp/kallsyms
	unshare -m sh -ec "
		mount --bind /tmp/kallsyms /proc/kallsyms
		mount -t tmpfs none /sys/module
		mkdir /sys/module/$1
		binderctl doctor >/tmp/live || true
		mount --bind /tmp/cmdline /proc/cmdline
		binderctl doctor >/tmp/said || true"
	grep "Fix: .* boot with initcall_blacklist=$2 added" /tmp/live
	said problem driver 'No binder driver is loaded'
}

a_built_in_driver_that_is_switched_off_is_no_problem() {
	load installed
	unshare -m sh -ec '
		mount -m --bind /sys/module/binder_linux /tmp/module/binder_linux
		mkdir /tmp/module/binder
		mount --rbind /tmp/module /sys/module
		binderctl doctor >/tmp/said'
	said ok driver 'in place of the kernel'
}

debians_module_takes_a_reboot() {
	wipe
	insmod /mainline.ko devices=binder
	settle
	fails rmmod binder_linux
	finds driver "kernel's own .* cannot be unloaded"
	grep -x ' *Fix: reboot\.' /tmp/said
	fails grep rmmod /tmp/said
	said problem binderfs 'no binderfs'
	said ok device '/dev/binder .* no manager yet'
	says 3 "state is mainline's" binderctl ps
	says 0 '^No call has failed' binderctl failures

	carries_android /dev/binder
	rm -f /dev/anbox-binder
	mkdir /dev/anbox-binder
	finds device '/dev/anbox-binder is a directory'
	said ok device 'Its manager answers'
	obey problem device
	binderctl -d /dev/anbox-binder ping manager
}

# Debian's module is there from the start, so each case begins as after that reboot.
mkdir -p "$MODULES/kernel/drivers/android"
cp /mainline.ko "$MODULES/kernel/drivers/android/binder_linux.ko"
install_system
/lib/systemd/systemd-udevd --daemon 2>/dev/null

check no_driver_is_said_with_its_fix
check a_directory_is_removed_before_the_load
check options_are_mended_before_the_load
pasted directories 'can be called "/dev/binder"' \
	'options binder_linux devices=/dev/binder,/dev/hwbinder'
pasted doubled_key 'can be called "devices=binder"' \
	'options binder_linux devices=devices=binder,hwbinder'
pasted curly_quotes 'no parameter "hwbinder' \
	'options binder_linux devices=\342\200\234binder, hwbinder\342\200\235'
pasted no_break_space 'no parameter "hwbinder"' \
	'options binder_linux devices=binder,\302\240hwbinder'
pasted misspelt 'no parameter "device"' \
	'options binder-linux device=binder,hwbinder num_devices=254'
pasted spaced_sign 'right after it' \
	'options binder_linux devices = binder,hwbinder busy_poll = 0'
pasted quoted_flag 'takes 0 or 1' \
	'options binder_linux devices=binder,hwbinder busy_poll=\342\200\2340\342\200\235'
pasted byte_order_mark 'cannot read' \
	'\357\273\277options\302\240binder_linux devices=binder,hwbinder\r'
pasted command 'cannot read' \
	'sudo modprobe binder_linux devices="binder,hwbinder"'
pasted crlf 'CRLF' \
	'options binder_linux \\\r\n devices=binder,hwbinder\r'
pasted cr 'CR alone' \
	'# mine\roptions binder_linux devices=binder,hwbinder\r\c'
pasted twice 'more than once' \
	'options binder_linux devices=binder devices=hwbinder'
pasted two_lines 'more than once' \
	'options binder_linux devices=binder\noptions binder_linux devices=hwbinder'
check what_the_module_takes_is_no_fault
check a_file_that_modprobe_cannot_read_is_made_readable
check utf_16_is_found_without_its_byte_order_mark
check a_blacklist_is_taken_out
check an_install_line_is_taken_out_if_modprobe_obeys_it
check parameters_in_modules_load_are_moved
check options_that_came_after_the_load_are_applied
check names_that_a_command_line_spoiled_are_found
check the_manuals_lines_load_it_at_boot
check the_manuals_rule_lets_a_group_in_and_a_new_node_keeps_it
check our_unit_gives_way_to_waydroid
check another_module_is_replaced /older.ko "is loaded, but $VERSION is installed"
check another_module_is_replaced /foreign.ko 'Another out-of-tree'
check anbox_binder_goes_and_its_ashmem_stays
check an_anbox_binder_without_its_source_goes
check the_manuals_steps_leave_anbox_behind
check a_module_that_is_not_in_the_index_is_added
check dkms_builds_it_for_a_kernel_that_lacks_it
check a_built_in_driver_gets_its_boot_argument binder binder_init
check a_built_in_driver_gets_its_boot_argument binder __initstub__kmod_binder__9_71_binder_init6
check a_built_in_driver_gets_its_boot_argument rust_binder __rust_binder_init
check a_built_in_driver_that_is_switched_off_is_no_problem
check debians_module_takes_a_reboot
