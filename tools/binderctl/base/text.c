// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

#include "output.h"
#include "unicode.h"

#define MAX_COLUMNS	16
#define MIN_FOLD	30
#define ESCAPE		0x1b

static char **texts;
static size_t text_count;

void *checked(void *allocation)
{
	if (!allocation)
		errx(1, "out of memory");
	return allocation;
}

void *grow(void *array, size_t count, size_t size)
{
	if (!(count & (count - 1)))
		array = checked(reallocarray(array, count ? 2 * count : 1, size));
	memset((char *)array + count * size, 0, size);
	return array;
}

static char *keep(char *allocated)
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
	return keep(result);
}

void text_release(void)
{
	while (text_count)
		free(texts[--text_count]);
}

/* The bytes of the character at @at and its @width, or 0 if it would not show. */
static size_t visible_character(const char *at, int *width)
{
	mbstate_t state = { 0 };
	wchar_t character;
	ssize_t size = mbrtowc(&character, at, strnlen(at, MB_CUR_MAX), &state);

	*width = size > 0 ? wcwidth(character) : 0;
	return *width > 0 ? size : 0;
}

/* Each of @reserved is escaped although it would show. */
static const char *escaped(const char *raw, const char *reserved)
{
	char *result = keep(malloc(4 * strlen(raw) + 1)), *to = result;
	int width;

	while (*raw) {
		size_t size = strchr(reserved, *raw) ? 0 : visible_character(raw, &width);

		if (size)
			to = mempcpy(to, raw, size);
		else
			to += sprintf(to, "\\x%02x", (unsigned char)*raw);
		raw += size ?: 1;
	}
	*to = '\0';
	return result;
}

const char *printable(const char *raw)
{
	return escaped(raw, "\\");
}

const char *quoted(const char *raw)
{
	return text("\"%s\"", escaped(raw, "\\\""));
}

const char *hex_text(const void *bytes, size_t size)
{
	char *hex = keep(calloc(size + 1, 2));

	for (size_t i = 0; i < size; i++)
		sprintf(hex + 2 * i, "%02x", ((const uint8_t *)bytes)[i]);
	return hex;
}

/* One decimal below ten, unless it is zero. */
static const char *scaled(double value, const char *unit)
{
	long long tenths = value * 10 + 0.5;

	if (tenths < 100 && tenths % 10)
		return text("%.1f %s", tenths / 10.0, unit);
	return text("%.0f %s", value, unit);
}

const char *size_text(long long bytes)
{
	if (bytes < 1 << 10)
		return text("%lld B", bytes);
	if (bytes < 1 << 20)
		return scaled(bytes / 1024.0, "KiB");
	return scaled(bytes / 1048576.0, "MiB");
}

const char *duration_text(long long microseconds)
{
	double seconds = microseconds / 1e6;

	if (microseconds && microseconds < 1000)
		return text("%lld us", microseconds);
	if (seconds < 1)
		return scaled(seconds * 1000, "ms");
	if (seconds < 120)
		return scaled(seconds, "s");
	return seconds < 7200 ? scaled(seconds / 60, "min") : scaled(seconds / 3600, "h");
}

const char *age_text(long long milliseconds)
{
	return milliseconds < 0 ? "?" : duration_text(1000 * milliseconds);
}

const char *joined(const char *const *parts, size_t count, const char *separator)
{
	size_t size = 1;
	char *result, *to;

	for (size_t i = 0; i < count; i++)
		size += strlen(parts[i]) + strlen(separator);
	result = keep(calloc(1, size));
	to = result;
	for (size_t i = 0; i < count; i++)
		to = stpcpy(stpcpy(to, i ? separator : ""), parts[i]);
	return result;
}

const char *plural(long long count, const char *noun)
{
	return text("%lld %s%s", count, noun, count == 1 ? "" : "s");
}

