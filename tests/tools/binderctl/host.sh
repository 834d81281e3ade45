# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the suites share that run binderctl with no driver, under sanitizers.

# shellcheck source=tests/tools/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

need python3
programs=$(sanitized host)
logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT
export PATH=$programs:$PATH BINDER_DEVICE=$logs/absent ASAN_OPTIONS=exitcode=99

# exits STATUS PATTERN ARGS... What it allocated before a mistake is no leak.
exits() {
	local said status=0

	said=$(ASAN_OPTIONS+=:detect_leaks=0 binderctl "${@:3}" 2>&1) || status=$?
	echo "$said"
	same "$1" "$status"
	grep -Eq -e "$2" <<<"$said"
}
