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

const char *text(const char *format, ...)
{
	va_list arguments;
	char *result;

	va_start(arguments, format);
	if (vasprintf(&result, format, arguments) < 0)
		result = NULL;
	va_end(arguments);
	return text_adopt(result);
}

void text_release(void)
{
	while (text_count)
		free(texts[--text_count]);
}
