# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of binderfs.suite.

# shellcheck source=tests/check.sh
. /check.sh

# Both programs exit with 0 when they skip, so read what they counted.

kernel_selftest_passes_3_of_3() {
	binderfs_test | tee /tmp/log
	grep -q 'Totals: pass:3 fail:0 xfail:0 xpass:0 skip:0 error:0' /tmp/log
}

stress_ng_completes_its_rounds() {
	cd /tmp || return
	# The option is --binderfs-ops or -opts, by version, so abbreviate it.
	stress-ng --binderfs 2 --binderfs-op 6 --timeout 600 --verify --metrics-brief \
		--yaml /tmp/log
	cat /tmp/log
	[ "$(sed -n 's/^ *bogo-ops: //p' /tmp/log)" -ge 6 ]
}

check kernel_selftest_passes_3_of_3
check stress_ng_completes_its_rounds
