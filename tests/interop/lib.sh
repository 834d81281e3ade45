# SPDX-License-Identifier: MIT
# shellcheck shell=bash

# shellcheck source=tests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

# managers_guest SCRIPT [OPTION...]: runs a script of this folder in a guest that has our
# programs, and Android's service and servicemanager.
managers_guest() {
	local script=$1 android tools program options=()

	shift
	android=$("$TOP/android/libbinder/build")
	tools=$(build tools amd64)
	for program in binderctl binder-servicemanager alarm-server alarm-client; do
		options+=(-f "$tools/bin/$program")
	done
	# Mainline fails every call to Android's service manager unless an LSM labels processes.
	[[ $DRIVER == ours ]] || options+=(-a security=selinux)
	guest -t 900 -p devices=binder,vndbinder -f "$android/service" -f "$android/servicemanager" \
		-f "$TOP/tests/tools/rig/guest.sh:/guest.sh" \
		-f "$TOP/tests/interop/guest.sh:/managers.sh" \
		-f "$TOP/tests/interop/$script" "${options[@]}" "$@" sh "/bin/$script"
}
