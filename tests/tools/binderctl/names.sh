# SPDX-License-Identifier: MIT
# shellcheck shell=dash
#
# The guest's part of names.suite.

# shellcheck source=tests/tools/rig/scenes.sh
. /scenes.sh

APP=com.android.calculator2
LOGS=/sys/kernel/debug/binder

if [ ! -e /dev/binder ]; then
	mkdir /dev/binderfs
	mount -t binder binder /dev/binderfs
	ln -s /dev/binderfs/*binder /dev
fi

# id_of DIGIT: a container's id, as Docker and Podman make them.
id_of() {
	printf '%064d' 0 | tr 0 "$1"
}

# docker_has ROOT ID NAME: a label has the same key, and a string has brackets and a quote.
docker_has() {
	mkdir -p "$1/containers/$2"
	printf '{"StreamConfig":{},"State":{"Running":true,"Pid":1},"ID":"%s","Args":["}\\"]"],%s%s\n' \
		"$2" '"Config":{"Hostname":"x","Labels":{"Name":"/decoy"}},"LogPath":"",' \
		"\"Name\":\"/$3\",\"Driver\":\"overlay2\",\"MountPoints\":{}}" \
		>"$1/containers/$2/config.v2.json"
}

# podman_has FILE ID NAME
podman_has() {
	local entry='{"id":"%s","names":["%s"],"metadata":"{\\"name\\":\\"decoy\\"}","flags":{}}'

	mkdir -p /var/lib/containers/storage/overlay-containers
	# shellcheck disable=SC2059
	printf "[$entry,$entry]" "$(id_of 0)" other "$2" "$3" \
		>"/var/lib/containers/storage/overlay-containers/$1"
}

# sandbox HOSTNAME CGROUP: a container that uses the host's device. Sets $init.
sandbox() {
	contain "$1" "$2" 'exec stage serve sandbox 1'
	await grep -q stage "/proc/$init/comm"
}

# is_called NAME HOSTNAME CGROUP
is_called() {
	sandbox "$2" "$3"
	shows "^ *$init/1 +stage in $1 +binder " ps -i 0.01 -d "$1"
}

docker_gives_its_name() {
	docker_has /var/lib/docker "$(id_of a)" redroid12
	is_called redroid12 localhost "system.slice/docker-$(id_of a).scope"
	docker_has '/srv/my docker' "$(id_of b)" moved
	mkdir -p /etc/docker
	printf '\357\273\277{\r\n\t"dns": ["a"],\r\n\t"data-root" : "/srv/my docker"\r\n}\r\n' \
		>/etc/docker/daemon.json
	is_called moved localhost "docker/$(id_of b)"
	rm /etc/docker/daemon.json
}

podman_gives_its_name() {
	podman_has containers.json "$(id_of c)" kept
	is_called kept localhost "machine.slice/libpod-$(id_of c).scope/container"
	podman_has volatile-containers.json "$(id_of d)" fleeting
	is_called fleeting localhost "libpod_parent/libpod-$(id_of d)"
}

lxc_and_its_users_give_their_names() {
	mkdir -p /var/lib/waydroid/lxc/waydroid /var/lib/incus/containers/web /var/lib/incus/containers/web-2
	is_called waydroid localhost lxc.payload.waydroid-1
	is_called web-2 localhost lxc.payload.web-2/init.scope
}

nspawn_gives_its_name() {
	is_called my-box localhost 'machine.slice/machine-my\x2dbox.scope/payload'
	is_called booted localhost machine.slice/systemd-nspawn@booted.service/payload
}

a_runtimes_damaged_file_leaves_the_host_name() {
	docker_has /var/lib/docker "$(id_of e)" whole
	sed -i 's/whole.*/who/' "/var/lib/docker/containers/$(id_of e)/config.v2.json"
	is_called pier pier "docker/$(id_of e)"
}

a_container_cannot_take_anothers_name() {
	local first

	is_called real localhost lxc.payload.real/lxc.payload.other
	first=$init
	sandbox real plain
	shows "^ *$init/1 +stage in real#$init " ps -i 0.01
	grep -Eq "^ *$first/1 +stage in real " /tmp/said
	says 3 "no device is called 'other', nor any container" binderctl -d other list

	container camera thief
	binderctl device add real --mount "/proc/$init/root/dev/binderfs"
	start nsenter -t "$init" -m -p binder-servicemanager /dev/binderfs/real
	await binderctl -d "$init:real" check manager
	says 2 "'real' is a container, and a device of thief; choose real: or real#" \
		binderctl -d real list
	says 0 '^sandbox ' binderctl -d real: list
}

