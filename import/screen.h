/* The device that an imported scene runs on, and its mode. */
#ifndef IMPORT_SCREEN_H
#define IMPORT_SCREEN_H

#include "driver/device.h"
#include "import/dump.h"

/*
 * Makes a device with the given mode or else the dump's, adding to the dump's guesses. `product`
 * and `mode` may be NULL. NULL on error.
 */
struct malidp_device *screen_create(struct dump *dump, const struct product *product,
				    const struct drm_mode_modeinfo *mode, struct error *error);

#endif
