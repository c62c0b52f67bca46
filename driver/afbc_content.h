/* The bytes in AFBC buffers: decoding them for a frame, and the warnings about them. */
#ifndef DRIVER_AFBC_CONTENT_H
#define DRIVER_AFBC_CONTENT_H

#include "driver/diagnostic.h"
#include "driver/handle.h"

struct malidp_device;

/*
 * Tells the AFBC layers of the device's state what is known of their buffers, decodes them, and
 * warns of what could not be. Returns 0 or -ENOMEM.
 */
int decode_afbc_layers(struct malidp_device *device);

/* Says how many superblocks are hatched for each cause, as "3 with ..., and 1 whose ...". */
void afbc_explain_hatch(const struct afbc_stats *stats, bool ytr, char *text, size_t size);
/* Whether a buffer of this real layout, or a plain one in its place, may be misread, and why. */
bool afbc_explain_doubt(const struct afbc_layout *real, bool plain, char *text, size_t size);
/*
 * For rules: gives afbc-layout where the plain packing would get it. A test must not read a
 * caller's memory, so only a scene's file is looked at; decode_afbc_layers() has the last word.
 */
void precheck_afbc_layout(const struct afbc_layout *real, const struct object *object,
			  uint64_t offset, uint64_t n_blocks, struct location location,
			  struct diagnostics *out);

#endif