a_shared_host_name_is_refused_with_the_choices() {
	local first

	container camera localhost
	first=$init
	container radio localhost
	says 2 "2 containers are called 'localhost'; choose one of localhost#$first, localhost#$init$" \
		binderctl -d localhost list
	says 0 '^radio ' binderctl -d "localhost#$init" list
	says 0 '^camera ' binderctl -d "localhost#$first:binder" list
}

every_command_takes_a_containers_name() {
	local server

	container camera north
	container radio south
	server=$(pidof radio)
	says 0 '^radio +test.IStage ' binderctl -d south list
	says 0 'radio: found' binderctl -d south:binder check radio
	says 0 answered binderctl -d south ping radio
	says 0 '^hello$' binderctl -d south dump radio hello
	says 1 'no room' binderctl -d south call radio $ANSWER zeros 2000000
	says 1 'radio: not found' binderctl -d north check radio
	says 0 "On south:binder, .* to $server/[0-9]+ \\(radio\\) failed" binderctl -d south failures
	binderctl -d north failures >/tmp/said
	fails grep radio /tmp/said
	says 0 "^ *$server/[0-9]+ +radio +south:binder .* radio$" binderctl -d south top -n 1 -i 0.01
	fails grep camera /tmp/said
	says 0 'label="south:binder"' binderctl -d south graph
	says 0 ' north:binder$' binderctl device list
	says 3 'cannot reach /dev/vndbinder of container south' binderctl -d south:vndbinder list
}

# Leaves a call of $APP waiting in each of two services of one process, in the container $1.
two_services_are_called() {
	contain "$1" '' "$OWN_DEVICES
		NAME=system_server stage serve power,alarm 4 &
		NAME=$APP stage flood power $HANG 128 2 &
		NAME=$APP stage flood alarm $HANG 128 3 &
		wait"
	await pidof system_server
	server=$(pidof system_server)
	inner=$(awk '/^NSpid/ { print $3 }' "/proc/$server/status")
}

# names_both_services ARGS...
names_both_services() {
	local from="^[0-9]+/[0-9]+ \\($APP\\) +$server/$inner \\(system_server\\) +- +phone:binder "

	shows "$from.* 2 oneway +unfreed_buffer +alarm \\(test.IStage\\)$" waits -d phone "$@"
	shows "$from.* 1 oneway +unfreed_buffer +power \\(test.IStage\\)$" waits -d phone "$@"
	shows "^ *$server/$inner +system_server +phone:binder .* alarm,power$" ps -d phone "$@"
}

two_services_of_one_process_are_told_apart_live_and_saved() {
	two_services_are_called phone
	names_both_services
	fails binderctl -d phone call power $ANSWER zeros 2000000
	binderctl save /out/saved
	same_answer waits /out/saved
	stop_all
	names_both_services --logs /out/saved
	says 0 "to $server/$inner \\(system_server\\) failed" binderctl -l /out/saved failures
	says 0 "\\(system_server\\)\\\\nalarm\\\\npower" binderctl -l /out/saved graph
}

a_failure_names_its_service() {
	two_services_are_called phone
	names_both_services
	fails binderctl -d phone call alarm $ANSWER zeros 2000000
	says 0 ' The service is alarm \(test.IStage\)\.$' binderctl failures -n 1
	binderctl save - | says 0 '"service":"alarm"' binderctl failures -n 1 --json --logs -
}

json_gains_the_names_and_keeps_its_values() {
	two_services_are_called phone
	names_both_services
	says 0 '"device":"binder#[0-9]+",' binderctl waits --json
	grep -Fq "\"from_comm\":\"oid.calculator2\",\"from_name\":\"$APP\"," /tmp/said
	grep -Fq "\"to_inner_pid\":$inner,\"to_container\":\"phone\",\"service\":\"power\"" /tmp/said
	grep -Fq "\"diagnosis\":\"$server (system_server) has not freed" /tmp/said
	fails binderctl -d phone call power $ANSWER zeros 2000000
	says 0 "\"On binder#[0-9]+, a call [^\"]* to $server \\(system_server\\) [^\"]* KiB\\.\"" \
		binderctl failures --json -d phone
}

a_nested_namespace_belongs_to_its_container() {
	contain outer '' 'unshare -p -f stage serve nested 1'
	await binderctl check nested
	shows "^ *$(pidof stage)/[2-9] +stage in outer " ps -i 0.01 -d outer
}

a_hostile_container_stays_text_and_is_bounded() {
	local name

	name=$(printf 'a"\033[2J\\\377')
	contain "$name" '' "NAME='$(printf %0500d 7) --token=secret' stage serve long 1"
	await binderctl check long
	says 0 ' 0{128} in a"\\x1b\[2J\\x5c\\xff +binder ' binderctl ps -i 0.01 -d "$name"
	binderctl save - >/tmp/hostile
	says 0 ' 0{128} in a"' binderctl ps -l /tmp/hostile -d 'a"\x1b[2J\x5c\xff'
	serve short 1 '/opt/my app/server --token=secret'
	says 0 '^process_name name=server ' binderctl save -
}

