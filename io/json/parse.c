/*
 * Overwrites with spaces the comments and trailing commas that cJSON would reject, and then calls
 * cJSON. All other text stays in place, so the line and column of an error are those of the file.
 */
#include "io/json/parse.h"

#include <errno.h>

#include "io/text.h"

enum {
	/*
	 * The byte that replaces the backslash of a malformed \u escape in JSON text. 0xff never
	 * occurs in UTF-8.
	 */
	CUT_MARK = 0xff,
};

struct scan {
	char *text, *at;
	const char *name;
	struct error *error;
};

static bool fail_at(const struct scan *scan, const char *at, const char *what)
{
	size_t line = 1, column = 1;

	for (const char *c = scan->text; c < at; c++) {
		line += *c == '\n';
		column = *c == '\n' ? 1 : column + ((*c & 0xc0) != 0x80);
	}
	return fail_with(scan->error, "%s:%zu:%zu: %s", scan->name, line, column, what);
}

static bool skip_string(struct scan *scan)
{
	const char *start = scan->at++;

	for (; *scan->at != '"'; scan->at++) {
		if (*scan->at == '\0' || *scan->at == '\n')
			return fail_at(scan, start, "this string is not closed on its line");
		if (*scan->at != '\\')
			continue;
		if (strncmp(scan->at, "\\u0000", 6) == 0)
			return fail_at(scan, scan->at, "a string cannot hold \\u0000");
		if (scan->at[1] == '\0' || !strchr("\"\\/bfnrtu", scan->at[1]))
			return fail_at(scan, scan->at,
				       "a backslash in a string must be doubled; in a path, use /");
		if (scan->at[1] == 'u' && strspn(scan->at + 2, "0123456789abcdefABCDEF") < 4) {
			if (strcspn(scan->at, "\"") < 6)
				return fail_at(scan, scan->at,
					       "a backslash in a string must be doubled; in a "
					       "path, use /");
			*scan->at = (char)CUT_MARK;
		}
		scan->at++;
	}
	scan->at++;
	return true;
}

static void blank(struct scan *scan, const char *end)
{
	for (; scan->at < end; scan->at++)
		*scan->at = *scan->at == '\n' ? '\n' : ' ';
}

static bool blank_comment(struct scan *scan)
{
	const char *close =
		scan->at[1] == '/' ? strchrnul(scan->at, '\n') : strstr(scan->at + 2, "*/");

	if (!close)
		return fail_at(scan, scan->at, "this comment is never closed");
	blank(scan, scan->at[1] == '/' ? close : close + 2);
	return true;
}

static bool prepare(struct scan *scan)
{
	/* The previous JSON token, if that token is a comma that follows a value; else NULL. */
	char *comma = NULL;
	char previous = '[';
	int32_t depth = 0;

	while (*scan->at) {
		const char c = *scan->at;

		if (c == '/' && (scan->at[1] == '/' || scan->at[1] == '*')) {
			if (!blank_comment(scan))
				return false;
			continue;
		}
		/* Text that is pasted from a web page may contain U+00A0, the no-break space. */
		if (strncmp(scan->at, "\xc2\xa0", 2) == 0) {
			blank(scan, scan->at + 2);
			continue;
		}
		if ((uint8_t)c <= ' ') {
			scan->at++;
			continue;
		}

		depth += (c == '{' || c == '[') - (c == '}' || c == ']');
		if (depth > JSON_MAX_DEPTH)
			return fail_at(scan, scan->at,
				       "the nesting is deeper than the limit of 64");
		if (comma && (c == '}' || c == ']'))
			*comma = ' ';
		comma = c == ',' && !strchr("[{,:", previous) ? scan->at : NULL;
		previous = c;
		if (c == '\'' || strncmp(scan->at, "\xe2\x80\x9c", 3) == 0 ||
		    strncmp(scan->at, "\xe2\x80\x9d", 3) == 0)
			return fail_at(scan, scan->at, "JSON needs straight double quotes (\")");
		if (c != '"')
			scan->at++;
		else if (!skip_string(scan))
			return false;
	}
	return true;
}

static const char *syntax_hint(char unexpected)
{
	if (unexpected == 'x')
		return ": put a hexadecimal number in quotes";
	if (strchr("\"{[", unexpected))
		return ": is a comma or a colon missing before it?";
	return "";
}

static void report_syntax_error(const struct scan *scan, const char *at)
{
	char what[160] = "";
	int length = (int)MIN(strcspn(at, "\n"), 24);

	while (length > 0 && (at[length] & 0xc0) == 0x80)
		length--;
	if (scan->text[strspn(scan->text, " \t\n")] == '\0')
		text_append(what, sizeof(what), "syntax error: the file is empty");
	else if (at[strspn(at, " \t\n")] == '\0')
		text_append(what, sizeof(what),
			    "syntax error: the file ends before its brackets are closed");
	else
		text_append(what, sizeof(what), "syntax error at `%.*s`%s", length, at,
			    syntax_hint(*at));
	fail_at(scan, at, what);
}

static bool cut_at_mark(char *text)
{
	char *mark = text ? strchr(text, CUT_MARK) : NULL;

	if (mark)
		*mark = '\0';
	return mark != NULL;
}

bool json_cut_at_marks(const cJSON *item)
{
	const bool key_cut = cut_at_mark(item->string);
	const bool value_cut = cut_at_mark(item->valuestring);

	return key_cut || value_cut;
}

static void cut_strings(const cJSON *json)
{
	for (; json; json = json->next) {
		json_cut_at_marks(json);
		cut_strings(json->child);
	}
}

cJSON *json_parse_marked(char *text, const char *name, struct error *error)
{
	struct scan scan = { .text = text, .at = text, .name = name, .error = error };
	const char *end = text;

	if (!prepare(&scan))
		return NULL;

	errno = 0;

	cJSON *json = cJSON_ParseWithOpts(text, &end, true);

	if (!json && errno == ENOMEM) {
		fail_memory(error);
		fail_within(error, "%s", name);
	} else if (!json) {
		report_syntax_error(&scan, end ? end : text);
	}
	return json;
}

cJSON *json_parse(char *text, const char *name, struct error *error)
{
	cJSON *json = json_parse_marked(text, name, error);

	cut_strings(json);
	return json;
}
