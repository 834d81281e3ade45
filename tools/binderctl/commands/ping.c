// SPDX-License-Identifier: MIT
/* binderctl ping: whether a service answers, and how fast. */
#include <stddef.h>
#include <stdio.h>

#include <cbinder.h>

#include "base/clock.h"
#include "base/describe.h"
#include "base/json.h"
#include "base/options.h"
#include "base/status.h"
#include "base/terminal.h"
#include "cli/command.h"
#include "services/question.h"

static int ask_for_ping(struct question *question)
{
	long long start = now_us();
	int error = cbinder_ping(question->service);

	question->microseconds = now_us() - start;
	return error;
}

static enum status run_ping(char **arguments)
{
	struct question question = { ask_for_ping, arguments[0], find_service(arguments[0]) };

	ask_service(&question, NULL);
	if (options.json) {
		json_object(NULL);
		json_text("name", question.name);
		json_number("latency_us", question.microseconds);
		json_end();
	} else {
		printf("%s: answered in %s\n", printable(question.name),
		       duration_text(question.microseconds));
	}
	return STATUS_OK;
}

const struct command ping_command = {
	.name = "ping",
	.synopsis = "NAME",
	.summary = "Say whether it answers, and how fast.",
	.letters = "djt",
	.least = 1,
	.most = 1,
	.run = run_ping,
};
