#include "import/decode.h"

#include <stdlib.h>

#include "import/scan.h"
#include "io/text.h"

/*
 * Decodes a dump after removing its NUL characters, which some vendors' sections contain. `unit` is
 * the size of a character in bytes.
 */
static char *decode_without_zeros(const uint8_t *bytes, size_t size, size_t unit,
				  struct error *error)
{
	uint8_t *kept = malloc(size + 1);
	size_t n = 0;

	if (!kept) {
		fail_memory(error);
		return NULL;
	}
	for (size_t i = 0; i + unit <= size; i += unit) {
		memcpy(kept + n, bytes + i, unit);
		n += bytes[i] || bytes[i + unit - 1] ? unit : 0;
	}

	char *text = text_decode(kept, n, error);

	free(kept);
	return text;
}

static bool is_utf16(const uint8_t *b, size_t size)
{
	return size >= 4 && (load16(b) == 0xfeff || load16(b) == 0xfffe ||
			     (!b[0] != !b[1] && !b[0] == !b[2] && !b[1] == !b[3]));
}

/*
 * Returns the length of the terminal control sequence at the start of `text`, or 0 if there is
 * none. The sequence's escape character may be spelled out, or lost.
 */
static size_t control_length(const char *text)
{
	static const char *const escapes[] = { "\033",	"^[",	  "\\033",  "#033",
					       "\\x1b", "\u241b", "\ufffd", "" };

	if (strncmp(text, "\033(B", 3) == 0)
		return 3;
	for (size_t i = 0; i < ARRAY_SIZE(escapes); i++) {
		const char *start = skip_prefix(text, escapes[i]);

		if (!start || *start != '[')
			continue;

		const char *end = start + 1 + strspn(start + 1, "0123456789;:?");
		const bool whole = *escapes[i] ? *end >= '@' && *end <= '~'
					       : end > start + 1 && *end == 'm' && end[1] != ']';

		if (whole)
			return (size_t)(end + 1 - text);
	}
	return 0;
}

/*
 * Returns the length of a substitute for a plain character at the start of `text`, such as
 * "&nbsp;", or 0 if there is none. Sets `*plain` to the plain character, or to 0 if the substitute
 * should just be dropped.
 */
static size_t stand_in_length(const char *text, char *plain)
{
	static const struct {
		const char *text;
		char plain;
	} stand_ins[] = {
		{ "\u00a0", ' ' }, { "\u00c2\u00a0", ' ' }, { "\u2002", ' ' }, { "\u2003", ' ' },
		{ "\u2007", ' ' }, { "\u2009", ' ' },	    { "\u202f", ' ' }, { "&nbsp;", ' ' },
		{ "&quot;", '"' }, { "#011", '\t' },	    { "\\x09", '\t' }, { "\u200b", 0 },
		{ "\ufeff", 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(stand_ins); i++) {
		if (skip_prefix(text, stand_ins[i].text)) {
			*plain = stand_ins[i].plain;
			return strlen(stand_ins[i].text);
		}
	}
	*plain = 0;
	return control_length(text);
}

char *dump_decode(const uint8_t *bytes, size_t size, struct error *error)
{
	char *text = text_decode(bytes, size, error);

	if (!text)
		text = decode_without_zeros(bytes, size, is_utf16(bytes, size) ? 2 : 1, error);
	if (!text)
		return NULL;

	char *to = text;

	for (const char *from = text; *from;) {
		char plain;
		const bool special = (uint8_t)*from >= 0x80 || strchr("\033^\\#&[", *from);
		const size_t length = special ? stand_in_length(from, &plain) : 0;

		if (length == 0)
			*to++ = *from++;
		else if (plain)
			*to++ = plain;
		from += length;
	}
	*to = '\0';
	return text;
}
