/*
 * The names that scenes and messages use for ADF's flags, alpha modes, transforms, interfaces and
 * overlay engines.
 */
#ifndef ADF_NAMES_H
#define ADF_NAMES_H

#include <malidp-sim/result.h>

#include "io/names.h"
#include "sim/product.h"

extern const struct name_list flag_names, alpha_mode_names, transform_names, interface_names;
extern const struct name_list overlay_names;

/*
 * Overlay engine ids differ between Mali-DP products, so an engine that a product lacks has no id.
 * Such an engine is encoded as OVERLAY_BY_NAME plus its index in overlay_names, which every product
 * rejects.
 */
#define OVERLAY_BY_NAME 0x80000000U

/*
 * Returns the id that a Mali-DP product gives to the overlay engine with a name from overlay_names.
 */
uint32_t overlay_id(const struct product *product, const struct name *name);
/* Returns the name of the overlay engine with the given id, or NULL if the id is unknown. */
const char *overlay_name(const struct product *product, uint32_t id);

#endif
