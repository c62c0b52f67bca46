/*
 * The interface between the shared device code and the ADF and KMS drivers. A driver checks a post
 * or commit, fills in the device's hw_state, and calls device_scan_out(). struct driver supplies
 * the names that diagnostics and reports use for the driver's fields and values.
 */
#ifndef DRIVER_DRIVER_H
#define DRIVER_DRIVER_H

#include "io/names.h"
#include "sim/state.h"

/* The name of a field of a post or commit, which is printed as list[index].key[plane]. */
struct field_name {
	/* The name of the list that contains the field, or NULL for a top-level field. */
	const char *list;
	/* The field's key, or "" if the field stands for a whole entry of the list. */
	const char *key;
	bool per_plane;
};

struct driver {
	const char *name;
	/*
	 * If set, the broken rule that comes first in the rule table decides the errno. Otherwise
	 * the first error that was found decides it.
	 */
	bool errno_by_rule;
	/* Returns the name of one of the driver's fields, whose numbers start at 1. */
	struct field_name (*name_field)(uint32_t field);
	/* The field numbers that stand for a whole input layer and for the write-back buffer. */
	uint32_t layer_field, output_field;

	/*
	 * The callbacks that take `text` write their result into it and return it, except that
	 * value_text() may return a constant string.
	 */
	const char *(*value_text)(const struct product *product, uint32_t field, uint64_t value,
				  char text[static NAME_TEXT_SIZE]);
	const char *(*format_name)(const struct format *format);
	const char *(*transform_text)(uint32_t transform, char text[static NAME_TEXT_SIZE]);
	const char *(*blend_text)(const struct hw_layer *layer, char text[static NAME_TEXT_SIZE]);
};

#endif
