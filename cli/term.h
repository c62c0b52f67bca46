/* The terminal: colour, progress, safe printing, and Ctrl-C. */
#ifndef CLI_TERM_H
#define CLI_TERM_H

#include <stdatomic.h>
#include <stdio.h>

#include "io/error.h"

#define MESSAGE_PREFIX "malidp-sim: "

enum status {
	STATUS_OK = 0,
	STATUS_FAILED = 1, /* a post was rejected or a test failed */
	STATUS_ERROR = 2,  /* bad usage, a scene error, or a file that cannot be read or written */
};

enum style {
	PLAIN,
	BOLD,
	DIM,
	RED,
	GREEN,
	YELLOW,
};

/* Prints text in which only the format's own final newline can move the cursor. */
void say(FILE *file, enum style style, const char *format, ...) PRINTF_LIKE(3, 4);
/* Sends what this module prints on stderr to another stream, until it is called with NULL. */
void term_replace_stderr(FILE *file);
/* Prints a paragraph within 80 columns, each line indented. */
void say_wrapped(FILE *file, int indent, const char *text);
/* Both print to standard error. The first returns STATUS_ERROR. */
enum status complain(const char *format, ...) PRINTF_LIKE(1, 2);
void warn_user(const char *format, ...) PRINTF_LIKE(1, 2);

/* Shows a bar on a terminal once the work has taken a while. say() clears it. */
void progress_show(size_t done, size_t total, const char *what);
void progress_clear(void);

/* From now on a signal only sets `interrupted`, so that no file is left half written. */
void catch_signals(void);
extern atomic_int interrupted;
/* Dies of the signal that came, if one did. */
void pass_on_signal(void);

#endif
