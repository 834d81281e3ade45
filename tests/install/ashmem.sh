# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# Installing ashmem, in the scratch root. It leaves the package installed.

# shellcheck source=tests/check.sh
. /payload/check.sh

by_make() {
	make -C /root/source install-ashmem
}

by_package() {
	dpkg --install /payload/ashmem/*.deb
}

our_files() {
	find /usr /var/lib/dkms -name 'ashmem[-_]linux*' ! -path '*/rival*'
}

# refuses_beside_another COMMAND MODULE: and what it advises gets the other out of the way.
refuses_beside_another() {
	mkdir -p /usr/src/rival-1
	printf '%s\n' PACKAGE_NAME=rival PACKAGE_VERSION=1 "BUILT_MODULE_NAME[0]=$2" \
		'DEST_MODULE_LOCATION[0]=/updates' >/usr/src/rival-1/dkms.conf
	dkms add rival/1
	fails "$1" 2>/tmp/errors
	grep 'the DKMS package rival/1 builds ashmem_linux too' /tmp/errors
	same '' "$(our_files)"
	sed -n 's/^Remove it first: sudo //p' /tmp/errors | sh -e
	same '' "$(dkms status)"
	rm -r /usr/src/rival-1
}

binders_packages_do_not_bring_it() {
	local deb

	for deb in /payload/*.deb; do
		dpkg-deb --field "$deb" Package Pre-Depends Depends Recommends >/tmp/needs
		dpkg-deb --contents "$deb" >>/tmp/needs
		fails grep ashmem /tmp/needs
	done
}

# An older DKMS would fail for the kernel that has its own, so it must not be asked.
make_installs_and_uninstalls_it() {
	local own=/lib/modules/5.15.0-119-generic

	install -D /dev/null $own/build/Makefile
	mkdir $own/build/include
	echo CONFIG_ASHMEM=m >$own/build/.config
	by_make >/tmp/made 2>&1
	rm -r $own
	fails grep -E 'BUILD_EXCLUSIVE|5\.15\.0-119' /tmp/made
	dkms status | grep '^ashmem-linux/.*: installed'
	make -C /root/source uninstall-ashmem
	same '' "$(dkms status)$(our_files)"
}

the_package_installs_and_keeps_make_out() {
	by_package
	dkms status | grep '^ashmem-linux/.*: installed'
	fails by_make 2>/tmp/errors
	grep 'remove ashmem-linux-dkms first' /tmp/errors
}

binder_does_not_take_it_for_a_rival() {
	dpkg --unpack /payload/binder-linux-dkms_*.deb
	dpkg --purge binder-linux-dkms
}

# dkms_build CONFIGURATION: against headers with which every build fails.
dkms_build() {
	local source=(/usr/src/ashmem-linux-*) work status=0

	work=$(mktemp -d)
	mkdir -p "$work"/{headers/include,tree}
	echo "$1" >"$work/headers/.config"
	dkms build --dkmstree "$work/tree" --kernelsourcedir "$work/headers" -m ashmem-linux \
		-v "${source[0]##*-}" -k 5.15.0-119-generic >&2 || status=$?
	echo $status
}

dkms_skips_a_kernel_that_has_its_own() {
	same 77 "$(dkms_build CONFIG_ASHMEM=m)"
	same 77 "$(dkms_build CONFIG_ASHMEM=y)"
	same 10 "$(dkms_build '# CONFIG_ASHMEM is not set')"
}

check binders_packages_do_not_bring_it
check refuses_beside_another by_make ashmem_linux
check refuses_beside_another by_package ashmem_linux
check refuses_beside_another by_package ashmem
check make_installs_and_uninstalls_it
check the_package_installs_and_keeps_make_out
check binder_does_not_take_it_for_a_rival
check dkms_skips_a_kernel_that_has_its_own
