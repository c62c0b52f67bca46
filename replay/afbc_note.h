/* Says when a post holds only because its AFBC placeholders compress better than real content. */
#ifndef REPLAY_AFBC_NOTE_H
#define REPLAY_AFBC_NOTE_H

#include "driver/outcome.h"
#include "io/notes.h"

/* `model` is the one that timed the post, if it was timed. False if out of memory. */
bool note_afbc_placeholders(const struct outcome *outcome, struct timing *model,
			    struct notes *notes);

#endif
