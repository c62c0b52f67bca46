/* The names of flags, modes, transforms and interfaces, as scenes and messages spell them. */
#ifndef ADF_NAMES_H
#define ADF_NAMES_H

#include <malidp-sim/result.h>

#include "sim/product.h"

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

extern const struct name_list flag_names, alpha_mode_names, transform_names, interface_names;
extern const struct name_list overlay_names, writeback_names;

/*
 * Engines are numbered per product, so an engine's name on a product that lacks it has no id.
 * It travels as this bit plus its place in overlay_names, which no product accepts.
 */
#define OVERLAY_BY_NAME 0x80000000U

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

/* The id of an engine that overlay_names lists. */
uint32_t overlay_id(const struct product *product, const struct name *name);
/* The name that an id stands for, or NULL. */
const char *overlay_name(const struct product *product, uint32_t id);

#endif
