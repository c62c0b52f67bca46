/* Parses JSON as people write it by hand, with comments and trailing commas. */
#ifndef IO_JSON_PARSE_H
#define IO_JSON_PARSE_H

#include <cJSON.h>

#include "io/error.h"

enum {
	JSON_MAX_DEPTH = 64
};

/*
 * Parses text that text_decode() returned, and modifies the text while doing so. Returns a tree
 * that the caller deletes, or NULL with an error that gives `name`, the line and the column.
 *
 * A key or string is cut short at a \u that lacks four hexadecimal digits. That is not a syntax
 * error, because existing scenes have such strings.
 */
cJSON *json_parse(char *text, const char *name, struct error *error);

/*
 * Parses like json_parse(), but only marks each malformed \u escape instead of truncating its key
 * or string there. The caller must pass each item to json_cut_at_marks() before reading the item.
 */
cJSON *json_parse_marked(char *text, const char *name, struct error *error);
/*
 * Truncates a JSON item's key and string value where json_parse_marked() found a malformed \u
 * escape. Returns whether either was truncated.
 */
bool json_cut_at_marks(const cJSON *item);

#endif
