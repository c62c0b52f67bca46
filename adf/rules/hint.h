/*
 * Builds the hints for ADF diagnostics that must search for the nearest valid format or for a free
 * overlay engine.
 */
#ifndef ADF_RULES_HINT_H
#define ADF_RULES_HINT_H

#include "adf/rules/context.h"

/* Returns whether an ADF buffer would pass a rule if it had the given format. */
typedef bool format_test(const struct check *check, const struct entry *entry,
			 const struct format *format);

/* Suggests the format that is most like an ADF buffer's own, among the formats that pass `test`. */
void hint_nearest_format(struct check *check, const struct entry *entry, format_test *test);
/* Suggests a free overlay engine that has `features` and supports an ADF buffer's format. */
void hint_other_engine(struct check *check, const struct entry *entry, uint32_t features);

#endif
