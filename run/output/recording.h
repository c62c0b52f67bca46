/*
 * Records a program's commits as a scene, on a background thread that the screen seldom waits for.
 */
#ifndef RUN_OUTPUT_RECORDING_H
#define RUN_OUTPUT_RECORDING_H

#include "io/error.h"
#include "run/captured_commit.h"

struct recording;

/*
 * Prepares a recording at `path`, copying the settings and mode of a device. Returns NULL on error.
 */
struct recording *recording_create(const char *path, const struct malidp_device *settings,
				   struct error *error);
/*
 * Queues a frame or a rejected commit to be recorded as a post of a scene, and takes its own
 * reference to `captured`. `outcome` becomes the post's `expect` key, and a frame's time is
 * outcome->submit_ns. Returns false once an earlier post could not be written, and
 * recording_finish() then gives the error.
 */
bool recording_add(struct recording *recording, struct captured_commit *captured,
		   const struct outcome *outcome);
/*
 * Writes the commits that are still queued, and frees the recording. `n_files` becomes 0 if nothing
 * was recorded.
 */
bool recording_finish(struct recording *recording, uint32_t *n_files, struct error *error);

#endif
