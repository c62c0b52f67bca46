/* Remarks for the user on what may not be what was meant. They decide no verdict or status. */
#ifndef IO_NOTES_H
#define IO_NOTES_H

#include "util/util.h"

/* Past either limit, one last note says that some are left out. */
enum {
	NOTES_MAX = 100,
	NOTES_MAX_ALIKE = 8, /* with one message */
};

struct note {
	char *where; /* a JSON path or an option; may be empty */
	char *message;
};

/* Starts zeroed. */
struct notes {
	struct note *items;
	size_t count, capacity;
};

/* A repeat is dropped, and so is a note that there is no memory for. */
void notes_add(struct notes *notes, const char *where, const char *format, ...) PRINTF_LIKE(3, 4);
void notes_add_all(struct notes *notes, const struct notes *more);
void notes_finish(struct notes *notes);

#endif
