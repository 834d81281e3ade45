# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What the scripts of this directory share.

# shellcheck source=tests/selftests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../selftests/lib.sh"

# Hard links take no room, and a graft replaces the files that it changes.
link_source() {
	local source

	if [[ $1 == 6.12 ]]; then source=$(debian_source); else source=$(trixie_source "$1"); fi
	cp -al "$source" "$2/linux"
}

# grafted SERIES: prints a directory of this checkout's own. Its linux/ is Debian's source
# of that series, with the driver as it is now, and there is room beside it to build in.
grafted() {
	local directory

	need build-essential flex bison bc libelf-dev libssl-dev
	directory=$(cached "grafts/$1-$(digest - <<<"$TOP")" link_source "$1")
	locked "graft-$directory" "$TOP/tests/graft/graft" "$directory/linux"
	echo "$directory"
}
