// SPDX-License-Identifier: MIT
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "aidl/scanner.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "parcel/unicode.h"

#define WORD_CHARACTERS	"abcdefghijklmnopqrstuvwxyz_ABCDEFGHIJKLMNOPQRSTUVWXYZ" DIGITS
#define HEX_DIGITS	DIGITS "abcdefABCDEF"
#define MAX_SHOWN	40
#define FNV_PRIME	0x100000001b3ULL

static bool is_one_of(char character, const char *set)
{
	return character && strchr(set, character);
}

void scan_fail(struct scanner *scanner, const char *format, ...)
{
	va_list arguments;

	if (scanner->error)
		return;
	va_start(arguments, format);
	scanner->error = vtext(format, arguments);
	va_end(arguments);
	scanner->at = "";
}

void scan_fail_expecting(struct scanner *scanner, const char *what)
{
	const char *end = scanner->at + strspn(scanner->at, WORD_CHARACTERS);
	int length;

	if (!*scanner->at) {
		scan_fail(scanner, "expected %s, but the text ends", what);
		return;
	}
	if (end == scanner->at)
		decode_utf8(&end);
	length = end - scanner->at < MAX_SHOWN ? end - scanner->at : MAX_SHOWN;
	scan_fail(scanner, "expected %s, not '%s'", what,
		  printable(text("%.*s", length, scanner->at)));
}

/* The lines after the last word do not count, so that an early end is told at that word. */
static void skip_blanks(struct scanner *scanner)
{
	const char *at = scanner->at, *end;

	for (;;) {
		at += strspn(at, SPACES);
		end = after(at, "/*") ? strstr(at + 2, "*/") : NULL;
		if (end)
			at = end + 2;
		else if (after(at, "//"))
			at = strchrnul(at, '\n');
		else
			break;
	}
	for (; *at && scanner->at < at; scanner->at++)
		scanner->line += *scanner->at == '\n';
	scanner->at = at;
	if (after(at, "/*"))
		scan_fail(scanner, "this comment has no end");
}

static void advance(struct scanner *scanner, size_t length)
{
	for (; length && !scanner->error; length--)
		scanner->digest = (scanner->digest ^ (uint8_t)*scanner->at++) * FNV_PRIME;
	skip_blanks(scanner);
}

void scan_start(struct scanner *scanner, const char *source, struct arena *arena)
{
	*scanner = (struct scanner) { .at = source, .arena = arena, .line = 1 };
	skip_blanks(scanner);
}

bool scan_sees(const struct scanner *scanner, const char *token)
{
	const char *rest = *scanner->at == *token ? after(scanner->at, token) : NULL;

	if (!rest)
		return false;
	return !is_one_of(*token, WORD_CHARACTERS) || !is_one_of(*rest, WORD_CHARACTERS ".");
}

bool scan_accept(struct scanner *scanner, const char *token)
{
	if (!scan_sees(scanner, token))
		return false;
	advance(scanner, strlen(token));
	return true;
}

void scan_expect(struct scanner *scanner, const char *token)
{
	if (!scan_accept(scanner, token))
		scan_fail_expecting(scanner, text("'%s'", token));
}

bool scan_has_more(struct scanner *scanner, const char *closer)
{
	if (*scanner->at && !scan_sees(scanner, closer))
		return true;
	scan_expect(scanner, closer);
	return false;
}

void scan_comma(struct scanner *scanner, const char *closer)
{
	if (!scan_accept(scanner, ",") && !scan_sees(scanner, closer))
		scan_fail_expecting(scanner, text("',' or '%s'", closer));
}

void scan_enter(struct scanner *scanner)
{
	if (++scanner->depth > AIDL_MAX_DEPTH)
		scan_fail(scanner, "this nests more than %d deep", AIDL_MAX_DEPTH);
}

void scan_leave(struct scanner *scanner)
{
	scanner->depth--;
}

static const char *take_name(struct scanner *scanner, const char *what, bool qualified)
{
	char name[AIDL_MAX_NAME + 2], *to = name;

	do {
		size_t length = strspn(scanner->at, WORD_CHARACTERS);

		if (!length || is_one_of(*scanner->at, DIGITS))
			scan_fail_expecting(scanner, what);
		else if (to - name + length > AIDL_MAX_NAME)
			scan_fail(scanner, "this name has more than %d characters", AIDL_MAX_NAME);
		if (scanner->error)
			return "";
		to = mempcpy(to, scanner->at, length);
		*to++ = '.';
		advance(scanner, length);
	} while (qualified && scan_accept(scanner, "."));
	to[-1] = '\0';
	return arena_copy(scanner->arena, name);
}

const char *scan_identifier(struct scanner *scanner, const char *what)
{
	return take_name(scanner, what, false);
}

const char *scan_name(struct scanner *scanner, const char *what)
{
	return take_name(scanner, what, true);
}

