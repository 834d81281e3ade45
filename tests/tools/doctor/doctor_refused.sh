# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The second guest of doctor-loading.suite, whose boot arguments keep the module
# out. The first guest is this one without them.

# shellcheck source=tests/tools/doctor/doctor_guest.sh
. /doctor_guest.sh

a_blacklist_on_the_command_line_is_found() {
	finds modprobe 'command line has the module in modprobe.blacklist='
	said note signature 'only signed modules'
}

an_unsigned_module_is_told_from_an_unknown_key() {
	fails modprobe binder_linux
	finds signature refused
	grep 'Fix: the module is unsigned' /tmp/said
	install_module /signed.ko
	says 1 'Key was rejected by service' modprobe binder_linux
	finds signature refused
	grep -x ' *mokutil --import /var/lib/dkms/mok.pub' /tmp/said
}

install_system
check a_blacklist_on_the_command_line_is_found
check an_unsigned_module_is_told_from_an_unknown_key
