/* Tells those who only render a scene that `test` would fail it. */
#ifndef REGRESS_EXPECT_NOTE_H
#define REGRESS_EXPECT_NOTE_H

#include "replay/replay.h"

/* Holds the post that was just played in full to its `expect`, if it has one. It writes no file. */
void note_failed_expect(struct replay *replay, struct notes *notes);

#endif
