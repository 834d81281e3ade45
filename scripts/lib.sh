# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# What every script of the test bed shares: where things are kept, and how to
# get packages from Debian's archive. Source it; progress goes to stderr.

set -euo pipefail
shopt -s inherit_errexit

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck disable=SC2034
BUILD=$TOP/build
CACHE=${BINDER_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/binder-linux}
JOBS=${JOBS:-$(nproc)}
PATH=$PATH:/usr/sbin:/sbin
mkdir -p "$CACHE/locks"

# shellcheck source=scripts/own.sh
. "$TOP/scripts/own.sh"

# These scripts run other projects' makefiles, which must not see our variables.
unset MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES

say() {
	echo "==> $*" >&2
}

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# usage: prints the calling script's opening comment.
usage() {
	sed -n '4,/^$/s/^# \?//p' "$0"
}

# locked NAME COMMAND...: runs COMMAND while no other holder of NAME runs.
locked() {
	local lock=${1//\//_}

	shift
	(
		flock 9
		"$@" 9>&-
	) 9>"$CACHE/locks/$lock"
}

# spawn COMMAND...: starts it in the background, where a plain "&" would hide Ctrl-C from it.
spawn() {
	(
		trap - INT
		"$@"
	) &
}

# logged FILE COMMAND...: runs a long command, showing only that it is alive
# and, if it fails, the end of its output.
logged() {
	local log=$1 pid start=$SECONDS shown=$SECONDS

	shift
	spawn "$@" >"$log" 2>&1
	pid=$!
	while kill -0 "$pid" 2>/dev/null; do
		sleep 0.2
		((SECONDS - shown >= 30)) || continue
		shown=$SECONDS
		echo "    $((shown - start)) s: $(tail -n 1 "$log" | cut -c 1-70)" >&2
	done
	wait "$pid" && return
	tail -n 40 "$log" >&2
	die "failed; all output is in $log"
}

_fill() {
	local dir=$1

	shift
	[[ ! -e $dir/.complete ]] || return 0
	rm -rf "$dir"
	mkdir -p "$dir"
	"$@" "$dir" >&2
	touch "$dir/.complete"
}

is_cached() {
	[[ -e $CACHE/$1/.complete ]]
}

# cached NAME COMMAND...: prints the cache directory NAME. Unless an earlier run
# completed it, COMMAND fills it first, with the directory as its last argument.
cached() {
	local entry=$1

	shift
	is_cached "$entry" || locked "$entry" _fill "$CACHE/$entry" "$@"
	echo "$CACHE/$entry"
}

# digest FILE...: a short name for the files' contents, to key a cache directory.
digest() {
	cat "$@" | sha256sum | cut -c 1-10
}

_install() {
	local sudo=()

	((EUID == 0)) || sudo=(sudo)
	say "installing $*"
	"${sudo[@]}" apt-get -qq update >&2 || true
	logged "$CACHE/install.log" "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get install -y --no-install-recommends "$@"
}

# Debian 13 renamed some of Debian 12's packages, and the new ones provide the old names.
_is_installed() {
	[[ $(dpkg-query -Wf '${db:Status-Status}\n' "$1" 2>/dev/null) == \
		*(not-installed$'\n')installed* ]] ||
		dpkg-query -Wf '${db:Status-Status}, ${Provides},\n' |
		grep '^installed' | grep -F -e ", $1," -e ", $1 (" >/dev/null
}

# need PACKAGE...: installs those that this machine lacks.
need() {
	local package missing=()

	! is_own || return 0
	command -v dpkg-query >/dev/null ||
		die "this needs Debian 12 or 13; elsewhere, give KDIR= a built kernel tree"
	for package; do
		_is_installed "$package" || missing+=("$package")
	done
	((${#missing[@]} == 0)) || locked install _install "${missing[@]}"
}

# mirror [security]: the address of Debian's archive, as apt knows it.
mirror() {
	local suffix=${1:+-$1} uri try

	for try in 1 2; do
		# shellcheck disable=SC2016
		uri=$(apt-get indextargets --format '$(CODENAME) $(REPO_URI)' 'Origin: Debian' |
			sed -En "s/^(bookworm|trixie)$suffix //p")
		[[ -z $uri ]] || break
		((try == 1)) || die "apt has no source for Debian's bookworm$suffix or trixie$suffix"
		locked install _install debian-archive-keyring
	done
	echo "${uri%%$'\n'*}"
}

_sources() {
	local options="[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]"

	case $1 in
	bookworm)
		echo "deb $options $(mirror) bookworm main"
		echo "deb $options $(mirror security) bookworm-security main"
		;;
	trixie)
		echo "deb $options $(mirror) trixie main"
		echo "deb $options $(mirror) trixie-backports main"
		echo "deb-src $options $(mirror) trixie main"
		;;
	sources)
		echo "deb-src $options $(mirror) trixie main"
		echo "deb-src $options $(mirror) trixie-backports main"
		;;
	*) die "unknown suite $1" ;;
	esac
}

