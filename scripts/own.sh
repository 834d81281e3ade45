# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# The kernel "own": the built tree that $KDIR names. With it nothing is fetched or
# installed, so that any distribution will do, and what is missing is named instead.

# What a guest needs to boot, load the module, and run the library's programs.
OWN_ESSENTIALS=(CONFIG_{X86_64,MODULES,MODULE_UNLOAD,BLK_DEV_INITRD,BINFMT_ELF,BINFMT_SCRIPT}
	CONFIG_{PRINTK,SERIAL_8250_CONSOLE,DEVTMPFS,PROC_FS,SYSFS,MULTIUSER,POSIX_TIMERS}
	CONFIG_{FUTEX,EPOLL,SIGNALFD,TIMERFD,EVENTFD} '!CONFIG_'{MODULE_SIG_FORCE,TRIM_UNUSED_KSYMS}
	make gcc static-libc static-busybox qemu-system-x86_64)

is_own() {
	[[ ${KERNEL:-} == own ]]
}

# own_tree: $KDIR as an absolute path. Not every shell expands the "~" of KDIR=~/linux.
own_tree() {
	[[ -n ${KDIR:-} ]] || die "the kernel \"own\" is the one that KDIR names, and KDIR is not set"
	realpath -m -- "${KDIR/#\~\//$HOME/}"
}

# own_source: the same, unless the tree was built with O=.
own_source() {
	local tree

	tree=$(own_tree)
	if [[ -d $tree/source ]]; then realpath "$tree/source"; else echo "$tree"; fi
}

# own_compiler: the variable that has kbuild use the compiler that built the tree.
own_compiler() {
	local tree name

	tree=$(own_tree)
	name=$(sed -En 's/^CONFIG_CC_VERSION_TEXT="([^ ]*gcc[^ ]*) .*/\1/p' "$tree/.config")
	if has_option "$tree" CC_IS_CLANG && has_option "$tree" LD_IS_LLD; then
		echo "LLVM=${LLVM:-1}"
	elif has_option "$tree" CC_IS_CLANG; then
		echo CC=clang
	elif command -v "$name" >/dev/null; then
		echo "CC=$name"
	else
		echo CC=gcc
	fi
}

static_busybox() {
	local file

	for file in $(type -aP busybox.static busybox-static busybox); do
		[[ $(ldd "$file" 2>&1) == *'=>'* ]] || { echo "$file" && return; }
	done
	return 1
}

links_statically() {
	"$@" -static -o /dev/null -x c - 2>/dev/null <<-EOF
		#include <errno.h>
		int main(void) { return errno; }
	EOF
}

compiler_32() {
	command -v i686-linux-gnu-gcc >/dev/null && echo i686-linux-gnu-gcc && return
	links_statically gcc -m32 && echo gcc -m32
}

# lacking WANT...: names those that "own" or this machine lacks, on one line. Each is
# CONFIG_X, !CONFIG_X, a program, or a word below. Other kernels lack nothing.
lacking() {
	local want tree absent=()

	is_own || return 0
	tree=$(own_tree)
	for want; do
		case $want in
		CONFIG_*) has_option "$tree" "${want#*_}" || absent+=("$want=y") ;;
		!CONFIG_*) ! has_option "$tree" "${want#*_}" || absent+=("${want#!}=n") ;;
		built-in-binderfs)
			grep -Eqx 'CONFIG_ANDROID_(BINDERFS|BINDER_IPC_RUST)=y' "$tree/.config" &&
				[[ -n $(switch_off_argument "$tree") ]] ||
				absent+=('CONFIG_ANDROID_BINDER_IPC=y' 'CONFIG_ANDROID_BINDERFS=y')
			;;
		kunit-user-memory)
			grep -qsw kunit_vm_mmap "$(own_source)/include/kunit/test.h" ||
				absent+=('the KUnit of Linux 6.10 or later')
			;;
		static-libc) links_statically gcc || absent+=('a static C library') ;;
		static-busybox) static_busybox >/dev/null || absent+=('a static busybox') ;;
		32-bit-libc) compiler_32 >/dev/null || absent+=('a static 32-bit C library') ;;
		*) command -v "$want" >/dev/null || absent+=("the program $want") ;;
		esac
	done
	want=$(printf ', %s' "${absent[@]}")
	echo "${want#, }"
}

# require PURPOSE WANT...
require() {
	local absent

	absent=$(lacking "${@:2}")
	[[ -z $absent ]] || die "$1 needs $absent"
}

# own_kernel: prints a directory laid out as those of scripts/kernel are.
own_kernel() {
	local tree dir file wants=("${OWN_ESSENTIALS[@]}")

	tree=$(own_tree)
	[[ -f $tree/.config ]] || die "$tree is not a built kernel tree: it has no .config"
	[[ -z $(switch_off_argument "$tree") ]] || wants+=(CONFIG_KALLSYMS)
	KERNEL=own require "booting $tree" "${wants[@]}"
	for file in arch/x86/boot/bzImage Module.symvers; do
		[[ -f $tree/$file ]] || die "$tree has no $file: run \"make bzImage modules\" there"
	done

	dir=$BUILD/kernels/own-$(digest - <<<"$tree")
	mkdir -p "$dir"
	[[ -L $dir/build ]] || ln -sfn "$tree" "$dir/build"
	[[ -L $dir/vmlinuz ]] || ln -sfn "$tree/arch/x86/boot/bzImage" "$dir/vmlinuz"
	echo "$dir"
}
