#include "io/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "util/scratch.h"

/*
 * Counts the notes whose text is `message` and, unless `where` is NULL, whose location is `where`.
 */
static size_t count_of(const struct notes *notes, const char *where, const char *message)
{
	size_t count = 0;

	for (size_t i = 0; i < notes->count; i++)
		count += strcmp(notes->items[i].message, message) == 0 &&
			 (!where || strcmp(notes->items[i].where, where) == 0);
	return count;
}

static void append_once(struct notes *notes, const char *where, const char *message)
{
	if (count_of(notes, where, message) > 0)
		return;

	struct note *items =
		array_grow(notes->items, &notes->capacity, notes->count, sizeof(*items));
	const struct note note = { strdup(where), strdup(message) };

	notes->items = items ? items : notes->items;
	if (items && note.where && note.message) {
		items[notes->count++] = note;
		return;
	}
	free(note.where);
	free(note.message);
}

void notes_add(struct notes *notes, const char *where, const char *format, ...)
{
	char message[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	if (notes->count < NOTES_MAX && count_of(notes, NULL, message) < NOTES_MAX_ALIKE)
		append_once(notes, where, message);
	else if (count_of(notes, where, message) == 0)
		append_once(notes, "", "more notes like these are left out");
}

void notes_add_all(struct notes *notes, const struct notes *more)
{
	for (size_t i = 0; i < more->count; i++)
		notes_add(notes, more->items[i].where, "%s", more->items[i].message);
}

void notes_finish(struct notes *notes)
{
	for (size_t i = 0; i < notes->count; i++) {
		free(notes->items[i].where);
		free(notes->items[i].message);
	}
	free(notes->items);
	*notes = (struct notes){ 0 };
}
