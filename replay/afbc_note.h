/*
 * Adds a note when a post avoids an underrun or overrun only because its placeholder AFBC buffers
 * compress better than real content would.
 */
#ifndef REPLAY_AFBC_NOTE_H
#define REPLAY_AFBC_NOTE_H

#include "driver/outcome.h"
#include "io/notes.h"

/*
 * Adds the note about AFBC placeholders to `notes` if it applies to a post. If the post was timed,
 * `model` must be the timing model that timed it. Returns false if out of memory.
 */
bool note_afbc_placeholders(const struct outcome *outcome, struct timing *model,
			    struct notes *notes);

#endif