_refresh() {
	local suite=$1 state=$2

	[[ -z $(find "$state/fresh" -mmin -720 2>/dev/null) ]] || return 0
	say "reading the package lists of $suite"
	mkdir -p "$state"/{lists,cache/archives}/partial
	_sources "${suite%/*}" >"$state/sources.list"
	: >"$state/status"
	cat >"$state/apt.conf" <<-EOF
		Dir::Etc::sourcelist "$state/sources.list";
		Dir::Etc::sourceparts "/nonexistent";
		Dir::State::lists "$state/lists";
		Dir::State::status "$state/status";
		Dir::Cache "$state/cache";
		Dir::Cache::pkgcache "pkgcache.bin";
		Dir::Cache::srcpkgcache "srcpkgcache.bin";
		APT::Architecture "${suite#*/}";
		#clear APT::Architectures;
		APT::Architectures { "${suite#*/}"; };
		#clear APT::Update::Post-Invoke;
		#clear APT::Update::Post-Invoke-Success;
		APT::Sandbox::User "$(id -un)";
		APT::Install-Recommends "false";
		Acquire::Languages "none";
		Acquire::Retries "3";
		Debug::NoLocking "true";
	EOF
	apt-get -c "$state/apt.conf" -qq --error-on=any update >&2
	touch "$state/fresh"
}

# archive SUITE[/ARCH] get|cache ARGS...: apt-get or apt-cache on a private
# state in which nothing is installed. SUITE is bookworm, with its security
# updates; trixie, with its backports and its own sources; or "sources", those
# of trixie and of its backports.
archive() {
	local suite=$1 tool=$2 state

	shift 2
	[[ $suite == */* ]] || suite+=/amd64
	state=$CACHE/apt/${suite/\//-}
	locked "apt-$suite" _refresh "$suite" "$state"
	"apt-$tool" -c "$state/apt.conf" "$@"
}

# newest SUITE REGEX: the package with the highest name among those matching.
newest() {
	archive "$1" cache pkgnames | grep -Ex "$2" | sort -V | tail -n 1 ||
		die "$1 has no package like $2"
}

_extract() {
	local dest=$1 debs=$2 deb

	mkdir -p "$dest"
	for deb in "$debs"/*.deb; do
		dpkg-deb --fsys-tarfile "$deb" | tar -xf - -C "$dest" --keep-directory-symlink
	done
	rm -rf "$debs"
}

# unpack SUITE DEST PACKAGE...: the files of these packages, without root.
unpack() {
	local suite=$1 dest=$2 debs

	shift 2
	say "fetching $*"
	debs=$(mktemp -d "$CACHE/debs.XXXXXX")
	(cd "$debs" && archive "$suite" get -qq download "$@")
	_extract "$dest" "$debs"
}

# unpack_root SUITE DEST PACKAGE...: the same with all that they depend on, laid
# out so that DEST works as a root. No maintainer script is run.
unpack_root() {
	local suite=$1 dest=$2 debs dir

	shift 2
	say "fetching $* and their dependencies"
	debs=$(mktemp -d "$CACHE/debs.XXXXXX")
	mkdir "$debs/partial"
	archive "$suite" get -qq -o "Dir::Cache::archives=$debs" install --download-only "$@"
	for dir in bin sbin lib lib64; do
		mkdir -p "$dest/usr/$dir"
		ln -sfn "usr/$dir" "$dest/$dir"
	done
	_extract "$dest" "$debs"
}

# unpack_kernel_source TARBALL DEST
unpack_kernel_source() {
	need xz-utils
	say "unpacking the kernel source"
	tar -xf "$1" -C "$2" --strip-components=1 \
		--exclude=drivers/gpu/drm/amd/include --exclude=Documentation/devicetree
}

# _fetch_source SUITE SERIES DIR
_fetch_source() {
	unpack "$1" "$3/deb" "linux-source-$2"
	unpack_kernel_source "$3/deb/usr/src/linux-source-$2.tar.xz" "$3"
	rm -rf "$3/deb"
}

# debian_source: prints the directory that holds Debian's source of Linux 6.12.
debian_source() {
	cached linux-source _fetch_source bookworm 6.12
}

# trixie_source SERIES: the same for a series that trixie or its backports have, such as 7.3.
trixie_source() {
	cached "linux-source-$1" _fetch_source trixie "$1"
}

# kernel_source: Debian's 6.12, or the source of the kernel "own".
kernel_source() {
	if is_own; then own_source; else debian_source; fi
}

# in_toolchain ROOT COMMAND...: runs COMMAND with the compiler and C library of ROOT.
in_toolchain() {
	local map=()

	((EUID == 0)) || map=(--map-root-user)
	# shellcheck disable=SC2016
	unshare "${map[@]}" --mount bash -ec '
		root=$3
		for dir in /proc /dev "$1" "$2"; do
			mkdir -p "$root$dir"
			mount --rbind "$dir" "$root$dir"
		done
		mkdir -p "$root/tmp"
		ln -sf gawk "$root/usr/bin/awk"
		shift 2
		exec chroot "$@"' - "$CACHE" "$TOP" "$@"
}

# kernel_arch NAME
kernel_arch() {
	if [[ $1 == arm64* ]]; then echo arm64; else echo amd64; fi
}

# has_option TREE OPTION: it is built into that kernel.
has_option() {
	grep -qx "CONFIG_$2=y" "$1/.config"
}

# switch_off_argument TREE: the boot argument that keeps its built-in binder, if it has
# one, from starting. With clang's LTO, the C driver's initcall goes by its stub's name.
switch_off_argument() {
	local stub

	if has_option "$1" ANDROID_BINDER_IPC; then
		stub=$(grep -sow '__initstub__\w*_binder_init6' "$1/System.map") || true
		echo "initcall_blacklist=${stub:-binder_init}"
	elif has_option "$1" ANDROID_BINDER_IPC_RUST; then
		echo initcall_blacklist=__rust_binder_init
	fi
}
