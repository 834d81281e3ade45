// SPDX-License-Identifier: MIT
/* The library's few messages. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/background.h"
#include "core/inbox.h"
#include "core/limit.h"
#include "core/log.h"
#include "core/thread.h"

/* Other processes cause the lines, so after a burst they get only one in each interval. */
#define BURST		10
#define INTERVAL	(10000 * CB_MS)

struct line {
	struct cb_task task;
	struct cbinder *binder;
	char text[400];
};

void cb_make_printable(char *text)
{
	for (; *text; text++) {
		if ((unsigned char)*text < ' ' || (unsigned char)*text > '~')
			*text = '?';
	}
}

static void write_to_stderr(void *data, const char *line)
{
	sigset_t before;

	cb_sigpipe_block(&before);
	fprintf(stderr, "%s: %s\n", program_invocation_short_name, line);
	cb_sigpipe_discard(&before);
}

void cbinder_set_log(struct cbinder *binder, cbinder_log_fn *log, void *data)
{
	pthread_mutex_lock(&binder->lock);
	binder->log.write = log;
	binder->log.data = data;
	pthread_mutex_unlock(&binder->lock);
}

static bool may_log(struct cbinder *binder)
{
	int64_t now = cb_now();
	bool may;

	pthread_mutex_lock(&binder->lock);
	if (binder->log.paid_until < now)
		binder->log.paid_until = now;
	may = binder->log.paid_until - now <= (BURST - 1) * INTERVAL;
	if (may)
		binder->log.paid_until += INTERVAL;
	pthread_mutex_unlock(&binder->lock);
	return may;
}

static void write_line(const struct line *line)
{
	struct cbinder *binder = line->binder;
	cbinder_log_fn *log;
	void *data;

	pthread_mutex_lock(&binder->lock);
	log = binder->log.write ?: write_to_stderr;
	data = binder->log.data;
	pthread_mutex_unlock(&binder->lock);
	cb_callback_begin();
	log(data, line->text);
	cb_callback_end();
}

static void write_posted_line(struct cb_task *task)
{
	struct line *line = container_of(task, struct line, task);

	write_line(line);
	free(line);
}

/* Without memory the line is dropped, as one that comes too soon is. */
static void post_line(const struct line *line)
{
	struct line *copy = malloc(sizeof(*copy));

	if (!copy)
		return;
	*copy = *line;
	copy->task.run = write_posted_line;
	cb_inbox_post(copy->binder, &copy->task);
}

void cb_log(struct cbinder *binder, const char *format, ...)
{
	struct line line = { .binder = binder };
	va_list arguments;

	if (!may_log(binder))
		return;
	va_start(arguments, format);
	vsnprintf(line.text, sizeof(line.text), format, arguments);
	va_end(arguments);
	cb_make_printable(line.text);
	if (cb_in_background && binder->has_event_loop)
		post_line(&line);
	else
		write_line(&line);
}
