# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What a suite needs; see tests/run for what a suite is.

# shellcheck source=scripts/programs.sh
. "$(dirname "${BASH_SOURCE[0]}")/../scripts/programs.sh"

# guest ARGS...: scripts/guest, on this run's kernel and driver. The guest has
# /check.sh, which gives its scripts the same check() as ours.
guest() {
	"$TOP/scripts/guest" -f "$TOP/tests/check.sh:/check.sh" "${@}"
}

# shellcheck source=tests/check.sh
. "$TOP/tests/check.sh"
