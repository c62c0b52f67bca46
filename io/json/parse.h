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
 * Parses like json_parse(), but only marks where keys and strings are to be cut short. The caller
 * must pass each item to json_cut_at_marks() before reading the item.
 */
cJSON *json_parse_marked(char *text, const char *name, struct error *error);
/* Cuts an item's key and string value short at their marks. Returns whether either had a mark. */
bool json_cut_at_marks(const cJSON *item);

#endif
