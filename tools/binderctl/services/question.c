// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <string.h>

#include <cbinder.h>

#include "base/options.h"
#include "base/parallel.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "common/advice.h"
#include "services/question.h"
#include "source/device_choice.h"

static struct cbinder *binder;

static const char *device_text(void)
{
	return printable(options.device ?: cbinder_default_device());
}

struct cbinder *open_device(void)
{
	int error = binder ? 0 : cbinder_open(chosen_path(), &binder);

	if (error)
		errx(STATUS_UNREACHABLE, "cannot open %s: %s\n%s", device_text(),
		     cbinder_strerror(error), open_advice(error));
	return binder;
}

struct cbinder_failure failure_of(int error)
{
	struct cbinder_failure last = cbinder_last_failure();

	if (last.error == error)
		return last;
	return (struct cbinder_failure) {
		.error = error,
		.origin = error ? CBINDER_FROM_LIBRARY : CBINDER_FROM_NOWHERE,
		.text = cbinder_strerror(error),
	};
}

const char *failure_text(const char *name, const struct cbinder_failure *failure)
{
	switch (failure->origin) {
	case CBINDER_FROM_STATUS:
		return text("%s answered with status %d in place of a reply: %s", printable(name),
			    failure->status, failure->text);
	case CBINDER_FROM_DRIVER:
		return text("the driver failed the call to %s: %s\n%s", printable(name),
			    failure->text, "'binderctl failures' has the details.");
	default:
		return text("%s: %s", printable(name), failure->text);
	}
}

static void put_question(void *item)
{
	struct question *question = item;

	question->failure = failure_of(question->ask(question));
}

void ask_together(struct question *questions, size_t count, bool *answered)
{
	run_together(put_question, questions, count, sizeof(*questions), answered);
}

static bool is_answered(struct question *question)
{
	bool answered;

	ask_together(question, 1, &answered);
	return answered;
}

/* A container's manager is for its own init to start. */
static const char *manager_advice(void)
{
	if (options.device && !strchr(options.device, '/'))
		return "'binderctl device list' shows which devices have one.";
	return text("Start one with 'binder-servicemanager %s'.", device_text());
}

static void ask_manager(struct question *question)
{
	const struct cbinder_failure *failure = &question->failure;

	if (!is_answered(question))
		errx(STATUS_UNREACHABLE, "the service manager on %s does not answer\n%s",
		     device_text(), "'binderctl waits' shows what it is doing.");
	if (failure->error == -ECONNREFUSED)
		errx(STATUS_UNREACHABLE, "no service manager is running on %s\n%s", device_text(),
		     manager_advice());
	if (failure->error)
		errx(failure->error == -EMEDIUMTYPE ? STATUS_UNREACHABLE : STATUS_FAILED,
		     "cannot ask the service manager on %s: %s", device_text(), failure->text);
}

static int ask_for_names(struct question *question)
{
	return cbinder_service_list(binder, &question->names);
}

char **list_names(void)
{
	struct question question = { ask_for_names };

	ask_manager(&question);
	return question.names;
}

static int ask_for_service(struct question *question)
{
	int error = cbinder_service_check(binder, question->name, &question->service);

	return error == -ENOENT ? 0 : error;
}

struct cbinder_object *look_up(const char *name)
{
	struct question question = { ask_for_service, name };

	ask_manager(&question);
	return question.service;
}

struct cbinder_object *find_service(const char *name)
{
	struct cbinder_object *service;

	open_device();
	service = look_up(name);
	if (!service)
		errx(STATUS_FAILED, "no service is called '%s'; 'binderctl list' shows them",
		     printable(name));
	return service;
}

void ask_service(struct question *question, const char *advice)
{
	const char *more = advice ? text("\n%s", advice) : "";

	if (!is_answered(question))
		errx(STATUS_FAILED, "%s does not answer; 'binderctl waits' may say why%s",
		     printable(question->name), more);
	if (question->failure.error)
		errx(STATUS_FAILED, "%s%s", failure_text(question->name, &question->failure), more);
}

int ask_for_interface(struct question *question)
{
	return cbinder_interface(question->service, &question->interface);
}