# start_as PID NAME ARGS...: forks until the stage has that pid.
start_as() {
	local wanted=$1 name=$2 pid

	shift 2
	while :; do
		(read -r pid _ </proc/self/stat && [ "$pid" = "$wanted" ] && NAME=$name exec stage "$@") &
		[ $! != "$wanted" ] || break
		wait $! || true
	done
	echo $! >>/tmp/started
	trap stop_all EXIT
}

# Pids start again at 300.
a_reused_pid_does_not_lend_its_name_to_an_old_failure() {
	local pid=320

	while [ -e /proc/$pid ]; do
		pid=$((pid + 1))
	done
	echo 340 >/proc/sys/kernel/pid_max
	start_as $pid com.first.same.last.letters handle 81
	wait $! || true
	sleep 0.1
	start_as $pid com.later.same.last.letters serve later 1
	echo 32768 >/proc/sys/kernel/pid_max
	shows "^ *$pid +com.later.same.last.letters " ps -i 0.01
	says 0 "from $pid \\(me.last.letters\\) to handle 81" binderctl failures
}

# received PID: how many calls it has had.
received() {
	sed -n "s/^proc .* pid=$1 .* received=\\([0-9]*\\) .*/\\1/p" $LOGS/snapshot
}

# Everything but what time changes.
trouble() {
	grep -E '^(call|failure) ' $LOGS/snapshot $LOGS/failures | sed 's/age_ms=[0-9]*//'
}

# a_halted_service_is_named_and_not_called HOW
a_halted_service_is_named_and_not_called() {
	local server before

	serve app 2
	server=$!
	case $1 in
	by_binder)
		stage freeze $server
		start stage flood app $HANG 128 3
		# The server still runs, and reads the first.
		await grep ' count=3 .*reason=held_frozen' $LOGS/failures
		shows ' 2 oneway .* app$' waits
		;;
	by_cgroup)
		freeze_cgroup $server
		start stage flood app $HANG 128 3
		shows ' 3 oneway .* app$' waits
		;;
	esac
	before=$(trouble)
	says 0 ' oneway .* app$' binderctl waits
	says 0 '^node_name service=app interface= ' binderctl save -
	same "$before" "$(trouble)"
}

a_full_pool_gets_no_call() {
	local before

	serve db 1
	start binderctl call db $HANG
	shows ' 2 .* serving +db$' waits
	before=$(trouble)
	says 0 ' serving +db$' binderctl waits
	same "$before" "$(trouble)"
}

# a_halted_manager_is_not_asked COMMAND...: which takes its pid.
a_halted_manager_is_not_asked() {
	local before

	two_services_are_called phone
	names_both_services
	"$@" "$(binderctl ps -i 0.01 -d phone | awk '$NF == "manager" { print $1 + 0 }')"
	before=$(trouble)
	says 0 ' oneway +unfreed_buffer$' binderctl waits
	same "$before" "$(trouble)"
}

a_manager_that_hangs_costs_one_time_limit_and_no_other_names() {
	container camera north
	start env BINDER_DEVICE=/dev/vndbinder stage manage deaf
	await grep 'name=vndbinder .* manager=[1-9]' $LOGS/snapshot
	says 0 'the manager on vndbinder does not answer' binderctl ps -i 0.01 -t 2
	grep -q ' camera$' /tmp/said
	says 0 ' camera$' binderctl ps -i 0.01 -t 0
	same 1 "$(grep -c "^call .* to_pid=$! " $LOGS/snapshot)"
}

# hang_command_line PID: a FIFO that this shell keeps open stands in for memory that hangs.
hang_command_line() {
	[ -p /tmp/silent ] || mkfifo /tmp/silent
	exec 9<>/tmp/silent
	mount --bind /tmp/silent "/proc/$1/cmdline"
}

command_lines_that_hang_cost_only_their_own_container_its_names() {
	local name pid

	contain sticky '' "$(printf 'stage serve %s 1 &\n' a b c d e) wait"
	for name in a b c d e; do
		await binderctl check $name
	done
	for pid in $(pidof stage); do
		hang_command_line "$pid"
	done
	serve clock 1 $APP
	says 0 " $APP " binderctl top -n 2 -i 0.01
	same 1 "$(grep -c 'too many command lines hang' /tmp/said)"
}

a_command_line_that_hangs_is_read_only_once() {
	serve clock 1 $APP
	hang_command_line $!
	says 0 ' oid.calculator2 ' binderctl top -n 5 -i 0.01
	fails grep 'too many' /tmp/said
}

has_received_over() {
	[ "$(received "$1")" -gt "$2" ]
}

