# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# Payloads in the hexadecimal of decode.c, written word by word.

# shellcheck source=tests/tools/binderctl/host.sh
. "$(dirname "${BASH_SOURCE[0]}")/../binderctl/host.sh"

# ints N...
ints() {
	local number

	for number; do
		printf %02x $((number & 255)) $((number >> 8 & 255)) $((number >> 16 & 255)) \
			$((number >> 24 & 255))
	done
}

# string TEXT: in UTF-16, with its length, its terminator and its padding.
string() {
	local units

	units=$(printf %s "$1" | iconv -f UTF-8 -t UTF-16LE | od -An -v -tx1 | tr -d ' \n')
	ints $((${#units} / 4))
	printf %s0000 "$units"
	((${#units} % 8)) || printf 0000
}

# token INTERFACE: as Android 11 and newer write it.
token() {
	ints 0x80000000 -1 0x53595354
	string "$1"
}
