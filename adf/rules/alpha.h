/* The ADF rules about alpha modes, which apply to input and output buffers alike. */
#ifndef ADF_RULES_ALPHA_H
#define ADF_RULES_ALPHA_H

#include "adf/rules/context.h"

void check_alpha(struct check *check, const struct entry *entry);

#endif
