#include "tests/conformance/drmdiff/print.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static bool transcript_is_quiet;

/* The name of each KMS object by id, or an empty string. */
static char names[BAD_ID][16];

const char *format_text(const char *format, ...)
{
	static char ring[32][256];
	static uint32_t next;
	char *text = ring[next++ % ARRAY_SIZE(ring)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(ring[0]), format, args);
	va_end(args);
	return text;
}

void set_quiet(bool quiet)
{
	transcript_is_quiet = quiet;
}

bool is_quiet(void)
{
	return transcript_is_quiet;
}

int print_result(int err, const char *format, ...)
{
	va_list args;

	if (transcript_is_quiet && !err)
		return 0;
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	printf(": %s\n", err ? strerrorname_np(err) : "ok");
	return err;
}

uint32_t name_object(uint32_t id, const char *name)
{
	if (id && id < BAD_ID)
		snprintf(names[id], sizeof(names[id]), "%s", name);
	return id;
}

const char *object_name(uint64_t id)
{
	if (!id)
		return "0";
	if (id >= BAD_ID)
		return "bad";
	return names[id][0] ? names[id] : "other";
}
