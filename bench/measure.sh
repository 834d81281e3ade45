# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# usage: sh measure.sh KIND DRIVER...
#
# In a guest, runs /workloads on each driver in turn, and prints a line
# "= WORKLOAD VARIANT FIGURE VALUE" for each figure. Mainline's module cannot be
# unloaded, so it has to come last. With $PROFILE set, a workload writes to the
# terminal as it goes, and the kernel's symbols are left in /out.

set -eu

INSTANCES='1 2 3 4 5 6 7 8'
BUSY_POLL=/sys/module/binder_linux/parameters/busy_poll

# Both drivers release a closed device from a work queue. Where the clock counts
# instructions, sleeping costs nothing.
settle() {
	case $kind in
	counted* | java) sleep 5 ;;
	*) sleep 0.1 ;;
	esac
}

load_ours() {
	local i

	insmod /ours.ko devices=binder
	for i in $INSTANCES; do
		mkdir "/mnt/$i"
		mount -t binder binder "/mnt/$i"
		ln -sf "/mnt/$i/binder" "/run/instance$i"
	done
}

unload_ours() {
	local tries=100

	umount /mnt/*
	until rmmod binder_linux 2>/dev/null; do
		tries=$((tries - 1))
		[ $tries -gt 0 ] || rmmod binder_linux
		settle
	done
}

# A driver of mainline's that has binderfs makes no devices outside it.
link_devices() {
	mkdir /mnt/binderfs
	mount -t binder binder /mnt/binderfs
	ln -sf /mnt/binderfs/binder* /dev
}

# Debian builds mainline's driver without binderfs.
load_mainline() {
	local i devices=binder

	for i in $INSTANCES; do
		devices=$devices,binder$i
		ln -sf "/dev/binder$i" "/run/instance$i"
	done
	insmod /mainline.ko "devices=$devices"
	[ -e /dev/binder ] || link_devices
}

# It is built in.
load_rust() {
	link_devices
}

throughput_test() {
	servicemanager </dev/null >/tmp/log 2>&1 &
	time -f '%U %S' -o /tmp/cpu binderThroughputTest -w 2 -i 2000 >/tmp/throughput \
		2>>/tmp/log || cat /tmp/log >&2
	kill $!
	wait
	awk '/^iterations per sec:/ { printf "time %.0f\n", 1e9 / $4; found = 1 }
		END { exit !found }' /tmp/throughput
	awk '{ printf "cpu %.0f\n", ($1 + $2) * 1e9 / (2 * 2000) }' /tmp/cpu
}

# run WORKLOAD VARIANT COMMAND...
run() {
	local label="$1 $2"

	shift 2
	settle
	if [ -n "${PROFILE:-}" ]; then
		"$@" </dev/null
		grep -i ' [tw] ' /proc/kallsyms | grep -v ' __pfx_' >/out/kallsyms
	else
		"$@" </dev/null >/tmp/figures
		sed -n "/^[a-z]/s/^/= $label /p" /tmp/figures
	fi
}

run_unpolled() {
	echo N >$BUSY_POLL
	run "$@"
	echo Y >$BUSY_POLL
}

# shellcheck disable=SC2086
run_all() {
	local name command

	while read -r name _ command; do
		case $name/$1/$kind in
		scale-*/"$last"/*) run "$name" none $command ;;
		scale-* | library-*/mainline/* | captured-*/mainline/*) ;;
		*/mainline/* | */counted) run "$name" "$1" $command ;;
		*)
			run "$name" ours $command
			run_unpolled "$name" unpolled $command
			;;
		esac
	done </workloads
}

kind=$1
shift
for last; do :; done

echo "= guest none release $(uname -r)"
! grep -q kvm-clock /sys/devices/system/clocksource/*/available_clocksource ||
	echo "= guest none kvm 1"
settle
sleep 1
for driver; do
	"load_$driver"
	run_all "$driver"
	[ "$driver" != ours ] || unload_ours
done
