/* Finds keywords and numbers in the text of a dump. */
#ifndef IMPORT_SCAN_H
#define IMPORT_SCAN_H

#include "util/util.h"

/*
 * Returns the text after `key` if `text` starts with `key`. Returns NULL otherwise, or if `text` is
 * NULL.
 */
static inline const char *skip_prefix(const char *text, const char *key)
{
	return text && strncmp(text, key, strlen(key)) == 0 ? text + strlen(key) : NULL;
}

/*
 * Returns the text after the first `key` in `text`. Returns NULL if `key` does not occur, or if
 * `text` is NULL.
 */
static inline const char *find_after(const char *text, const char *key)
{
	return skip_prefix(text ? strstr(text, key) : NULL, key);
}

/*
 * Reads up to `max` numbers that are separated only by spaces, commas and brackets, and advances
 * `*text` past them. Returns how many were read.
 */
size_t read_numbers(const char **text, double *numbers, size_t max);
/* Reads a size written as "WxH", with an "x" or a Unicode multiplication sign. */
bool read_size(const char *text, uint32_t *w, uint32_t *h);
/*
 * Rounds a number to an integer within +-1e8, which is far beyond any screen but is safe to add to
 * another coordinate, and to multiply in 64 bits.
 */
int32_t to_coordinate(double value);

#endif
