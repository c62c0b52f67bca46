/*
 * Collects the errors and warnings about a post or commit. Each diagnostic has a rule, the location
 * of the offending field, and a hint on how to fix it.
 */
#ifndef DRIVER_DIAGNOSTIC_H
#define DRIVER_DIAGNOSTIC_H

#include <malidp-sim/result.h>

#include "driver/driver.h"
#include "driver/param.h"
#include "driver/rule.h"

/*
 * In a diagnostic's location, field 0 means a device setting, for both ADF and KMS. The location's
 * index is then the setting's enum malidp_param.
 */
enum {
	FIELD_SETTING = 0
};

/* Identifies one field of a post or commit, such as adf_buffers[index].pitch[plane]. */
struct location {
	/* The field's id: an `enum field` for ADF, or an `enum kms_field` for KMS. */
	uint32_t field;
	uint32_t index, plane;
	/* The index of the input or output buffer that the offending field belongs to, or -1. */
	int32_t buffer;
};

static inline struct location at_setting(enum malidp_param param)
{
	return (struct location){ .field = FIELD_SETTING, .index = param, .buffer = -1 };
}

/*
 * A new value that a hint suggests for one field. Applying all of a diagnostic's fixes together
 * removes the diagnostic.
 */
struct fix {
	struct location location;
	uint64_t value;
};

struct diagnostic {
	struct malidp_diagnostic public;
	enum rule_id rule;
	/* Diagnostics are sorted by `rank`, and then by `sequence`, the order of their addition. */
	uint32_t rank, sequence;
	struct location location;
	uint32_t n_fixes;
	struct fix fixes[4];
	char where[64], message[256], hint[256];
};

struct diagnostics {
	const struct driver *driver;
	const struct product *product;
	struct diagnostic *items;
	size_t count, capacity;
	uint32_t n_errors;
	bool out_of_memory;
};

/*
 * Returns the location with which a diagnostic points at a whole input layer, given the layer's
 * buffer_index in hw_state.
 */
static inline struct location at_layer(const struct diagnostics *list, uint32_t index)
{
	return (struct location){ .field = list->driver->layer_field,
				  .index = index,
				  .buffer = (int32_t)index };
}

/*
 * Returns the location with which a diagnostic points at the write-back buffer, given its
 * buffer_index in hw_state.
 */
static inline struct location at_output(const struct diagnostics *list, uint32_t index)
{
	return (struct location){ .field = list->driver->output_field,
				  .index = index,
				  .buffer = (int32_t)index };
}

void diagnostics_clear(struct diagnostics *list);
void diagnostics_finish(struct diagnostics *list);
/*
 * Sorts the diagnostics, errors first, and fills in their public structs. Returns 0, or the
 * negative errno of the first error.
 */
int diagnostics_sort(struct diagnostics *list);

/* Appends a diagnostic. If memory runs out, list->out_of_memory is set instead. */
void diagnose(struct diagnostics *list, enum rule_id rule, struct location location,
	      const char *format, ...) PRINTF_LIKE(4, 5);

/*
 * Removes a warning from a list of diagnostics, which is then out of order until the next
 * diagnostics_sort().
 */
void diagnostics_retract(struct diagnostics *list, size_t index);

/* Appends text to the hint of the most recent diagnostic. */
void hint(struct diagnostics *list, const char *format, ...) PRINTF_LIKE(2, 3);
/*
 * Attaches a fix, which is a new value for a field, to the most recent diagnostic. The diagnostic's
 * hint text must already state that value.
 */
void hint_gives(struct diagnostics *list, struct location location, uint64_t value);
/*
 * Attaches a fix, which is a new value for a field, to the most recent diagnostic, and appends "set
 * FIELD to VALUE" to its hint. Later fixes append " and FIELD to VALUE".
 */
void hint_set(struct diagnostics *list, struct location location, uint64_t value);

#endif
