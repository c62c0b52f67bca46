/* Decodes the AFBC buffers of a frame, and warns about contents that may be drawn wrongly. */
#ifndef DRIVER_AFBC_CONTENT_H
#define DRIVER_AFBC_CONTENT_H

#include "driver/diagnostic.h"
#include "driver/handle.h"

struct malidp_device;

/*
 * Decodes the AFBC layers of the device's hardware state, after copying each buffer's content
 * information into its layer. Warns about blocks that cannot be decoded. Returns 0 or -ENOMEM.
 */
int decode_afbc_layers(struct malidp_device *device);

/*
 * AFBC superblocks that cannot be decoded are drawn as a hatched pattern. Writes to `text` how many
 * there are for each cause, in the form "3 whose header ..., and 1 with a subblock ...".
 */
void afbc_explain_hatch(const struct afbc_stats *stats, bool ytr, char *text, size_t size);
/*
 * Returns whether the simulator may decode an AFBC buffer differently from the hardware, and writes
 * the reason to `text`. `real` is the buffer's layout in Arm's real packing. `plain` says that the
 * buffer is read in the simulator's own uncompressed packing instead.
 */
bool afbc_explain_doubt(const struct afbc_layout *real, bool plain, char *text, size_t size);
/*
 * While a post is checked, adds the afbc-layout warning if the simulator may decode an AFBC buffer
 * differently from the hardware. Checking a post must not read the caller's memory, so the bytes
 * are inspected only if they come from a file that a scene names. decode_afbc_layers() corrects the
 * warning at scanout.
 */
void precheck_afbc_layout(const struct afbc_layout *real, const struct object *object,
			  uint64_t offset, uint64_t n_blocks, struct location location,
			  struct diagnostics *out);

#endif
