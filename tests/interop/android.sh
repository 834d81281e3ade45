# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's half of android.suite. $EXCEPT names the cases to leave out, with colons between.

# shellcheck source=tests/check.sh
. /check.sh

# Mainline has no real-time inheritance, so there these must fail.
REFUSED=
[ "$DRIVER" = ours ] || REFUSED='BinderLibTest.SchedPolicySet BinderLibTest.InheritRt'

# gtest PROGRAM: runs it, and reports each of its cases as one of ours.
gtest() {
	# binderLibTest starts its servers by executing its own argv[0].
	"/bin/$1" --gtest_color=no --gtest_filter="*$CASE*-${EXCEPT:-}" >"/tmp/$1.log" 2>&1
	echo $? >"/tmp/$1.status"
	# A case can log thousands of lines, and awk would copy a growing string for each.
	awk -v refused=" $REFUSED " '
		function fail(what,  i) {
			for (i = 0; i < lines; i++)
				print "# " output[i]
			print "not ok - " what
		}
		/^\[ RUN +\]/ { name = $4; lines = 0; next }
		name == "" { next }
		/^\[ +(OK|FAILED|SKIPPED) +\]/ {
			if ($2 == "SKIPPED")
				print "ok - " name " # SKIP by its own choice"
			else if (index(refused, " " name " "))
				print ($2 == "OK" ? "not ok" : "ok") " - " name " fails on mainline"
			else if ($2 == "OK")
				print "ok - " name
			else
				fail(name)
			name = ""
			next
		}
		{ output[lines++] = $0 }
		END { if (name != "") fail(name " ran to its end") }
	' "/tmp/$1.log"
}

# passes PROGRAM COUNT [FAILURES]
passes() {
	tail -n 20 "/tmp/$1.log"
	same "$2" "$(grep -c '^\[ *OK \]' "/tmp/$1.log")"
	same "${3:-0}" "$(grep -c '^\[ *FAILED *\].* ms)$' "/tmp/$1.log")"
	same $((${3:-0} > 0)) "$(cat "/tmp/$1.status")"
}

service_manager_is_reachable() {
	timeout 60 service list | grep 'manager: \[android.os.IServiceManager\]'
}

schd_dbg_reports_inheritance() {
	schd-dbg -i 100 -pair 2 | tee /tmp/schd-dbg.log
	grep -q "\"inheritance\": \"$1\"" /tmp/schd-dbg.log
}

# Without this cgroup, which Android has, the test of freezing skips.
mkdir /sys/fs/cgroup/uid_0
# Its clients wait for it.
servicemanager &
check service_manager_is_reachable

for program in DriverInterface Lib ClearBuf SafeInterface; do
	gtest binder${program}Test
done
if [ -z "$CASE" ]; then
	# With our driver these add up to 82.
	check passes binderDriverInterfaceTest 17
	if [ "$DRIVER" = ours ]; then
		check passes binderLibTest 48
	else
		check passes binderLibTest 46 2
	fi
	check passes binderClearBufTest 1
	check passes binderSafeInterfaceTest 16
fi

if [ "$DRIVER" = ours ]; then
	check schd_dbg_reports_inheritance PASS
else
	check schd_dbg_reports_inheritance FAIL
fi
