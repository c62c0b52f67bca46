/*
 * A note tells the user of something that may be a mistake. Notes never change a check result or an
 * exit status.
 */
#ifndef IO_NOTES_H
#define IO_NOTES_H

#include "util/util.h"

/*
 * When a list of notes for the user reaches either of these limits, one last note says that some
 * notes are left out.
 */
enum {
	NOTES_MAX = 100,
	NOTES_MAX_ALIKE = 8, /* The limit on notes that have the same message. */
};

struct note {
	char *where; /* The JSON path or the option that the note is about, or "". */
	char *message;
};

/* A list of notes. An empty list is all zeros. */
struct notes {
	struct note *items;
	size_t count, capacity;
};

/*
 * Adds a note for the user to a list, unless the list has the same note already or memory runs out.
 */
void notes_add(struct notes *notes, const char *where, const char *format, ...) PRINTF_LIKE(3, 4);
void notes_add_all(struct notes *notes, const struct notes *more);
void notes_finish(struct notes *notes);

#endif