a_manager_that_fails_is_reported_once_and_asked_again() {
	local foreign

	start env BINDER_DEVICE=/dev/vndbinder stage manage foreign
	foreign=$!
	await grep 'name=vndbinder .* manager=[1-9]' $LOGS/snapshot
	start binderctl top -i 0.1 >/dev/null 2>/tmp/remarks
	await grep 'a call to the manager on vndbinder failed, so names may be missing' /tmp/remarks
	await has_received_over $foreign $(($(received $foreign) + 10))
	same 1 "$(wc -l </tmp/remarks)"
}

# A lookup that starts a lazy service has another code than one that does not.
no_lookup_starts_a_service() {
	local events=/sys/kernel/tracing

	serve clock 1
	binderctl check clock
	echo >$events/trace
	echo 1 >$events/events/binder/binder_transaction/enable
	binderctl ps -i 0.01
	echo 0 >$events/events/binder/binder_transaction/enable
	same '0x2 0x4' "$(sed -n 's/^ *binderctl.* reply=0 .* code=//p' $events/trace | sort -u | xargs)"
}

top_asks_only_when_a_service_is_new() {
	local before

	serve early 1
	start binderctl top -i 0.1 >/tmp/top
	await grep ' early$' /tmp/top
	before=$(received "$manager")
	await sh -c "[ \$(grep -c PID /tmp/top) -gt $(($(grep -c PID /tmp/top) + 3)) ]"
	same "$before" "$(received "$manager")"
	serve late 1
	await grep ' late$' /tmp/top
}

a_trace_follows_an_app_that_renames_itself() {
	serve clock 1
	start_trace --json
	start env NAME=zygote64-with-room-for-a-name stage rename clock $APP
	await grep -E "\"from_pid\":$!,.*zygote64-with-room-for-a-name" /tmp/traced
	touch /tmp/gate
	await grep -E "\"from_pid\":$!,.*\"$APP\"" /tmp/traced
}

# traces_call TEXT: a call to the service "camera" of the container "north" comes to show that.
traces_call() {
	binderctl -d north call camera $ANSWER
	grep -q "\"to_pid\":$(pidof camera),.*$1" /tmp/traced
}

a_trace_learns_of_a_new_container_and_of_its_restart() {
	local round

	start_trace --json
	for round in first second; do
		echo "the $round start"
		container camera north
		await traces_call '"to_container":"north"'
		await traces_call '"service":"camera"'
		kill -KILL "$init"
		await fails test -e "/proc/$init"
	done
}

mainline_has_the_names_but_no_interfaces() {
	local from="^[0-9]+/[0-9]+ \\($APP in phone\\) +[0-9]+/[0-9]+ \\(system_server in phone\\) "

	container camera north
	start binderctl -d north call camera $HANG
	two_services_are_called phone
	shows "$from.* 2 oneway +unfreed_buffer +alarm$" waits -d phone
	shows '\(camera in north\) .* serving +camera$' waits
	fails binderctl -d phone call power $ANSWER zeros 2000000
	says 0 'system_server in phone\) failed: .* The service is power\.$' binderctl failures -n 1
	binderctl save /out/saved
	stop_all
	says 0 "$from.* alarm$" binderctl waits -l /out/saved -d phone
}

start_manager
manager=$!
if [ "$DRIVER" = mainline ]; then
	check mainline_has_the_names_but_no_interfaces
	exit
fi
check a_reused_pid_does_not_lend_its_name_to_an_old_failure
check docker_gives_its_name
check podman_gives_its_name
check lxc_and_its_users_give_their_names
check nspawn_gives_its_name
check a_runtimes_damaged_file_leaves_the_host_name
check a_container_cannot_take_anothers_name
check a_shared_host_name_is_refused_with_the_choices
check every_command_takes_a_containers_name
check two_services_of_one_process_are_told_apart_live_and_saved
check a_failure_names_its_service
check json_gains_the_names_and_keeps_its_values
check a_nested_namespace_belongs_to_its_container
check a_hostile_container_stays_text_and_is_bounded
check a_halted_service_is_named_and_not_called by_binder
check a_halted_service_is_named_and_not_called by_cgroup
check a_full_pool_gets_no_call
check a_halted_manager_is_not_asked stop_process
check a_halted_manager_is_not_asked freeze_cgroup
check a_manager_that_hangs_costs_one_time_limit_and_no_other_names
check a_manager_that_fails_is_reported_once_and_asked_again
check command_lines_that_hang_cost_only_their_own_container_its_names
check a_command_line_that_hangs_is_read_only_once
check no_lookup_starts_a_service
check top_asks_only_when_a_service_is_new
check a_trace_follows_an_app_that_renames_itself
check a_trace_learns_of_a_new_container_and_of_its_restart
