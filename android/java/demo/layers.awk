# SPDX-License-Identifier: MIT
#
# Reads the kernel's trace, and follows one call from thread to thread: from the first
# Java frame that Tracer marked until the caller has the reply. It fails if there is none.
#
# caller is the calling process's name, and names is "PID=NAME ..." for every process.

# libbinder executes each command that it has read, the driver's BR_NOOP too: show it once.
function show(layer, text) {
	if (text == last)
		return
	last = text
	printf "  %-15s%-8s%s\n", process == shown ? "" : process, layer, text
	shown = process
}

function field(name) {
	match($0, " " name "=[^ ]+")
	return substr($0, RSTART + length(name) + 2, RLENGTH - length(name) - 2)
}

BEGIN {
	for (i = split(names, pairs, " "); i > 0; i--) {
		split(pairs[i], pair, "=")
		name_of[pair[1]] = pair[2]
	}
	process = caller
}

# A line begins "COMM-TID [CPU] FLAGS TIME: EVENT: ".
!match($0, /-[0-9]+ +\[[0-9]+\] /) { next }

{
	thread = substr($0, RSTART + 1, RLENGTH) + 0
	sub(/^.*\] [^ ]+ +[0-9.]+: /, "")
	event = substr($1, 1, length($1) - 1)
}

!followed && $2 == "frame" { followed = thread }

event == "binder_transaction_received" && field("transaction") == in_flight {
	followed = thread
	process = receiver
	show("driver", "thread " thread " receives it")
	if (is_reply) {
		answered = 1
		exit
	}
	next
}

thread != followed { next }

$2 == "frame" {
	sub(/^([a-z]+\.)+/, "", $3)
	sub(/\(/, " (", $3)
	show("Java", $3)
}

event ~ /^JNI_|^libbinder_/ {
	layer = event
	sub(/_.*/, "", layer)
	symbol = substr(event, length(layer) + 2)
	sub(/__/, "::", symbol)
	show(layer == "JNI" ? layer : "C++", symbol)
}

event == "binder_transaction" {
	followed = "nobody"
	in_flight = field("transaction")
	is_reply = field("reply") == 1
	receiver = name_of[field("dest_proc")]
	what = is_reply ? "the reply" : "code " field("code") " for node " field("dest_node")
	show("driver", "transaction " in_flight ": " what ", to pid " field("dest_proc"))
}

END { exit !answered }
