# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the suites share that run Java in a guest.

# shellcheck source=tests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"
# shellcheck source=android/java/lib.sh
. "$TOP/android/java/lib.sh"

# java_guest PACKAGE ARGS...: a guest that has Android's classes and PACKAGE's programs.
java_guest() {
	local options=(-t 600 -p devices=binder)

	add_java "$1"
	guest "${options[@]}" "${@:2}"
}
