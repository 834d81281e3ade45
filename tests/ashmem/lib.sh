# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the suites of this directory share.

# shellcheck source=tests/selftests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../selftests/lib.sh"

# bring ARCH PROGRAM...: builds the programs and puts them where run() of guest.sh looks.
bring() {
	local arch=$1 out program

	shift
	out=$(build tests/ashmem "$arch" \
		"${@/#/$BUILD/$arch/tests/ashmem/}")
	for program; do
		guest_files+=(-f "$out/$program:/selftests/$arch/$program")
	done
}

# with_ashmem MODULE COMMAND [OPTION...]: runs COMMAND in a guest that has loaded MODULE.
with_ashmem() {
	guest "${guest_files[@]}" -f "$1:/ashmem_linux.ko" -f "$TOP/tests/ashmem/guest.sh:/ashmem.sh" \
		-t 1500 "${@:3}" ". /ashmem.sh; $2; check the_module_unloads_and_takes_its_device_along"
}

# run_contract MODULE: as programs of each size that the kernel runs.
run_contract() {
	local arch arches command=

	arches=$(guest_arch)
	[[ $arches != amd64 ]] || arches+=' i386'
	for arch in $arches; do
		bring "$arch" contract readonly
		command+="run $arch contract readonly; "
	done
	LC_ALL=C sed s/ashmem_linux/ashmem_other/g "$1" >"${1%/*}/other.ko"
	with_ashmem "$1" "$command check an_open_region_keeps_the_module_loaded;
		check it_refuses_to_load_beside_another_ashmem" -f "${1%/*}/other.ko:/other.ko"
}
