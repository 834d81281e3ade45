# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# Builds programs for a guest: what the demos, the benchmark and the tests share.

# shellcheck source=scripts/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

export KERNEL=${KERNEL:-6.12} DRIVER=${DRIVER:-ours} CASE=${CASE:-}

# guest_arch: the architecture of this run's kernel.
guest_arch() {
	kernel_arch "$KERNEL"
}

# compiler amd64|i386|arm64: prints the C compiler for that, installed.
compiler() {
	case $1 in
	amd64) need build-essential && echo gcc ;;
	i386) need gcc-i686-linux-gnu libc6-dev-i386-cross && compiler_32 ;;
	arm64) need gcc-aarch64-linux-gnu libc6-dev-arm64-cross && echo aarch64-linux-gnu-gcc ;;
	esac
}

# build DIR ARCH [MAKE-ARGS...]: runs the makefile in DIR with CC for ARCH, static
# linking, and O as the directory to build in, which it prints.
build() {
	local dir=$1 arch=$2 out=$BUILD/$2/$1 cc

	shift 2
	cc=$(compiler "$arch")
	mkdir -p "$out"
	locked "build-$(digest - <<<"$out")" make -s -j"$JOBS" -C "$TOP/$dir" O="$out" CC="$cc" \
		CFLAGS='-O2 -g -Werror' LDFLAGS=-static "$@" >&2
	echo "$out"
}
