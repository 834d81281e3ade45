# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of doctor-cost.suite. A nanosecond there is an instruction.

# shellcheck source=tests/tools/doctor/doctor_guest.sh
. /doctor_guest.sh

# The least of five runs, since the kernel has work of its own to do now and then.
instructions() {
	local start

	for _ in 1 2 3 4 5; do
		start=$(date +%s%N)
		binderctl doctor >/tmp/said || true
		echo $(($(date +%s%N) - start))
	done | sort -n | head -n 1
}

# add_containers COUNT: each has a binderfs and a manager of its own, and the host's /dev.
add_containers() {
	for _ in $(seq "$1"); do
		start unshare -m sh -c \
			'mount -t binder binder /mnt && exec binder-servicemanager /mnt/binder'
		await binderctl -d "/proc/$!/root/mnt/binder" check manager
	done
}

# If the cost were quadratic, it would be about sixteen times.
four_times_the_containers_add_under_six_times_the_instructions() {
	local none few many

	load bare
	none=$(instructions)
	add_containers 20
	few=$(($(instructions) - none))
	add_containers 60
	many=$(($(instructions) - none))
	said ok call 'was answered'
	echo "# $none with no container, $few more with 20, and $many more with 80" >/tmp/figures
	test $many -gt $((2 * few))
	test $many -lt $((6 * few))
}

check four_times_the_containers_add_under_six_times_the_instructions
[ ! -e /tmp/figures ] || cat /tmp/figures
