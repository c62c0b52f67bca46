/*
 * Adds a note when a post avoids an underrun or overrun only because its AFBC buffers hold
 * placeholder content, which compresses better than a real picture would.
 */
#ifndef REPLAY_AFBC_NOTE_H
#define REPLAY_AFBC_NOTE_H

#include "driver/outcome.h"
#include "io/notes.h"

/*
 * Adds a note to `notes` if a post meets its timing only because placeholder AFBC content
 * compresses so well. If the post was timed, `model` must be the timing model that timed it.
 * Returns false if out of memory.
 */
bool note_afbc_placeholders(const struct outcome *outcome, struct timing *model,
			    struct notes *notes);

#endif
