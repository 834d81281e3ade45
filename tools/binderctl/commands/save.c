// SPDX-License-Identifier: MIT
/* binderctl save: one file for a bug report, which --logs reads. */
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/records.h"
#include "base/status.h"
#include "base/terminal.h"
#include "cli/command.h"
#include "doctor/doctor.h"
#include "formats/mainline.h"
#include "formats/own_format.h"
#include "pasted/input.h"
#include "services/service_names.h"
#include "source/process_names.h"
#include "source/source.h"
#include "state/state.h"

#define HEX_DIGITS	"0123456789abcdef"
#define ADDRESS_DIGITS	16

struct capture {
	struct state state;
	struct input snapshot, failures;
	size_t snapshot_records, failure_records;
};

static void print_field(const char *key, const char *value)
{
	printf(" %s=", key);
	for (const unsigned char *c = (const unsigned char *)value; *c; c++) {
		if (*c <= ' ' || *c > '~' || *c == '\\' || *c == '"')
			printf("\\x%02x", *c);
		else
			putchar(*c);
	}
}

/* A bug report is public, and an address would help an attack on its process. */
static void hide_after(char *contents, const char *mark, size_t least_digits)
{
	for (char *at = contents; (at = strstr(at, mark));) {
		size_t digits;

		at += strlen(mark);
		digits = strspn(at, HEX_DIGITS);
		if (digits >= least_digits)
			memset(at, '0', digits);
	}
}

/* Returns how many records it has. */
static size_t capture_part(struct state *state, struct input *input, enum part part)
{
	static const char *const mainline_marks[] = { " u", " c", ": ", " d ", " data " };
	size_t before = state->record_count;

	state->mainline = !read_state_file(input, part);
	if (!state->mainline) {
		hide_after(input->text, " ptr=0x", 1);
		hide_after(input->text, " cookie=0x", 1);
		parse_part(state, input, part);
	} else if (part == PART_SNAPSHOT) {
		for (size_t i = 0; i < ARRAY_SIZE(mainline_marks); i++)
			hide_after(input->text, mainline_marks[i], ADDRESS_DIGITS);
		parse_mainline_state(state, input);
	} else {
		parse_mainline_log(state, input);
	}
	return state->record_count - before;
}

/*
 * Returns how many records it printed. Our snapshot has names and who is stopped, so there a
 * process needs a record only if its cgroup is frozen.
 */
static size_t print_process(const struct state *state, struct name_set *pids, long long pid)
{
	struct process process;

	if (!is_new_number(pids, pid))
		return 0;
	process = describe_process(state, pid);
	if (state->mainline ? !*process.comm : !process.cgroup_frozen)
		return 0;
	printf("process pid=%lld", pid);
	print_field("comm", process.comm);
	printf(" stopped=%lld cgroup_frozen=%lld\n", process.stopped, process.cgroup_frozen);
	return 1;
}

static void print_head(const struct state *state)
{
	const struct failure *failure;
	struct name_set pids = { 0 };
	const struct proc *proc;
	time_t now = time(NULL);
	struct utsname system;
	size_t records = 0;
	char date[32];

	uname(&system);
	strftime(date, sizeof(date), "%FT%TZ", gmtime(&now));
	printf("Saved by binderctl " VERSION " on Linux %s (%s) at %s.\n",
	       printable(system.release), system.machine, date);
	printf("%s version=1 end=1 names=1\n", part_name(PART_SAVED));

	for_each_record(proc, &state->procs)
		records += print_process(state, &pids, proc->pid);
	for_each_record(failure, &state->failures) {
		records += print_process(state, &pids, failure->from_pid);
		records += print_process(state, &pids, failure->to_pid);
	}
	printf("end records=%zu\n", records);
	name_set_free(&pids);
}

/* The driver's text between a first and a last line of our own, which counts the records. */
static void print_part(const struct input *input, enum part part, size_t records)
{
	const char *body = strchrnul(input->text, '\n'), *end = input_end(input);

	if (end - body >= 4 && !strncmp(end - 4, "\nend", 4))
		end -= 4;
	printf("%s version=1 end=1%.*s\nend records=%zu\n", part_name(part), (int)(end - body),
	       body, records);
}

static void print_capture(const struct capture *capture)
{
	if (capture->state.mainline) {
		fputs(capture->snapshot.text, stdout);
		if (capture->failures.text)
			printf(MAINLINE_LOG_TITLE "\n%s", capture->failures.text);
		puts("end");
		return;
	}
	print_part(&capture->snapshot, PART_SNAPSHOT, capture->snapshot_records);
	print_part(&capture->failures, PART_FAILURES, capture->failure_records);
}

/* They have a part of their own, since older readers count the records of the others. */
static void print_names(const struct state *state)
{
	const struct process_name *process;
	const struct node_name *node;

	printf("%s version=1 end=1\n", part_name(PART_NAMES));
	for_each_record(process, &state->process_names) {
		fputs("process_name", stdout);
		print_field("name", process->name);
		print_field("comm", process->comm);
		print_field("container", process->container);
		printf(" inner_pid=%lld age_ms=%lld pid=%lld\n", process->inner_pid,
		       process->age_ms, process->pid);
	}
	for_each_record(node, &state->node_names) {
		fputs("node_name", stdout);
		print_field("service", node->service);
		print_field("interface", node->interface);
		printf(" node=%lld\n", node->node);
	}
	printf("end records=%zu\n", state->process_names.count + state->node_names.count);
}

/* The state of a trouble that has passed cannot be had again, so no file is replaced. */
static void print_to(const char *path)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

	if (fd < 0 || dup2(fd, STDOUT_FILENO) < 0)
		err(STATUS_FAILED, "cannot create %s", printable(path));
	close(fd);
}

static enum status run_save(char **arguments)
{
	struct capture capture = { .state.live = true };
	bool has_state = state_available();

	if (has_state)
		capture.snapshot_records = capture_part(&capture.state, &capture.snapshot,
							PART_SNAPSHOT);
	if (has_state_file(PART_FAILURES))
		capture.failure_records = capture_part(&capture.state, &capture.failures,
						       PART_FAILURES);
	if (strcmp(arguments[0], "-"))
		print_to(arguments[0]);
	print_head(&capture.state);
	if (has_state)
		print_capture(&capture);

	/* The names and the doctor come last, because their calls would show in the state. */
	state_link(&capture.state);
	name_processes(&capture.state);
	name_services_once(&capture.state, IN_EVERYTHING);
	print_names(&capture.state);
	puts(APPENDIX " version=1");
	examine_machine();

	input_free(&capture.snapshot);
	input_free(&capture.failures);
	state_free(&capture.state);
	if (has_state)
		return STATUS_OK;
	warnx("the driver's state is out of reach, so only the findings of doctor are saved%s",
	      geteuid() ? "\nRun this as root." : "");
	return STATUS_UNREACHABLE;
}

const struct command save_command = {
	.name = "save",
	.synopsis = "FILE",
	.summary = "Write the state to a new file, for a bug report.",
	.letters = "t",
	.least = 1,
	.most = 1,
	.run = run_save,
};
