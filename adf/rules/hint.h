/* Hints for ADF diagnostics that need a search: the nearest valid format, or a free engine. */
#ifndef ADF_RULES_HINT_H
#define ADF_RULES_HINT_H

#include "adf/rules/context.h"

/* Returns whether the entry would pass a rule if its buffer had the given format. */
typedef bool format_test(const struct check *check, const struct entry *entry,
			 const struct format *format);

/* Suggests the format that is most like the entry's among the formats that pass `test`. */
void hint_nearest_format(struct check *check, const struct entry *entry, format_test *test);
/* Suggests a free engine that has `features` and supports the entry's format. */
void hint_other_engine(struct check *check, const struct entry *entry, uint32_t features);

#endif
