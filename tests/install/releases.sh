# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# Which kernels DKMS builds the installed source for. It runs in the scratch root.

# shellcheck source=tests/check.sh
. /payload/check.sh

# dkms_status RELEASE: that of a build against headers with which every build fails.
dkms_status() {
	local source=(/usr/src/binder-linux-*) work status=0

	work=$(mktemp -d)
	mkdir -p "$work"/{headers/include,tree}
	dkms build --dkmstree "$work/tree" --kernelsourcedir "$work/headers" \
		-m binder-linux -v "${source[0]##*-}" -k "$1" >&2 || status=$?
	rm -r "$work"
	echo $status
}

dkms_skips() {
	same 77 "$(dkms_status "$1")"
}

dkms_tries_to_build_for() {
	same 10 "$(dkms_status "$1")"
}

for release in 4.19.0-27-amd64 5.10.0-32-amd64 5.14.0-1054-oem 5.14.0-162.6.1.el9_1.x86_64; do
	check dkms_skips $release
done
for release in 5.14.0-570.12.1.el9_6.x86_64 5.15.0-119-generic 6.8.0-41-generic 10.0.0; do
	check dkms_tries_to_build_for $release
done
