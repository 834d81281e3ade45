# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# Test cases in shell, on the host and in a guest.

# check FUNCTION [ARGS...]: runs it as one case, unless $CASE names another. It
# fails at its first failing command, and only then is its output shown.
check() {
	local output result

	case "$*" in
	*"${CASE:-}"*) ;;
	*) return 0 ;;
	esac
	output=$(mktemp)
	# In an "if" or before "||", the shell would ignore the case's own "set -e".
	result=$(
		set +e
		(
			set -e
			"$@"
		) >"$output" 2>&1
		echo $?
	)
	if [ "$result" = 0 ]; then
		echo "ok - $*"
	else
		sed 's/^/# /' "$output"
		echo "not ok - $*"
	fi
	rm -f "$output"
}

# same EXPECTED ACTUAL
same() {
	[ "$1" != "$2" ] || return 0
	printf 'expected: %s\n     got: %s\n' "$1" "$2"
	return 1
}

# logged_lines: the guest's log, less the times and what the kernel says, unasked, of its
# clocks and its random numbers.
logged_lines() {
	dmesg | sed -E 's/^\[[^]]*\] //; /^(tsc|clocksource|hrtimer|random): /d'
}

# fails COMMAND...: "! COMMAND" never trips "set -e"; this does. It takes only a refusal: not
# a command that is missing, crashes or is misused, nor a search that could not be made.
fails() {
	local status=0

	"$@" || status=$?
	case $1:$status in
	*:0) echo "should have failed: $*" ;;
	*:12[6-9] | *:1[3-5][0-9] | grep:2 | cmp:2 | diff:2 | test:2 | binderctl:2)
		echo "gave no answer, with status $status: $*"
		;;
	*) return 0 ;;
	esac
	return 1
}
