/* Why something could not be done, as a sentence that names the file and the cause. */
#ifndef IO_ERROR_H
#define IO_ERROR_H

#include "util/util.h"

struct error {
	int code; /* an errno */
	char text[2048];
};

/* Each returns false, so that a function can fail in one line. */
bool fail_with(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* "PATH: cannot VERB: " and what errno says. */
bool fail_errno(struct error *error, const char *path, const char *verb);
bool fail_memory(struct error *error);
/* Puts words and ": " in front of an error that is already there. */
bool fail_within(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
