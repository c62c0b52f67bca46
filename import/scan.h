/* Finds keywords and numbers in the text of a dump. */
#ifndef IMPORT_SCAN_H
#define IMPORT_SCAN_H

#include "util/util.h"

/* What follows `key` at the start of the text. NULL if it is not there, or the text is NULL. */
static inline const char *after(const char *text, const char *key)
{
	return text && strncmp(text, key, strlen(key)) == 0 ? text + strlen(key) : NULL;
}

/* The same, anywhere in the text. */
static inline const char *find_after(const char *text, const char *key)
{
	return after(text ? strstr(text, key) : NULL, key);
}

/* Reads up to `most` numbers that only spaces, commas and brackets separate. Returns how many. */
size_t read_numbers(const char **text, double *numbers, size_t most);
/* Reads "WxH", also with a multiplication sign. */
bool read_size(const char *text, uint32_t *w, uint32_t *h);
/* Far beyond any screen, but safe to add and multiply. */
int32_t to_coordinate(double value);

#endif