/* Hexadecimal and binary numbers give bits, so 0xffffffff is the int -1. */
static bool to_integer(const char *word, bool wide, struct aidl_scalar *scalar)
{
	int base = !strncasecmp(word, "0x", 2) ? 16 : !strncasecmp(word, "0b", 2) ? 2 : 10;
	const char *digits = base == 10 ? word : word + 2;
	uint64_t bits;
	char *suffix;

	errno = 0;
	bits = strtoull(digits, &suffix, base);
	if (errno || suffix == digits)
		return false;
	if (!strcmp(suffix, "u8")) {
		scalar->integer = (int8_t)bits;
		return bits <= UINT8_MAX;
	}
	scalar->wide = wide || *suffix || bits > (base == 10 ? INT32_MAX : UINT32_MAX);
	scalar->integer = scalar->wide ? (int64_t)bits : (int32_t)bits;
	return !*suffix || !strcasecmp(suffix, "l");
}

static bool to_real(const char *word, struct aidl_scalar *scalar)
{
	char *suffix;

	*scalar = (struct aidl_scalar) { SCALAR_REAL, .real = strtod(word, &suffix) };
	return isfinite(scalar->real) && (!*suffix || !strcasecmp(suffix, "f"));
}

static void take_number(struct scanner *scanner, struct aidl_scalar *scalar)
{
	const char *at = scanner->at, *word;
	size_t length = strspn(at, WORD_CHARACTERS ".");
	bool hex = !strncasecmp(at, "0x", 2);

	if (!hex && is_one_of(at[length - 1], "eE") && is_one_of(at[length], "+-"))
		length += 1 + strspn(at + length + 1, WORD_CHARACTERS);
	word = replaced(text_adopt(strndup(at, length)), "_", "");
	if (!(!hex && strpbrk(word, ".eEfF") ? to_real(word, scalar) :
					       to_integer(word, scanner->wide, scalar)))
		scan_fail(scanner, "'%.*s' is no number, or too large", MAX_SHOWN, word);
	advance(scanner, length);
}

/* The byte for the escape that follows a backslash, which this passes; or -1. */
static int unescape(const char **from)
{
	static const char letters[] = "\\\"'bfnrt0", bytes[] = "\\\"'\b\f\n\r\t\0";
	const char *at = *from;

	if (*at == 'x' && is_one_of(at[1], HEX_DIGITS) && is_one_of(at[2], HEX_DIGITS)) {
		*from += 3;
		return strtol((char[]) { at[1], at[2], '\0' }, NULL, 16);
	}
	if (!is_one_of(*at, letters))
		return -1;
	*from += 1;
	return bytes[strchr(letters, *at) - letters];
}

/* What stands between the quotes that come next, and its @size. */
static const char *take_quoted(struct scanner *scanner, size_t *size)
{
	const char *from = scanner->at + 1, *end = from;
	char *result;

	for (; *end != *scanner->at; end += *end == '\\' && end[1] ? 2 : 1) {
		if (!*end || *end == '\n') {
			scan_fail(scanner, "this quotation has no end");
			return "";
		}
	}
	result = arena_take(scanner->arena, end - from + 1);
	while (from < end) {
		int byte = (uint8_t)*from++;

		if (byte == '\\')
			byte = unescape(&from);
		if (byte < 0)
			scan_fail(scanner, "a backslash here begins no known escape");
		result[(*size)++] = byte;
	}
	advance(scanner, scanner->error ? 0 : end + 1 - scanner->at);
	return result;
}

static void take_string(struct scanner *scanner, struct aidl_scalar *scalar)
{
	size_t size = 0;

	*scalar = (struct aidl_scalar) { SCALAR_TEXT, .text = take_quoted(scanner, &size) };
	if (strlen(scalar->text) != size)
		scan_fail(scanner, "a string cannot hold a NUL");
}

static void take_character(struct scanner *scanner, struct aidl_scalar *scalar)
{
	size_t size = 0;
	const char *start = take_quoted(scanner, &size), *end = start;

	scalar->integer = decode_utf8(&end);
	if (end != start + size || scalar->integer < 0)
		scan_fail(scanner, "single quotes must hold one character");
}

bool scan_literal(struct scanner *scanner, struct aidl_scalar *scalar)
{
	const char *at = scanner->at;

	*scalar = (struct aidl_scalar) { SCALAR_INTEGER };
	if (scan_accept(scanner, "true") || scan_accept(scanner, "false"))
		*scalar = (struct aidl_scalar) { SCALAR_BOOLEAN, .integer = *at == 't' };
	else if (is_one_of(at[*at == '.'], DIGITS))
		take_number(scanner, scalar);
	else if (*at == '"')
		take_string(scanner, scalar);
	else if (*at == '\'')
		take_character(scanner, scalar);
	else
		return false;
	return true;
}
