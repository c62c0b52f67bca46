/* The fields of an ADF post that diagnostics can point at, and the text for their values. */
#ifndef ADF_FIELDS_H
#define ADF_FIELDS_H

#include "adf/names.h"
#include "driver/diagnostic.h"
#include "driver/driver.h"

enum field {
	FIELD_ADF_BUFFERS = 1,
	FIELD_MALIDP_BUFFERS,

	FIELD_BUFFER, /* FIELD_BUFFER to FIELD_PITCH describe an adf_buffer_config. */
	FIELD_ENGINE,
	FIELD_W,
	FIELD_H,
	FIELD_FORMAT,
	FIELD_N_PLANES,
	FIELD_ACQUIRE_FENCE,
	FIELD_FD, /* FIELD_FD to FIELD_PITCH have one value for each plane of the format. */
	FIELD_MEMORY_SIZE,
	FIELD_OFFSET,
	FIELD_PITCH,

	/* FIELD_CONFIG to FIELD_CROP_B describe a malidp_buffer_config. */
	FIELD_CONFIG,
	FIELD_BUFFER_INDEX,
	FIELD_INTERFACE,
	FIELD_LEFT,
	FIELD_TOP,
	FIELD_WIDTH,
	FIELD_HEIGHT,
	FIELD_TRANSFORM,
	FIELD_FLAGS,
	FIELD_ALPHA_MODE,
	FIELD_LAYER_ALPHA,
	FIELD_CROP_L,
	FIELD_CROP_R,
	FIELD_CROP_T,
	FIELD_CROP_B,
	N_FIELDS,
};

extern const struct driver adf_driver;

const char *field_name(enum field field);
/* Returns a field's value as a scene file spells it, either in `text` or as a constant string. */
const char *field_value_text(const struct product *product, uint32_t field, uint64_t value,
			     char text[static NAME_TEXT_SIZE]);

/* Returns a diagnostic's location for a field that belongs to the ADF post as a whole. */
static inline struct location at_post(enum field field)
{
	return (struct location){ .field = field, .buffer = -1 };
}

#endif
