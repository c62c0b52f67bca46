/* Terminal output and signals: colour, a progress bar, escaping of untrusted text, and Ctrl-C. */
#ifndef CLI_TERM_H
#define CLI_TERM_H

#include <stdatomic.h>
#include <stdio.h>

#include "io/error.h"

#define MESSAGE_PREFIX "malidp-sim: "

enum status {
	STATUS_OK = 0,
	STATUS_FAILED = 1, /* A post was rejected or a test failed. */
	/* The usage or a scene is invalid, or a file cannot be read or written. */
	STATUS_ERROR = 2,
};

enum style {
	PLAIN,
	BOLD,
	DIM,
	RED,
	GREEN,
	YELLOW,
};

/*
 * Prints as fprintf() does, in colour on a terminal. Control characters are escaped, so only a
 * newline at the end of `format` can move the cursor.
 */
void say(FILE *file, enum style style, const char *format, ...) PRINTF_LIKE(3, 4);
/*
 * Redirects what say(), complain() and warn_user() print on stderr to `file`. NULL restores stderr.
 */
void term_replace_stderr(FILE *file);
/* Prints a paragraph wrapped to 80 columns, with each line indented by `indent` spaces. */
void say_wrapped(FILE *file, int indent, const char *text);
/* Prints an error message on standard error, and returns STATUS_ERROR. */
enum status complain(const char *format, ...) PRINTF_LIKE(1, 2);
/* Prints a warning on standard error. */
void warn_user(const char *format, ...) PRINTF_LIKE(1, 2);

/*
 * Shows a progress bar if standard error is a terminal and the work has taken more than a moment.
 * The next say() erases the bar.
 */
void progress_show(size_t done, size_t total, const char *what);
void progress_clear(void);

/*
 * Makes SIGINT, SIGTERM, SIGHUP and SIGPIPE only set `interrupted`, so that the command can stop
 * without leaving a file half written.
 */
void catch_signals(void);
/* The number of the signal that was caught, or 0. */
extern atomic_int interrupted;
/* If a signal was caught, terminates the process with that signal. */
void reraise_signal(void);

#endif
