# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# bash completion for binderctl

# Offers the lines of stdin. compgen -W would expand them, and names are others' text.
_binderctl_offer() {
	local word

	while IFS= read -r word; do
		[[ $word != "$1"* ]] || COMPREPLY+=("$(printf %q "$word")")
	done
}

_binderctl_services() {
	binderctl "$@" --timeout 0.2 list 2>/dev/null | sed '1d; s/  .*//'
}

# The last column has each device, or before a colon its container.
_binderctl_devices() {
	binderctl device list 2>/dev/null | sed '1d; s/.*  //; /^?$/d; s/:.*//' | sort -u
}

# Given an empty method, call lists them all. It asks the service only for its interface.
_binderctl_methods() {
	binderctl --timeout 0.2 call "$@" '' 2>&1 | sed -En 's/^  [^(]* (\w+)\(.*/\1/p'
}

# Prints what the sed expression $2 finds in the section $1 of the help.
_binderctl_help() {
	binderctl --help | sed -En "/^$1:/,/^\$/ $2"
}

_binderctl() {
	local current=$2 previous=$3 words=() device=() aidl=() offer=() i

	COMPREPLY=()
	case $previous in
	-d | --device)
		compopt -o default
		_binderctl_offer "$current" < <(_binderctl_devices)
		return
		;;
	-a | --aidl | -l | --logs | -m | --mount | -w | --write | fd | afd | save)
		compopt -o default
		return
		;;
	-[tniIpr] | --timeout | --count | --interval | --interface | --payload | --reply) return ;;
	i32 | i64 | f | d | s16 | nfd | zeros) return ;;
	esac

	for ((i = 1; i < COMP_CWORD; i++)); do
		case ${COMP_WORDS[i]} in
		-d | --device) device=(-d "${COMP_WORDS[++i]}") ;;
		-[psw] | --payload | --service | --write) ((++i)) ;;
		-a | --aidl) aidl+=(-a "${COMP_WORDS[++i]/#\~/$HOME}") ;;
		-I | --interface) aidl+=(-I "${COMP_WORDS[++i]}") ;;
		-[tnilmr] | --timeout | --count | --inter* | --logs | --mount | --reply) ((++i)) ;;
		-*) ;;
		*) words+=("${COMP_WORDS[i]}") ;;
		esac
	done

	if [[ $previous == -s || $previous == --service ]]; then
		_binderctl_offer "$current" < <(_binderctl_services "${device[@]}")
		return
	fi
	case $current:${#words[@]}:${words[0]:-} in
	-*) mapfile -t offer < <(_binderctl_help Options 's/^  -., (--[a-z]+).*/\1/p') ;;
	*:0:) mapfile -t offer < <(_binderctl_help Commands 's/^  ([a-z]+).*/\1/p') ;;
	*:1:check | *:1:ping | *:1:call | *:1:dump)
		mapfile -t offer < <(_binderctl_services "${device[@]}")
		;;
	*:1:device) offer=(add remove list) ;;
	*:2:call)
		mapfile -t offer < <(_binderctl_methods "${device[@]}" "${aidl[@]}" "${words[1]}")
		;;
	*:call)
		[[ ${words[2]} == [0-9]* ]] || return 0
		mapfile -t offer < <(_binderctl_help Values 's/^  ([a-z0-9]+).*/\1/p')
		;;
	esac
	((${#offer[@]} == 0)) || _binderctl_offer "$current" < <(printf '%s\n' "${offer[@]}")
}

complete -F _binderctl binderctl
