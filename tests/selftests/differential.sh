# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of differential.suite.

# shellcheck source=tests/selftests/guest.sh
. /selftests/guest.sh

# play DRIVER STEPS SEED...: leaves what the driver answered in /tmp/DRIVER-SEED.
play() {
	local module=$1 steps=$2 seed

	shift 2
	insmod "/$module.ko" devices=binder
	for seed; do
		/selftests/amd64/differential "$seed" "$steps" >"/tmp/$module-$seed" 2>&1 ||
			echo "the game broke off on $module" >>"/tmp/$module-$seed"
	done
}

# both_drivers_answer_alike SEED=N
both_drivers_answer_alike() {
	local seed=${1#*=} line

	fails grep -B "${CONTEXT:-20}" 'broke off' "/tmp/mainline-$seed" "/tmp/ours-$seed"
	cmp -s "/tmp/mainline-$seed" "/tmp/ours-$seed" && return
	line=$(cmp "/tmp/mainline-$seed" "/tmp/ours-$seed" | sed 's/.* line //')
	head -n $((line - 1)) "/tmp/mainline-$seed" | tail -n "${CONTEXT:-20}"
	echo "mainline: $(sed -n "${line}p" "/tmp/mainline-$seed")"
	echo "    ours: $(sed -n "${line}p" "/tmp/ours-$seed")"
	return 1
}

# steps_with PATTERN
steps_with() {
	cat /tmp/mainline-* | grep -Ec "$1" || true
}

# the_games_block_race_and_reply STEPS: each in one step of a hundred, or more.
the_games_block_race_and_reply() {
	local pattern count

	for pattern in wakes: 'races:.*wakes:' BR_REPLY 'BR_TRANSACTION\(.*\) at nice -'; do
		count=$(steps_with "$pattern")
		echo "$pattern in $count steps"
		[ $((100 * count)) -ge "$1" ]
	done
	same 0 "$(steps_with '^[0-9]+: by')"
}

# compare STEPS SEED...: ours goes first, as mainline's driver cannot be unloaded.
compare() {
	local steps=$1 seed

	play ours "$@"
	eventually rmmod binder_linux
	play mainline "$@"
	shift
	for seed; do
		check both_drivers_answer_alike "SEED=$seed"
	done
	echo "# figure: differential: games=$# steps=$(steps_with '^[0-9]+:')" \
		"wakes=$(steps_with wakes:) races=$(steps_with races:)" \
		"races_with_a_wake=$(steps_with 'races:.*wakes:')" \
		"replies=$(steps_with BR_REPLY) empty_reads=$(steps_with '^[0-9]+: EAGAIN by')"
	[ $# -lt 20 ] || check the_games_block_race_and_reply $(($# * steps))
}
