/* Records a program's posts as scenes, on a thread that the screen seldom has to wait for. */
#ifndef RUN_OUTPUT_RECORDING_H
#define RUN_OUTPUT_RECORDING_H

#include "io/error.h"
#include "run/captured_commit.h"

struct recording;

/* Prepares a recording at `path` with the settings and mode of a device, which it does not keep. */
struct recording *recording_create(const char *path, const struct malidp_device *settings,
				   struct error *error);
/*
 * Adds a frame or a refusal, with its outcome as the post's `expect`. A frame's time is its
 * outcome's submit_ns. It holds the shot for as long as it needs it. Returns false once an earlier
 * post could not be written; recording_finish() then gives the error.
 */
bool recording_add(struct recording *recording, struct captured_commit *captured,
		   const struct outcome *outcome);
/* Writes what is left, and frees the recording. `n_files` is 0 if it never had a post. */
bool recording_finish(struct recording *recording, uint32_t *n_files, struct error *error);

#endif
