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
	/*
	 * The name of the array that contains the field, such as "adf_buffers", or NULL for a
	 * top-level field.
	 */
	const char *list;
	/*
	 * The field's name, such as "pitch", or "" for a whole array element such as
	 * adf_buffers[1].
	 */
	const char *key;
	bool per_plane;
};

struct driver {
	const char *name;
	/*
	 * If set, a rejection's errno comes from the broken rule that is first in the table of
	 * rules. Otherwise it comes from the first error that was detected.
	 */
	bool errno_by_rule;
	/*
	 * Returns the name of a field of a post or commit, given the field's id. The ids start at
	 * 1.
	 */
	struct field_name (*name_field)(uint32_t field);
	/*
	 * The field ids with which a diagnostic points at a whole input layer and at the write-back
	 * buffer.
	 */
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
