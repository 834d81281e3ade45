// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"

static char **texts;
static size_t text_count;

char *text_adopt(char *allocated)
{
	texts = grow(texts, text_count, sizeof(*texts));
	texts[text_count++] = checked(allocated);
	return allocated;
}

const char *vtext(const char *format, va_list arguments)
{
	char *result;

	return text_adopt(vasprintf(&result, format, arguments) < 0 ? NULL : result);
}

const char *text(const char *format, ...)
{
	const char *result;
	va_list arguments;

	va_start(arguments, format);
	result = vtext(format, arguments);
	va_end(arguments);
	return result;
}

size_t text_mark(void)
{
	return text_count;
}

void text_release_to(size_t mark)
{
	while (text_count > mark)
		free(texts[--text_count]);
}

void text_release(void)
{
	text_release_to(0);
}
