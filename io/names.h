/* Lists of names for numbers and sets of bits, as files and messages spell them. */
#ifndef IO_NAMES_H
#define IO_NAMES_H

#include "util/util.h"

struct name {
	const char *name;
	uint32_t value;
};

struct name_list {
	const char *prefix; /* that C puts before each */
	const struct name *names;
	size_t count;
	uint32_t field; /* bits that together hold one value; the others are flags */
};

// clang-format off
#define NAME_LIST(prefix_, names_, field_) \
	{ .prefix = (prefix_), .names = (names_), .count = ARRAY_SIZE(names_), .field = (field_) }
// clang-format on

enum {
	NAME_TEXT_SIZE = 192
};

/* Takes any case, with or without the prefix. NULL if unknown. */
const struct name *name_find(const struct name_list *list, const char *text);
/* Writes "A | B", with a number for any bits that have no name. Returns `text`. */
const char *names_format(const struct name_list *list, uint32_t value,
			 char text[static NAME_TEXT_SIZE]);
/* All the bits that have a name. */
uint32_t names_mask(const struct name_list *list);

#endif
