# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# A real Debian system for the suites that install the product: Debian 12 with
# kernel 6.1, or Debian 13 with 7.3 and Waydroid.
#
# A compiler is too slow under emulation. So the installation, DKMS's build
# included, runs natively in a scratch root that can load no module, and a guest
# then boots that root, under systemd.

# shellcheck source=tests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

HERE=$TOP/tests/install
# What mounting the disk takes, in the order of loading. Some may be built in.
BOOT_MODULES=(virtio_ring virtio virtio_pci_legacy_dev virtio_pci_modern_dev virtio_pci
	virtio_blk crc16 crc32c_generic mbcache jbd2 ext4)

case $KERNEL in
6.1) DEBIAN=bookworm ;;
7.3) DEBIAN=trixie ;;
*) die "no Debian system is defined for kernel $KERNEL" ;;
esac
KERNEL_DIR=$("$TOP/scripts/kernel" "$KERNEL")
RELEASE=$(basename "$(readlink "$KERNEL_DIR/build")")
RELEASE=${RELEASE#linux-headers-}

as_root() {
	if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# The files of the kernel's own package that matter here. With its other 4,000
# modules, every depmod in the guest would take minutes.
kernel_files() {
	local modules dest=$1/usr/lib/modules/$RELEASE

	modules=$(find "$KERNEL_DIR/root" -type d -path "*/lib/modules/$RELEASE" -print -quit)
	mkdir -p "$dest"
	(cd "$modules" && find . \( -name 'modules.*' -o -name 'binder_linux.ko*' \) \
		-exec cp --parents -t "$dest" {} +)
}

boot_modules() {
	local name module count=10

	mkdir -p "$1"
	for name in "${BOOT_MODULES[@]}"; do
		module=$(find "$KERNEL_DIR/root" -type f -name "$name.ko*" -print -quit)
		[[ -z $module ]] || xz -dcf "$module" >"$1/$count-$name.ko"
		count=$((count + 1))
	done
}

system_packages() {
	echo systemd systemd-sysv udev kmod dkms gcc make libc6-dev git "linux-headers-$RELEASE"
	sed -n '/^Build-Depends:/,/^[A-Z]/s/^ \([^ ,]*\).*/\1/p' "$TOP/debian/control" |
		grep -Ev '^(debhelper|dh-)'
	[[ $DEBIAN != trixie ]] || echo python3-gbinder python3-gi python3-dbus docker.io docker-cli \
		busybox-static
}

bootstrap() {
	local dir=$1

	need mmdebstrap xz-utils
	kernel_files "$dir/extra"
	boot_modules "$dir/initramfs/modules"
	# Waydroid's files, without the desktop that its package depends on.
	[[ $DEBIAN != trixie ]] || unpack trixie "$dir/extra/opt/waydroid" waydroid
	_sources "$DEBIAN" | grep -v ^deb-src >"$dir/sources.list"
	say "making a Debian system ($DEBIAN), which takes a few minutes"
	logged "$dir/log" as_root mmdebstrap --variant=apt \
		--include="$(system_packages | xargs)" --customize-hook="sync-in $dir/extra /" \
		--customize-hook="chroot \"\$1\" depmod $RELEASE" \
		"$DEBIAN" "$dir/root.tar" "$dir/sources.list"
}

debian_system() {
	cached "debian-$DEBIAN-$(system_packages | digest -)" bootstrap
}

# install_into IMAGE PAYLOAD COMMAND: makes the disk IMAGE from a fresh system in
# which the shell line COMMAND has run, with the directory PAYLOAD as /payload. It must
# leave the example's source in /root/examples, which is then built as a user would.
install_into() {
	local system

	system=$(debian_system)
	need e2fsprogs
	rm -f "$1"
	truncate -s 3G "$1"
	cp "$TOP/tests/check.sh" "$HERE"/{rivals,releases}.sh "$2"
	# shellcheck disable=SC2016
	as_root unshare --mount --net --pid --fork "$HERE/scratch-root" "$system/root.tar" \
		"$1" "$2" "$3"'
		cd /root/examples
		for program in alarm-server alarm-client; do
			cc -o $program $program.c $(pkg-config --cflags --libs cbinder)
		done'
}

# prebuild PAYLOAD: for the suites that are not about DKMS's build. With the two files
# that this adds to the payload in /etc/dkms, the build is a copy of the test bed's.
prebuild() {
	local version

	version=$(sed -n 's/^VERSION := //p' "$TOP/Makefile")
	mkdir -p "$1/dkms"
	strip --strip-debug -o "$1/dkms/binder_linux.ko" "$("$TOP/scripts/build-module" "$KERNEL")"
	echo 'MAKE[0]="cp /etc/dkms/binder_linux.ko ."' >"$1/dkms/binder-linux-$version.conf"
}

# boot IMAGE SCRIPT...: runs those scripts of guest/ on the disk, which stays as it was.
boot() {
	guest -d none -m 2048 -t 3600 -r "$(debian_system)/initramfs" -r "$HERE/guest" \
		-a rdinit=/boot-debian \
		-q -drive -q "file=${1//,/,,},format=raw,if=virtio,snapshot=on" \
		"${@:2}"
}
