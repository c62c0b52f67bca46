#include "io/text.h"

#include <iconv.h>
#include <stdarg.h>
#include <stdlib.h>
#include <strings.h>

/* Returns the length of the UTF-8 character that a byte starts, or 0 for a continuation byte. */
static size_t utf8_length(uint8_t first)
{
	if (first < 0x80)
		return 1;
	if (first < 0xc0)
		return 0;
	if (first < 0xe0)
		return 2;
	return first < 0xf0 ? 3 : 4;
}

size_t utf8_next(const char *text, uint32_t *code)
{
	static const uint32_t smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const uint8_t *bytes = (const uint8_t *)text;
	const size_t length = utf8_length(bytes[0]);

	*code = length > 1 ? bytes[0] & (0xffU >> length) : bytes[0];
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3f);
	}
	if (*code < smallest[length] || *code > 0x10ffff || (*code >= 0xd800 && *code < 0xe000))
		return 0;
	return length;
}

char *text_to_utf8(const char *text)
{
	char *result = calloc(2 * strlen(text) + 1, 1), *to = result;

	if (!result)
		return NULL;
	while (*text) {
		uint32_t code;
		const size_t length = utf8_next(text, &code);

		if (length == 0) {
			*to++ = (char)(0xc0 | (uint8_t)*text >> 6);
			*to++ = (char)(0x80 | (*text++ & 0x3f));
		}
		for (size_t i = 0; i < length; i++)
			*to++ = *text++;
	}
	return result;
}

/*
 * Returns the name of a file's UTF-16 or UTF-32 encoding, or NULL. Without a byte-order mark, the
 * zero bytes of a first ASCII character reveal the encoding.
 */
static const char *wide_encoding(const uint8_t *b, size_t size)
{
	if (size >= 4 && (load32(b) == 0xfeff || (b[0] && load32(b) < 0x80)))
		return "UTF-32LE";
	if (size >= 4 && load16(b) == 0 && (load16(b + 2) == 0xfffe || (!b[2] && b[3])))
		return "UTF-32BE";
	if (size >= 2 && (load16(b) == 0xfeff || (b[0] && !b[1])))
		return "UTF-16LE";
	if (size >= 2 && (load16(b) == 0xfffe || (!b[0] && b[1])))
		return "UTF-16BE";
	return NULL;
}

/* Converts `*text` from a wide encoding to UTF-8, replacing the buffer and updating `*size`. */
static bool convert_to_utf8(char **text, size_t *size, const char *encoding, struct error *error)
{
	size_t in_left = *size, out_left = 2 * *size;
	char *narrowed = malloc(out_left + 1), *in = *text, *out = narrowed;

	if (!narrowed)
		return fail_memory(error);

	iconv_t converter = iconv_open("UTF-8", encoding);
	bool ok = false;

	if ((intptr_t)converter != -1) {
		ok = iconv(converter, &in, &in_left, &out, &out_left) != (size_t)-1;
		iconv_close(converter);
	}
	if (!ok)
		fail_with(error, "it starts like %s, but cannot be read as that from byte %zu",
			  encoding, *size - in_left);
	free(*text);
	*text = narrowed;
	*size = (size_t)(out - narrowed);
	return ok;
}

static void normalise_line_ends(char *text)
{
	const char *from = text;

	while (strncmp(from, "\xef\xbb\xbf", 3) == 0)
		from += 3;
	for (; *from; from++) {
		if (from[0] != '\r' || from[1] != '\n')
			*text++ = (char)(*from == '\r' ? '\n' : *from);
	}
	*text = '\0';
}

char *text_decode(const uint8_t *bytes, size_t size, struct error *error)
{
	const char *encoding = wide_encoding(bytes, size);
	char *copy = malloc(size + 1), *text = NULL;

	if (!copy) {
		fail_memory(error);
		return NULL;
	}
	memcpy(copy, bytes, size);
	if (encoding && !convert_to_utf8(&copy, &size, encoding, error))
		goto done;
	while (size > 0 && copy[size - 1] == '\0')
		size--;
	copy[size] = '\0';
	if (strlen(copy) != size) {
		fail_with(error, "it is not text: byte %zu is zero", strlen(copy));
		goto done;
	}
	text = text_to_utf8(copy);
	if (text)
		normalise_line_ends(text);
	else
		fail_memory(error);
done:
	free(copy);
	return text;
}

/*
 * Returns true for control characters, bidirectional overrides and the two code points that XML
 * forbids.
 */
static bool is_unsafe(uint32_t code)
{
	return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
	       (code >= 0x2066 && code <= 0x2069) || code == 0xfffe || code == 0xffff;
}

void text_write_safely(FILE *file, const char *text)
{
	while (*text) {
		uint32_t code;
		const size_t length = utf8_next(text, &code);

		if (length == 0 || (is_unsafe(code) && length == 1))
			fprintf(file, "\\x%02x", (uint8_t)*text);
		else if (is_unsafe(code))
			fprintf(file, "\\u%04x", code);
		else
			fwrite(text, 1, length, file);
		text += MAX(length, 1);
	}
}

char *text_format(const char *format, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, format);
	if (vasprintf(&text, format, arguments) < 0)
		text = NULL;
	va_end(arguments);
	return text;
}

void text_append(char *text, size_t size, const char *format, ...)
{
	const size_t length = strlen(text);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text + length, size - length, format, arguments);
	va_end(arguments);
}

size_t text_trimmed_length(const char *text, size_t length)
{
	while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t'))
		length--;
	return length;
}

bool text_ends_with(const char *text, const char *suffix)
{
	const size_t length = strlen(text), suffix_length = strlen(suffix);

	return length >= suffix_length && strcasecmp(text + length - suffix_length, suffix) == 0;
}
