# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the stress suites share.
#
#   SEED    replays a run; the default is 1 in "make test", and random in "make soak"
#   SCALE   makes a soak that many times longer
#
# Lines that start with "# figure:" say how much was done.

# shellcheck source=tests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

LEVEL=${LEVEL:-test}
SCALE=${SCALE:-1}
[[ $LEVEL != soak ]] || SEED=${SEED:-$SRANDOM}
SEED=${SEED:-1}

# amount TEST SOAK: how much to do at this level.
amount() {
	if [[ $LEVEL == soak ]]; then echo $(($2 * SCALE)); else echo "$1"; fi
}

# stress_guest PROGRAM ARGS...: a guest that has the program, and stops at its first splat.
stress_guest() {
	local program=$1 programs

	shift
	programs=$(build tests/stress amd64)
	guest -f "$programs/$program" -a panic_on_warn=1 -t "$(amount 1200 7200)" "$@"
}

# replayable COMMAND...: runs it and, if it fails, says how to do that again.
replayable() {
	local suite=${0##*/} start=$SECONDS

	suite=${suite%.suite}
	if "$@"; then
		echo "# figure: $suite run: seed=$SEED seconds=$((SECONDS - start))"
	else
		echo "# replay: SEED=$SEED SCALE=$SCALE make $LEVEL SUITE=$suite"
		return 1
	fi
}

# seeded NAME COMMAND...: the same, as one case.
seeded() {
	local name=$1

	shift
	[[ $name == *"$CASE"* ]] || return 0
	if replayable "$@"; then echo "ok - $name"; else echo "not ok - $name"; fi
}
