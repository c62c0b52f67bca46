/* Tables that name enum values and flag bits, as scene files and messages spell them. */
#ifndef IO_NAMES_H
#define IO_NAMES_H

#include "util/util.h"

struct name {
	const char *name;
	uint32_t value;
};

struct name_list {
	const char *prefix; /* The prefix that each name has in C, such as "MALIDP_FLAG_". */
	const struct name *names;
	size_t count;
	/* For a value that mixes an enum with flags, the mask of the enum's bits. */
	uint32_t field;
};

// clang-format off
#define NAME_LIST(prefix_, names_, field_) \
	{ .prefix = (prefix_), .names = (names_), .count = ARRAY_SIZE(names_), .field = (field_) }
// clang-format on

enum {
	NAME_TEXT_SIZE = 192
};

/*
 * Looks up the name of an enum value or flag, in any letter case, with or without its C prefix.
 * Returns NULL if the name is unknown.
 */
const struct name *name_find(const struct name_list *list, const char *text);
/* Formats a value as "A | B", with a number for any bits that have no name. Returns `text`. */
const char *names_format(const struct name_list *list, uint32_t value,
			 char text[static NAME_TEXT_SIZE]);
/* Returns the mask of all the flag bits that a table of names covers. */
uint32_t names_mask(const struct name_list *list);

#endif
