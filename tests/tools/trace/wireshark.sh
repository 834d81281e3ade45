# SPDX-License-Identifier: MIT
# shellcheck shell=bash
#
# Cases for a capture of trace.sh's scene. PATH has binderctl, and $work is a scratch directory.

need tshark
: "${work:?}"

# shark FILE OPTION...: Wireshark's own settings and plugins are left out.
shark() {
	HOME=$work XDG_CONFIG_HOME=$work tshark -X "lua_script:$TOP/tools/binderctl/binder.lua" -r "$@"
}

wireshark_shows_each_event_as_binderctl_does() {
	shark "$1" -2 -T json --no-duplicate-keys >"$work/shark.json"
	binderctl trace --json --logs "$1" >"$work/ours.json"
	python3 "$HERE/agree.py" "$work/shark.json" "$work/ours.json"
}

wireshark_shows_the_values_that_aidl_files_gave() {
	rm -f "$work/decoded"
	binderctl trace --logs "$1" --aidl "$HERE/IStage.aidl" --write "$work/decoded"
	shark "$work/decoded" -Y 'binder.method == "echo"' >"$work/shown"
	grep -E 'binderctl .* clock +Binder [0-9]+ call clock IStage.echo\(header=0, value=42\)$' \
		"$work/shown"
	grep 'reply clock IStage.echo threw EX_SECURITY "denied"$' "$work/shown"
	binderctl trace --logs "$work/decoded" | grep -F 'clock  IStage.echo(<'
}

a_file_that_wireshark_has_filtered_and_cut_keeps_its_names() {
	shark "$1" -Y 'binder.code == 5 && binder.kind == 2' -w "$work/filtered"
	editcap -a 1:comment "$work/filtered" "$work/commented"
	binderctl trace --logs "$work/commented" --aidl "$HERE/IStage.aidl" | tee "$work/shown"
	grep -E '^ +0.000  binderctl <- clock  IStage.echo  = 42  \[' "$work/shown"
	same 3 "$(wc -l <"$work/shown")"

	editcap -s 300 "$1" "$work/cut"
	binderctl trace --logs "$work/cut" --json | grep -E '"payload":"cut_short","data":"\w{1,400}"'
}

wireshark_loads_the_dissector_as_a_plugin() {
	install -Dt "$work/home/.local/lib/wireshark/plugins" "$TOP/tools/binderctl/binder.lua"
	HOME=$work/home tshark -r "$1" | grep 'oneway clock IStage.#1$'
}

# check_wireshark FILE
check_wireshark() {
	check wireshark_shows_each_event_as_binderctl_does "$1"
	check wireshark_loads_the_dissector_as_a_plugin "$1"
	check wireshark_shows_the_values_that_aidl_files_gave "$1"
	check a_file_that_wireshark_has_filtered_and_cut_keeps_its_names "$1"
}
