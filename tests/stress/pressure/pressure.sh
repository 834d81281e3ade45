# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# usage: pressure.sh OPENS,KIB,STATE...
#
# The guest's half of the comparison of reclaim in pressure.suite.

# shellcheck source=tests/check.sh
. /check.sh

SCENES=$*

# measure DRIVER
measure() {
	local scene

	insmod "/$1.ko" devices=binder
	for scene in $SCENES; do
		# shellcheck disable=SC2046
		reclaim $(echo "$scene" | tr , ' ') >"/tmp/$1-$scene"
		sleep 1
	done
}

# reclaim_costs_at_most_a_fifth_more_than_on_mainline OPENS,KIB,STATE
reclaim_costs_at_most_a_fifth_more_than_on_mainline() {
	[ $((5 * $(cat "/tmp/ours-$1"))) -le $((6 * $(cat "/tmp/mainline-$1"))) ]
}

# Ours goes first, as mainline's driver cannot be unloaded.
measure ours
rmmod binder_linux
measure mainline
for scene in $SCENES; do
	echo "# figure: pressure: instructions to kill a hog beside $scene:" \
		"ours $(cat "/tmp/ours-$scene"), mainline $(cat "/tmp/mainline-$scene")"
	check reclaim_costs_at_most_a_fifth_more_than_on_mainline "$scene"
done
