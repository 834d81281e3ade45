# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the Java demo, the benchmark and the Java suites share.

# shellcheck source=scripts/programs.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../scripts/programs.sh"

# add_java [PACKAGE]: adds app_process, binderctl and our service manager to its caller's
# guest options, and the programs of PACKAGE, as ./build takes it.
add_java() {
	local root programs

	[[ $(guest_arch) == amd64 ]] || die "Android's classes are built for x86-64 only"
	root=$("$TOP/android/java/build")
	programs=$(build tools amd64)/bin
	# The two files of the tree are named again for the libraries that they need.
	options+=(-r "$root" -f "$root/jre/bin/java:/jre/bin/java"
		-f "$root/usr/lib/libandroid_runtime.so:/usr/lib/libandroid_runtime.so"
		-f "$programs/binderctl" -f "$programs/binder-servicemanager"
		-f "$TOP/android/java/await.sh:/await.sh")
	(($# == 0)) || options+=(-r "$("$TOP/android/java/build" "$1")")
}
