/* The names of flags, modes, transforms and interfaces, as scenes and messages spell them. */
#ifndef ADF_NAMES_H
#define ADF_NAMES_H

#include <malidp-sim/result.h>

#include "io/names.h"
#include "sim/product.h"

extern const struct name_list flag_names, alpha_mode_names, transform_names, interface_names;
extern const struct name_list overlay_names;

/*
 * Engines are numbered per product, so an engine's name on a product that lacks it has no id.
 * It travels as this bit plus its place in overlay_names, which no product accepts.
 */
#define OVERLAY_BY_NAME 0x80000000U

/* The id of an engine that overlay_names lists. */
uint32_t overlay_id(const struct product *product, const struct name *name);
/* The name that an id stands for, or NULL. */
const char *overlay_name(const struct product *product, uint32_t id);

#endif
