#include "cli/term.h"

#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/text.h"
#include "util/clock.h"

atomic_int interrupted;
static bool bar_is_shown;
static FILE *stderr_replacement;

void term_replace_stderr(FILE *file)
{
	stderr_replacement = file;
}

static bool is_terminal(FILE *file)
{
	/* The cached answer for each fd: 0 if unknown, 1 if not a terminal, 2 if a terminal. */
	static int known[STDERR_FILENO + 1];
	const char *term = getenv("TERM");
	const int fd = file == stdout ? STDOUT_FILENO : STDERR_FILENO;

	if (!known[fd])
		known[fd] = 1 + (isatty(fd) && !(term && strcmp(term, "dumb") == 0));
	return known[fd] == 2;
}

static bool has_color(FILE *file)
{
	const char *no_color = getenv("NO_COLOR");

	return is_terminal(file) && !(no_color && *no_color);
}

PRINTF_LIKE(3, 0)
static void vsay(FILE *file, enum style style, const char *format, va_list arguments)
{
	static const char *const codes[] = { "", "1", "2", "1;31", "32", "1;33" };
	const bool newline = text_ends_with(format, "\n"),
		   color = style != PLAIN && has_color(file);
	char *text;
	const int length = vasprintf(&text, format, arguments);

	if (length < 0)
		return;
	progress_clear();
	if (file == stderr && stderr_replacement)
		file = stderr_replacement;
	if (newline)
		text[length - 1] = '\0';
	if (color)
		fprintf(file, "\033[%sm", codes[style]);
	text_write_safely(file, text);
	fputs(color ? "\033[m" : "", file);
	fputs(newline ? "\n" : "", file);
	free(text);
}

void say(FILE *file, enum style style, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsay(file, style, format, arguments);
	va_end(arguments);
}

void say_wrapped(FILE *file, int indent, const char *text)
{
	const size_t width = 80 - (size_t)indent;

	while (*text) {
		size_t length = strnlen(text, width + 1);

		if (length > width) {
			const char *space = memrchr(text, ' ', length);

			length = space ? (size_t)(space - text) : strcspn(text, " ");
		}
		say(file, PLAIN, "%*s%.*s\n", indent, "", (int)length, text);
		text += length + strspn(text + length, " ");
	}
}

PRINTF_LIKE(3, 0)
static void print_message(enum style style, const char *kind, const char *format, va_list arguments)
{
	fflush(stdout);
	say(stderr, PLAIN, MESSAGE_PREFIX);
	say(stderr, style, "%s: ", kind);
	vsay(stderr, PLAIN, format, arguments);
	say(stderr, PLAIN, "\n");
}

enum status complain(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_message(RED, "error", format, arguments);
	va_end(arguments);
	return STATUS_ERROR;
}

void warn_user(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	print_message(YELLOW, "warning", format, arguments);
	va_end(arguments);
}

void progress_show(size_t done, size_t total, const char *what)
{
	enum {
		WIDTH = 30,
		QUIET_MS = 200
	};
	static const char full[] = "##############################";
	static int64_t started_ms;

	if (!is_terminal(stderr) || total < 2)
		return;

	const int64_t now_ms = clock_now_ns() / NS_PER_MS;

	if (!started_ms)
		started_ms = now_ms;
	if (now_ms - started_ms < QUIET_MS)
		return;
	fflush(stdout);
	fprintf(stderr, "\r[%-*.*s] %zu/%zu %s\033[K", WIDTH, (int)(WIDTH * done / total), full,
		done, total, what);
	bar_is_shown = true;
}

void progress_clear(void)
{
	if (bar_is_shown)
		fputs("\r\033[K", stderr);
	bar_is_shown = false;
}

static void on_signal(int number)
{
	interrupted = number;
}

void catch_signals(void)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE };
	const struct sigaction action = { .sa_handler = on_signal };

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		struct sigaction before;

		/*
		 * A signal that our parent process ignores, as nohup ignores SIGHUP, stays ignored.
		 */
		if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
			sigaction(numbers[i], &action, NULL);
	}
	signal(SIGXFSZ, SIG_IGN);
}

void reraise_signal(void)
{
	progress_clear();
	if (!interrupted)
		return;
	signal(interrupted, SIG_DFL);
	raise(interrupted);
}
