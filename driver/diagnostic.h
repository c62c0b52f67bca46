/* Collects what is wrong with a post: for each finding the rule, the place, and what would pass. */
#ifndef DRIVER_DIAGNOSTIC_H
#define DRIVER_DIAGNOSTIC_H

#include "adf/names.h"
#include "driver/rule.h"

enum field {
	FIELD_ADF_BUFFERS,
	FIELD_MALIDP_BUFFERS,
	FIELD_MCLK,
	FIELD_BANDWIDTH,
	FIELD_LATENCY,

	FIELD_BUFFER, /* from here on, in adf_buffers[index] */
	FIELD_ENGINE,
	FIELD_W,
	FIELD_H,
	FIELD_FORMAT,
	FIELD_N_PLANES,
	FIELD_ACQUIRE_FENCE,
	FIELD_FD, /* these four are per plane */
	FIELD_MEMORY_SIZE,
	FIELD_OFFSET,
	FIELD_PITCH,

	FIELD_CONFIG, /* from here on, in malidp_buffers[index] */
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

struct place {
	enum field field;
	uint32_t index, plane;
	int32_t buffer; /* the ADF buffer concerned, or -1 */
};

/* A value that a hint gives. Together, a diagnostic's fixes make it go away. */
struct fix {
	struct place place;
	uint64_t value;
};

struct diagnostic {
	struct malidp_diagnostic public;
	enum rule_id rule;
	uint32_t sequence;
	struct place place;
	uint32_t n_fixes;
	struct fix fixes[4];
	char where[64], message[256], hint[256];
};

struct diagnostics {
	const struct product *product;
	struct diagnostic *items;
	size_t count, capacity;
	uint32_t n_errors;
	bool out_of_memory;
};

void diagnostics_clear(struct diagnostics *list);
void diagnostics_finish(struct diagnostics *list);
/* Puts them in the rule table's order. Returns 0, or the negative errno of the first error. */
int diagnostics_settle(struct diagnostics *list);

void diagnose(struct diagnostics *list, enum rule_id rule, struct place place, const char *format,
	      ...) PRINTF_LIKE(4, 5);

/* These add to the last diagnostic's hint. */
void hint(struct diagnostics *list, const char *format, ...) PRINTF_LIKE(2, 3);
/* Notes a value that the hint gives in its own words. */
void hint_gives(struct diagnostics *list, struct place place, uint64_t value);
/* Says "set FIELD to VALUE", joined to any such words before it, and notes the value. */
void hint_set(struct diagnostics *list, struct place place, uint64_t value);

const char *field_name(enum field field);
/* A field's value as a scene would spell it. The result may be `text`. */
const char *field_value_text(const struct product *product, enum field field, uint64_t value,
			     char text[static NAME_TEXT_SIZE]);

#endif
