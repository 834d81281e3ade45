// SPDX-License-Identifier: MIT
/* The library's few messages. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "core/connection.h"
#include "core/limit.h"
#include "core/log.h"
#include "core/thread.h"

/* Other processes cause the lines, so after a burst they get only one in each interval. */
#define BURST		10
#define INTERVAL	(10000 * CB_MS)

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

/* The caller holds the lock. */
static bool may_log(struct cbinder *binder)
{
	int64_t now = cb_now();

	if (binder->log.paid_until < now)
		binder->log.paid_until = now;
	if (binder->log.paid_until - now > (BURST - 1) * INTERVAL)
		return false;
	binder->log.paid_until += INTERVAL;
	return true;
}

void cb_log(struct cbinder *binder, const char *format, ...)
{
	cbinder_log_fn *log = NULL;
	va_list arguments;
	char line[400];
	void *data;

	pthread_mutex_lock(&binder->lock);
	if (may_log(binder))
		log = binder->log.write ?: write_to_stderr;
	data = binder->log.data;
	pthread_mutex_unlock(&binder->lock);
	if (!log)
		return;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	cb_make_printable(line);
	cb_callback_begin();
	log(data, line);
	cb_callback_end();
}
