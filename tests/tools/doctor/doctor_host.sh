# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the doctor's suites share on the host: a guest with Debian's own tools.

# shellcheck source=tests/tools/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

DEBIAN_TOOLS=(kmod udev systemd bash dash coreutils sed grep findutils diffutils mount util-linux make)

# DKMS comes without the compiler that it depends on. Busybox's su needs no PAM.
fetch_debian_tools() {
	unpack_root bookworm "$1" "${DEBIAN_TOOLS[@]}"
	unpack bookworm "$1" dkms
	rm -rf "${1:?}"/usr/{share,bin/su,lib/*/gconv,lib/udev/{hwdb,rules}.d/*}
}

# What modprobe, udev and mount read and run on an installed system.
stage_system_files() {
	local from=$TOP/packaging

	install -D -t "$1/usr/libexec/binder-linux" "$from/update-links"
	install -D -t "$1/usr/sbin" "$from/mount.binder"
	install -D -m 644 -t "$1/usr/lib/modprobe.d" "$from/binder-linux.conf"
	install -D -m 644 -t "$1/usr/lib/udev/rules.d" "$from/60-binder-linux.rules"
	install -D -m 644 -t "$1/usr/lib/systemd/system" "$from/binder-servicemanager.service"
}

# doctor_guest SCRIPT [OPTION...]: the guest has the module as /binder_linux.ko, and in
# /installed what else an installation adds.
doctor_guest() {
	local script=$1 tools debian

	shift
	tools=$(build tools amd64)/bin
	debian=$(cached "doctor-root-$(digest - <<<"${DEBIAN_TOOLS[*]}")" fetch_debian_tools)
	guest -d none -t 1500 -r "$debian" -r "$work/root" -f "$tools/binderctl" \
		-f "$tools/binder-servicemanager" -f "$RIG/guest.sh:/guest.sh" \
		-f "$HERE/doctor_guest.sh:/doctor_guest.sh" -f "$HERE/$script:/$script" "$@" \
		"LEVEL=${LEVEL:-test-all}" /bin/dash "/$script"
}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/root/installed"
objcopy --strip-debug "$("$TOP/scripts/build-module" "$KERNEL")" "$work/root/binder_linux.ko"
stage_system_files "$work/root/installed"
