# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the suites of the tools share on the host.

# shellcheck source=tests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

HERE=$(cd "$(dirname "$0")" && pwd)
RIG=$TOP/tests/tools/rig

# sanitized TARGET FLAGS: builds a target of our makefile with clang's sanitizers,
# and prints its directory.
sanitized() {
	local out=$BUILD/sanitized/$1

	need make clang libclang-rt-dev
	mkdir -p "$out"
	locked "build-$(digest - <<<"$out")" make -s -j"$JOBS" -C "$TOP/tests/tools" "$1" \
		O="$out" CC=clang \
		CFLAGS="-O1 -g -Werror -fno-sanitize-recover=all -fsanitize=address,undefined${2:+,$2}" >&2
	echo "$out"
}

# tools_guest SCRIPT [OPTION...]: runs a script of the suite's directory in a guest that
# has the tools and the stage.
tools_guest() {
	local script=$1 tools tests

	shift
	tools=$(build tools "$(guest_arch)")/bin
	tests=$(build tests/tools "$(guest_arch)")
	guest -t 900 -p devices=binder,hwbinder,vndbinder -f "$tools/binderctl" \
		-f "$tools/binder-servicemanager" -f "$tests/stage" -f "$RIG/guest.sh:/guest.sh" \
		-f "$RIG/scenes.sh:/scenes.sh" -f "$HERE/$script:/$script" "$@" sh "/$script"
}
