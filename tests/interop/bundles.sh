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

start_manager
check bundles_and_lists_go_both_ways
