# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of bundles.suite.

# shellcheck source=tests/tools/rig/guest.sh
. /guest.sh

bundles_and_lists_go_both_ways() {
	start app_process bundles.Server
	await binderctl check bundles
	cbundles
}

binderctl_decodes_what_java_writes() {
	local shown entry

	start app_process bundles.Server
	await binderctl check bundles
	shown=$(binderctl call bundles show --aidl /IBundles.aidl)
	echo "$shown"
	for entry in '"null": null' '"boolean": true' '"byte": -2' '"char": 65535' '"short": -300' \
		'"int": 70000' '"long": 1099511627776' '"float": 0.5' '"double": 0.1' \
		'"string": "caf' '"bytes": "0102ff"' '"booleans": [true, false]' \
		'"chars": [97, 65535]' '"shorts": [1, -300]' '"ints": [1, -2]' \
		'"longs": [1, 1099511627776]' '"floats": [0.5, -2]' '"doubles": [0.1, 1e+300]' \
		'"strings": ["a", null]' '"bundle": {"depth": 2}' '"empty": {}' \
		'"persistable": {"depth": 2}' '{1: "one"}, samples={' '}, list=[true, [3]]'; do
		echo "$shown" | grep -qF "$entry"
	done
	says 1 '"detail":42,"message":"as asked"' binderctl call bundles fail 42 -ja /IBundles.aidl
	# The stack trace was sent, and passed over. It begins with a tab and "at".
	grep -q '090061007400.*"results":\[\],"exception"' /tmp/said
}

start_manager
check bundles_and_lists_go_both_ways
check binderctl_decodes_what_java_writes
