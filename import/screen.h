/* Creates the device that an imported scene runs on, and chooses its display mode. */
#ifndef IMPORT_SCREEN_H
#define IMPORT_SCREEN_H

#include "driver/device.h"
#include "import/dump.h"

/*
 * Creates the simulated device for a dump, and may add to the dump's list of guesses. If `product`
 * or `mode` is NULL, it comes from the dump or is guessed. The caller destroys the device. Returns
 * NULL on error.
 */
struct malidp_device *screen_create(struct dump *dump, const struct product *product,
				    const struct drm_mode_modeinfo *mode, struct error *error);

#endif
