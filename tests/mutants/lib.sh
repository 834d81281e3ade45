# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# Reading the list of mutants, and applying one.

# shellcheck source=tests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

# mutants: prints "NAME FILE COMMAND" for each.
mutants() {
	grep '^[a-z]' "$TOP/tests/mutants/list"
}

# mutate FILE COMMAND OUTPUT: fails unless just one line of FILE is changed or deleted.
mutate() {
	sed "$2" "$TOP/$1" >"$3" || return
	case $(diff "$TOP/$1" "$3" | grep -o '^[<>]' | tr -d '\n') in
	'<' | '<>') ;;
	*)
		echo "this does not change exactly one line of $1: $2" >&2
		return 1
		;;
	esac
}
