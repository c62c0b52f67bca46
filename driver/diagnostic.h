/* Collects what is wrong with a post: for each finding the rule, the place, and what would pass. */
#ifndef DRIVER_DIAGNOSTIC_H
#define DRIVER_DIAGNOSTIC_H

#include <malidp-sim/result.h>

#include "driver/driver.h"
#include "driver/param.h"
#include "driver/rule.h"

/* Every driver has this field: the setting whose enum malidp_param is the place's index. */
enum {
	FIELD_SETTING = 0
};

struct location {
	uint32_t field; /* the driver's number for it */
	uint32_t index, plane;
	int32_t buffer; /* the input or output concerned, or -1 */
};

static inline struct location at_setting(enum malidp_param param)
{
	return (struct location){ .field = FIELD_SETTING, .index = param, .buffer = -1 };
}

/* A value that a hint gives. Together, a diagnostic's fixes make it go away. */
struct fix {
	struct location location;
	uint64_t value;
};

struct diagnostic {
	struct malidp_diagnostic public;
	enum rule_id rule;
	uint32_t rank, sequence; /* its order among the others */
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

/* An input or the output as a whole, by the buffer_index that hw_state has for it. */
static inline struct location at_layer(const struct diagnostics *list, uint32_t index)
{
	return (struct location){ .field = list->driver->layer_field,
				  .index = index,
				  .buffer = (int32_t)index };
}

static inline struct location at_output(const struct diagnostics *list, uint32_t index)
{
	return (struct location){ .field = list->driver->output_field,
				  .index = index,
				  .buffer = (int32_t)index };
}

void diagnostics_clear(struct diagnostics *list);
void diagnostics_finish(struct diagnostics *list);
/* Puts them in order, errors first. Returns 0, or the negative errno of the first error. */
int diagnostics_sort(struct diagnostics *list);

void diagnose(struct diagnostics *list, enum rule_id rule, struct location location,
	      const char *format, ...) PRINTF_LIKE(4, 5);

/* Takes back a warning. The others may change places until they are next settled. */
void diagnostics_retract(struct diagnostics *list, size_t index);

/* These add to the last diagnostic's hint. */
void hint(struct diagnostics *list, const char *format, ...) PRINTF_LIKE(2, 3);
/* Notes a value that the hint gives in its own words. */
void hint_gives(struct diagnostics *list, struct location location, uint64_t value);
/* Says "set FIELD to VALUE", joined to any such words before it, and notes the value. */
void hint_set(struct diagnostics *list, struct location location, uint64_t value);

#endif
