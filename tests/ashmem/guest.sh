# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of the suites of this directory.

# shellcheck source=tests/selftests/guest.sh
. /selftests/guest.sh

an_open_region_keeps_the_module_loaded() {
	exec 3</dev/ashmem
	fails rmmod ashmem_linux
}

the_module_unloads_and_takes_its_device_along() {
	eventually rmmod ashmem_linux
	fails test -e /dev/ashmem
}

# /other.ko is the same driver under another name.
it_refuses_to_load_beside_another_ashmem() {
	[ ! -e /dev/ashmem ] || eventually rmmod ashmem_linux
	insmod /other.ko
	fails insmod /ashmem_linux.ko
	dmesg | grep 'ashmem_linux: another driver provides /dev/ashmem already'
	rmmod ashmem_other
	insmod /ashmem_linux.ko
}

# libcutils looks first for the node that Android's init makes, whose name has the boot's id.
androids_ashmem_test_passes() {
	ln /dev/ashmem "/dev/ashmem$(cat /proc/sys/kernel/random/boot_id)"
	ashmem_test --gtest_color=no | tee /tmp/android.log
	grep -Fx '[  PASSED  ] 6 tests.' /tmp/android.log
	fails grep -F FAILED /tmp/android.log
}

insmod /ashmem_linux.ko || exit
