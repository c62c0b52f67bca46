#include "io/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

bool fail_with(struct error *error, const char *format, ...)
{
	va_list arguments;

	error->code = EINVAL;
	va_start(arguments, format);
	vsnprintf(error->text, sizeof(error->text), format, arguments);
	va_end(arguments);
	return false;
}

bool fail_errno(struct error *error, const char *path, const char *verb)
{
	const int code = errno;

	fail_with(error, "%s: cannot %s: %s", path, verb, strerror(code));
	error->code = code;
	return false;
}

bool fail_memory(struct error *error)
{
	fail_with(error, "out of memory");
	error->code = ENOMEM;
	return false;
}

bool fail_within(struct error *error, const char *format, ...)
{
	const struct error inner = *error;
	char context[sizeof(error->text)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(context, sizeof(context), format, arguments);
	va_end(arguments);
	snprintf(error->text, sizeof(error->text), "%s: %s", context, inner.text);
	return false;
}