const char *code_text(long long code)
{
	const char letters[] = { code >> 24, code >> 16, code >> 8, code, '\0' };

	if (letters[0] == '_' && strspn(letters + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == 3)
		return text("%s", letters);
	return text("%lld", code);
}

const char *process_text(long long pid, const char *name)
{
	if (!pid)
		return "a process out of sight";
	return name && *name ? text("%lld (%s)", pid, printable(name)) : text("%lld", pid);
}

const char *paint(enum colour colour, const char *plain)
{
	const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");

	if (!isatty(STDOUT_FILENO) || (refusal && *refusal) || !strcmp(terminal ?: "", "dumb"))
		return plain;
	return text("%c[%dm%s%c[0m", ESCAPE, colour, plain, ESCAPE);
}

/* Any escape sequence in a cell is paint()'s. */
static int cell_width(const char *cell)
{
	int total = 0, width;

	while (*cell) {
		if (*cell >= ' ' && *cell <= '~') {
			cell++;
			total++;
			continue;
		}
		if (*cell == ESCAPE) {
			cell = strchr(cell, 'm') + 1;
			continue;
		}
		cell += visible_character(cell, &width) ?: 1;
		total += width;
	}
	return total;
}

const char *padded(const char *cell, int width)
{
	int missing = width - cell_width(cell);

	return text("%s%*s", cell, missing > 1 ? missing : 1, "");
}

void print_folded(int column, const char *words)
{
	struct winsize window = { 0 };
	int at = column;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) || window.ws_col < column + MIN_FOLD) {
		puts(words);
		return;
	}
	for (bool first = true; *words; first = false) {
		const char *word = text("%.*s", (int)strcspn(words, " "), words);
		int width = cell_width(word);

		if (!first && at + 1 + width > window.ws_col)
			at = printf("\n%*s", column, "") - 1;
		else if (!first)
			at += printf(" ");
		fputs(word, stdout);
		at += width;
		words += strlen(word);
		words += *words == ' ';
	}
	putchar('\n');
}

void table_row(struct table *table, ...)
{
	size_t columns = strlen(table->alignment);
	bool heading = !table->count;
	va_list cells;

	va_start(cells, table);
	for (size_t i = 0; i < columns; i++) {
		const char *cell = va_arg(cells, const char *);

		table->cells = grow(table->cells, table->count, sizeof(*table->cells));
		table->cells[table->count++] = heading ? paint(BOLD, cell) : cell;
	}
	va_end(cells);
}

static void print_row(const char *alignment, const char *const *cells, const int *widths)
{
	int gap = 0;

	for (size_t i = 0; alignment[i]; i++) {
		int padding = widths[i] - cell_width(cells[i]);

		gap += alignment[i] == 'r' ? padding : 0;
		if (*cells[i]) {
			printf("%*s%s", gap, "", cells[i]);
			gap = 0;
		}
		gap += 2 + (alignment[i] == 'l' ? padding : 0);
	}
	putchar('\n');
}

void table_print(struct table *table, size_t max_rows)
{
	size_t columns = strlen(table->alignment);
	int widths[MAX_COLUMNS] = { 0 };

	for (size_t i = 0; i < table->count; i++) {
		int width = cell_width(table->cells[i]);

		if (width > widths[i % columns])
			widths[i % columns] = width;
	}
	for (size_t row = 0; row < table->count / columns && row < max_rows; row++)
		print_row(table->alignment, table->cells + row * columns, widths);
	free(table->cells);
	table->cells = NULL;
	table->count = 0;
}

static char json_closers[8];
static size_t json_depth;
static bool json_needs_comma;

/* All ASCII, so that no name reaches a terminal. A stray byte becomes U+FFFD. */
static void json_string(const char *raw)
{
	putchar('"');
	while (*raw) {
		int32_t point = decode_utf8(&raw);

		if (point == '"' || point == '\\')
			printf("\\%c", point);
		else if (point >= ' ' && point <= '~')
			putchar(point);
		else if (point < PLANE_1)
			printf("\\u%04x", point < 0 ? 0xfffd : point);
		else
			printf("\\u%04x\\u%04x", HIGH_SURROGATE + ((point - PLANE_1) >> 10),
			       LOW_SURROGATE + (point & 0x3ff));
	}
	putchar('"');
}

static void json_key(const char *key)
{
	if (json_needs_comma)
		putchar(',');
	json_needs_comma = true;
	if (key) {
		json_string(key);
		putchar(':');
	}
}

static void json_begin(const char *key, char opener, char closer)
{
	json_key(key);
	putchar(opener);
	json_closers[json_depth++] = closer;
	json_needs_comma = false;
}

void json_object(const char *key)
{
	json_begin(key, '{', '}');
}

void json_array(const char *key)
{
	json_begin(key, '[', ']');
}

void json_end(void)
{
	putchar(json_closers[--json_depth]);
	json_needs_comma = json_depth;
	if (!json_depth)
		putchar('\n');
}

void json_text(const char *key, const char *raw)
{
	json_key(key);
	if (raw)
		json_string(raw);
	else
		fputs("null", stdout);
}

void json_number(const char *key, long long value)
{
	json_key(key);
	printf("%lld", value);
}

void json_literal(const char *key, const char *json)
{
	json_key(key);
	fputs(json, stdout);
}

void json_bool(const char *key, bool value)
{
	json_literal(key, value ? "true" : "false");
}
