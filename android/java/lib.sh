# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the Java suites, the Java demo and the benchmark share.

# shellcheck source=tests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

# Adds app_process, binderctl and our service manager to its caller's guest options.
add_java() {
	local root programs

	root=$("$TOP/tests/java/build")
	programs=$(build tools amd64)/bin
	# The two files of the tree are named again for the libraries that they need.
	options+=(-r "$root" -f "$root/jre/bin/java:/jre/bin/java"
		-f "$root/usr/lib/libandroid_runtime.so:/usr/lib/libandroid_runtime.so"
		-f "$programs/binderctl" -f "$programs/binder-servicemanager"
		-f "$TOP/tests/java/await.sh:/await.sh")
}

# java_guest ARGS...: guest, with those.
java_guest() {
	local options=(-t 600 -p devices=binder)

	[[ $(guest_arch) == amd64 ]] || die "Android's classes are built for x86-64 only"
	add_java
	guest "${options[@]}" "$@"
}
