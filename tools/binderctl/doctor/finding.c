// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "doctor/finding.h"

#define LEVEL_WIDTH	9
#define TEXT_COLUMN	20

static const char *const level_names[] = { "ok", "note", "problem" };
static bool found_problem;

static const char *fix_sentence(struct fix fix)
{
	if (!fix.words)
		return NULL;
	return fix.command ? text("%s: %s", fix.words, fix.command) : text("%s.", fix.words);
}

static void print_json(enum level level, const char *topic, const char *finding, struct fix fix)
{
	json_object(NULL);
	json_text("level", level_names[level]);
	json_text("topic", topic);
	json_text("finding", finding);
	json_text("fix", fix_sentence(fix));
	json_text("command", fix.command);
	json_end();
}

/* A command is never folded, so that it can be copied. */
static void print_text(enum level level, const char *topic, const char *finding, struct fix fix)
{
	static const enum colour colours[] = { GREEN, YELLOW, RED };

	printf("%s%-*s", padded(paint(colours[level], level_names[level]), LEVEL_WIDTH),
	       TEXT_COLUMN - LEVEL_WIDTH, topic);
	print_folded(TEXT_COLUMN, finding);
	if (!fix.words)
		return;
	printf("%*s", TEXT_COLUMN, "");
	print_folded(TEXT_COLUMN,
		     text("%s %s%c", paint(BOLD, "Fix:"), fix.words, fix.command ? ':' : '.'));
	if (fix.command)
		printf("%*s  %s\n", TEXT_COLUMN, "", fix.command);
}

void report(enum level level, const char *topic, struct fix fix, const char *format, ...)
{
	const char *finding;
	va_list arguments;

	va_start(arguments, format);
	finding = vtext(format, arguments);
	va_end(arguments);
	if (level == LEVEL_PROBLEM)
		found_problem = true;
	if (options.json)
		print_json(level, topic, finding, fix);
	else
		print_text(level, topic, finding, fix);
}

bool has_problems(void)
{
	return found_problem;
}

static bool needs_escape(unsigned char byte)
{
	return byte < ' ' || byte > '~' || byte == '\'' || byte == '\\';
}

const char *shell_word(const char *raw)
{
	char *escaped, *to;
	const char *word;

	if (*raw && is_plain(raw, "/,=+:@"))
		return raw;
	escaped = checked(calloc(strlen(raw) + 1, strlen("\\000")));
	to = escaped;
	for (const char *from = raw; *from; from++) {
		if (needs_escape(*from))
			to += sprintf(to, "\\%03o", (unsigned char)*from);
		else
			*to++ = *from;
	}
	word = strchr(escaped, '\\') ? text("$'%s'", escaped) : text("'%s'", escaped);
	free(escaped);
	return word;
}

const char *and_then(const char *first, const char *second)
{
	if (!first || !second)
		return first ?: second;
	return text("%s && %s", first, second);
}
