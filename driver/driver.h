/*
 * What the shared code needs from a driver: the words in which it speaks to its users. A driver
 * judges what it is given, fills in the device's hw_state, and hands that to device_scan_out().
 */
#ifndef DRIVER_DRIVER_H
#define DRIVER_DRIVER_H

#include "io/names.h"
#include "sim/state.h"

/* A field of a post, as its path in a scene: list[index].key[plane]. */
struct field_name {
	const char *list; /* NULL for a key of the post itself */
	const char *key;  /* "" for the list's item as a whole */
	bool per_plane;
};

struct driver {
	const char *name;
	bool errno_by_rule; /* the first error is that of the earliest rule, not the first found */
	const struct field_name *fields;    /* by the driver's own numbers, which start at 1 */
	uint32_t layer_field, output_field; /* an input and the write-back buffer, as wholes */

	/*
	 * Each that is given `text` writes into it and returns it; value_text may return a
	 * constant.
	 */
	const char *(*value_text)(const struct product *product, uint32_t field, uint64_t value,
				  char text[static NAME_TEXT_SIZE]);
	const char *(*format_name)(const struct format *format);
	const char *(*transform_text)(uint32_t transform, char text[static NAME_TEXT_SIZE]);
	const char *(*blend_text)(const struct hw_layer *layer, char text[static NAME_TEXT_SIZE]);
};

#endif
