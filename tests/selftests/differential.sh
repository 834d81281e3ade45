# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of differential.suite.
#
# The moves cannot avoid two documented differences: where in a queue an object's
# release stands, and mainline's loss of a second failure. From one of those on the
# games cannot be compared, so such a game is cut short.

# shellcheck source=tests/selftests/guest.sh
. /selftests/guest.sh

# A line for each such game: the steps that were compared, and who said more at the next.
CUT_SHORT=/tmp/cut-short

# play DRIVER STEPS SEED...: leaves what the driver answered in /tmp/DRIVER-SEED.
play() {
	local module=$1 steps=$2 seed

	shift 2
	insmod "/$module.ko" devices=binder
	for seed; do
		/selftests/amd64/differential "$seed" "$steps" >"/tmp/$module-$seed" ||
			echo "the game broke off on $module" >>"/tmp/$module-$seed"
	done
}

# Also without what a read that has only releases does to its result, and to a poll.
without_releases() {
	echo "$1" | sed -E -e 's/ BR_(RELEASE|DECREFS)\([^)]*\)//g' \
		-e 's/ (read=(0|-11)|poll=[01]|BR_SPAWN_LOOPER)//g'
}

# only_releases_differ MAINLINE OURS
only_releases_differ() {
	echo "$1$2" | grep -Eq 'BR_(RELEASE|DECREFS)' &&
		[ "$(without_releases "$1")" = "$(without_releases "$2")" ]
}

# mainline_lost_a_second_failure MAINLINE OURS
mainline_lost_a_second_failure() {
	[ "$1" = "$(echo "$2" | sed -E 's/(BR_(DEAD|FAILED)_REPLY.*) BR_(DEAD|FAILED)_REPLY/\1/')" ]
}

# both_drivers_answer_alike SEED=N
both_drivers_answer_alike() {
	local seed=${1#*=} line mainline ours wordier=mainline

	fails grep 'broke off' "/tmp/mainline-$seed" "/tmp/ours-$seed"
	cmp -s "/tmp/mainline-$seed" "/tmp/ours-$seed" && return
	line=$(cmp "/tmp/mainline-$seed" "/tmp/ours-$seed" | sed 's/.* line //')
	mainline=$(sed -n "${line}p" "/tmp/mainline-$seed")
	ours=$(sed -n "${line}p" "/tmp/ours-$seed")
	head -n $((line - 1)) "/tmp/mainline-$seed" | tail -n "${CONTEXT:-20}"
	echo "mainline: $mainline"
	echo "    ours: $ours"
	only_releases_differ "$mainline" "$ours" ||
		mainline_lost_a_second_failure "$mainline" "$ours"
	[ ${#ours} -le ${#mainline} ] || wordier=ours
	echo "$((line - 1)) $wordier seed=$seed" >>$CUT_SHORT
}

# most_games_have_replies GAMES: some get stuck early, with the manager's threads waiting.
most_games_have_replies() {
	[ $((2 * $(grep -l BR_REPLY /tmp/mainline-* | wc -l))) -gt "$1" ]
}

# most_steps_are_compared COMPARED ALL
most_steps_are_compared() {
	[ $((4 * $1)) -ge $((3 * $2)) ]
}

# ours_seldom_releases_first GAMES: a driver that let go of objects too soon would, often.
ours_seldom_releases_first() {
	grep ours $CUT_SHORT || return 0
	[ $((20 * $(grep -c ours $CUT_SHORT))) -le "$1" ]
}

# compare STEPS SEED...: ours goes first, as mainline's driver cannot be unloaded.
compare() {
	local steps=$1 seed compared

	play ours "$@"
	eventually rmmod binder_linux
	play mainline "$@"
	shift
	touch $CUT_SHORT
	for seed; do
		check both_drivers_answer_alike "SEED=$seed"
	done
	compared=$(awk -v steps="$steps" -v sum=$(($# * steps)) \
		'{ sum -= steps - $1 } END { print sum }' $CUT_SHORT)
	echo "# figure: differential: games=$# cut_short=$(wc -l <$CUT_SHORT)" \
		"ours_first=$(grep -c ours $CUT_SHORT) steps_compared=$compared"
	[ $# -ge 20 ] || return 0
	check most_games_have_replies $#
	check most_steps_are_compared "$compared" $(($# * steps))
	check ours_seldom_releases_first $#
}
