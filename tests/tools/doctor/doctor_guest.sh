# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# What the doctor's cases share. A case stages a fault, sees it found, runs the
# command that the doctor prints, and then has a manager answer a call.

# shellcheck source=tests/tools/rig/guest.sh
. /guest.sh

export PATH=/sbin:/bin LC_ALL=C
MODULES=/lib/modules/$(uname -r)
WAYDROID=/var/lib/waydroid/waydroid.cfg

# said LEVEL TOPIC PATTERN: the doctor's last run had this finding.
said() {
	grep -Eq "^$1 +$2 +.*$3" /tmp/said && return
	echo "wanted $1 $2 /$3/ in:"
	cat /tmp/said
	return 1
}

# finds TOPIC PATTERN
finds() {
	says 1 "^problem +$1 +.*$2" binderctl doctor -t 60
}

# notes TOPIC PATTERN
notes() {
	says 0 "^note +$1 +.*$2" binderctl doctor -t 60
}

is_content() {
	says 0 '^ok +call ' binderctl doctor -t 60
}

# obey [LEVEL TOPIC]: runs the commands that came with the last run's problems, or with these.
obey() {
	awk -v wanted="^${1:-problem} +${2:-}" \
		'/^[a-z]/ { chosen = $0 ~ wanted } chosen && /^ {22}/' /tmp/said >/tmp/commands
	cat /tmp/said
	test -s /tmp/commands
	while read -r command; do
		bash -c "$command" </dev/null
		# A person is slower than udev.
		settle
	done </tmp/commands
}

# Replaces that of guest.sh, since these cases share no manager.
stop_all() {
	[ -e /tmp/started ] || return 0
	xargs kill -KILL </tmp/started 2>/dev/null || true
	wait
	rm /tmp/started
}

# manage DEVICE [COMMAND...]: $! is the manager.
manage() {
	local device=$1

	shift
	[ $# != 0 ] || set -- binder-servicemanager
	start "$@" "$device"
	await binderctl -d "$device" check manager
}

# carries MANAGER-PATH [CLIENT-PATH...]
carries() {
	local path

	manage "$1"
	for path; do
		binderctl -d "$path" -t 60 ping manager
	done
}

# As Waydroid starts it: it opens the device to all, and the manager is Android's user system.
carries_android() {
	chmod 666 "$1"
	manage "$1" setpriv --reuid 1000 servicemanager
}

# waydroid_uses PREFIX
waydroid_uses() {
	mkdir -p "${WAYDROID%/*}"
	printf '%s\n' '[waydroid]' 'vendor_type = MAINLINE' "binder = $1binder" \
		"vndbinder = $1vndbinder" "hwbinder = $1hwbinder" 'binder_protocol = aidl3' \
		'' '[properties]' >$WAYDROID
}

settle() {
	[ ! -e /run/udev/control ] || udevadm settle
}

# No module is loaded, and nothing is left of an earlier case.
wipe() {
	umount -a -l -t binder
	[ ! -e /sys/module/binder_linux ] || await rmmod binder_linux
	settle
	rm -rf /dev/*binder* /run/binderfs "${WAYDROID%/*}" /etc/modprobe.d/* /etc/modules-load.d/*
}

# load LAYOUT [PARAMETER...]: "bare" is insmod alone, and "installed" is modprobe.
load() {
	local layout=$1

	shift
	wipe
	case $layout in
	bare) insmod /binder_linux.ko "$@" ;;
	installed) modprobe binder_linux "$@" ;;
	esac
	settle
}

index_modules() {
	touch "$MODULES/modules.order" "$MODULES/modules.builtin" "$MODULES/modules.builtin.modinfo"
	depmod
}

# install_module FILE [NAME]
install_module() {
	mkdir -p "$MODULES/updates/dkms" /etc/modprobe.d /etc/modules-load.d
	cp "$1" "$MODULES/updates/dkms/${2:-binder_linux}.ko"
	index_modules
}

install_system() {
	cp -r /installed/. /
	install_module /binder_linux.ko
}

ln -s /proc/self/fd /dev/fd
ln -s binder-servicemanager /bin/servicemanager

# An emulator translates a shared library anew for each address that it is loaded at.
echo 0 >/proc/sys/kernel/randomize_va_space
