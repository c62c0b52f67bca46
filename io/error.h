/* An error for the user: a sentence that names the file and the cause, and an errno. */
#ifndef IO_ERROR_H
#define IO_ERROR_H

#include "util/util.h"

struct error {
	int code; /* The errno that best describes the failure. */
	char text[2048];
};

/*
 * Formats an error's text. Every fail_*() function returns false, so that its caller can fail in
 * one line.
 */
bool fail_with(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
/* Sets the error "PATH: cannot VERB: CAUSE", where the cause is what errno says. */
bool fail_errno(struct error *error, const char *path, const char *verb);
bool fail_memory(struct error *error);
/* Prefixes an existing error message with formatted context and ": ". */
bool fail_within(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
