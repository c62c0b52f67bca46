#include "driver/diagnostic.h"

#include <assert.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/text.h"
#include "util/scratch.h"

static void format_location(const struct driver *driver, struct location location, char *text,
			    size_t size)
{
	const struct field_name name = driver->name_field(location.field);

	*text = '\0';
	if (location.field == FIELD_SETTING) {
		param_path(location.index, text, size);
		return;
	}
	if (name.list)
		text_append(text, size, "%s[%u]%s", name.list, location.index,
			    *name.key ? "." : "");
	text_append(text, size, "%s", name.key);
	if (name.per_plane)
		text_append(text, size, "[%u]", location.plane);
}

static bool in_same_item(const struct driver *driver, struct location a, struct location b)
{
	const char *first = driver->name_field(a.field).list;
	const char *second = driver->name_field(b.field).list;

	return first && second && strcmp(first, second) == 0 && a.index == b.index;
}

void diagnostics_clear(struct diagnostics *list)
{
	list->count = 0;
	list->n_errors = 0;
	list->out_of_memory = false;
}

void diagnostics_finish(struct diagnostics *list)
{
	free(list->items);
}

void diagnose(struct diagnostics *list, enum rule_id rule, struct location location,
	      const char *format, ...)
{
	struct diagnostic *items =
		array_grow(list->items, &list->capacity, list->count, sizeof(*items));
	va_list arguments;

	list->n_errors += rule_table[rule].error != 0;
	list->out_of_memory |= !items;
	if (!items)
		return;

	struct diagnostic *item = &items[list->count];

	list->items = items;
	*item = (struct diagnostic){ .rule = rule,
				     .rank = list->driver->errno_by_rule
						     ? rule
						     : rule_table[rule].error == 0,
				     .sequence = (uint32_t)list->count++,
				     .location = location };
	format_location(list->driver, location, item->where, sizeof(item->where));
	va_start(arguments, format);
	vsnprintf(item->message, sizeof(item->message), format, arguments);
	va_end(arguments);
}

void diagnostics_retract(struct diagnostics *list, size_t index)
{
	const uint32_t sequence = list->items[index].sequence;

	list->items[index] = list->items[--list->count];
	for (size_t i = 0; i < list->count; i++)
		list->items[i].sequence -= list->items[i].sequence > sequence;
}

static struct diagnostic *last_diagnostic(const struct diagnostics *list)
{
	if (list->out_of_memory)
		return NULL;
	assert(list->count > 0);
	return &list->items[list->count - 1];
}

void hint(struct diagnostics *list, const char *format, ...)
{
	struct diagnostic *item = last_diagnostic(list);
	va_list arguments;

	if (!item)
		return;

	const size_t length = strlen(item->hint);

	va_start(arguments, format);
	vsnprintf(item->hint + length, sizeof(item->hint) - length, format, arguments);
	va_end(arguments);
}

void hint_gives(struct diagnostics *list, struct location location, uint64_t value)
{
	struct diagnostic *item = last_diagnostic(list);

	if (item && item->n_fixes < ARRAY_SIZE(item->fixes))
		item->fixes[item->n_fixes++] = (struct fix){ location, value };
}

void hint_set(struct diagnostics *list, struct location location, uint64_t value)
{
	const struct diagnostic *item = last_diagnostic(list);
	char name[64], text[NAME_TEXT_SIZE];

	if (!item)
		return;

	/*
	 * If the fix is in the same array element as the offending field, the hint gives only the
	 * field's name, such as "pitch[0]", and not its full path.
	 */
	const bool same_entry = in_same_item(list->driver, location, item->location);

	format_location(list->driver, location, name, sizeof(name));
	hint(list, "%s%s to %s", item->n_fixes ? " and " : "set ",
	     same_entry ? strchr(name, '.') + 1 : name,
	     list->driver->value_text(list->product, location.field, value, text));
	hint_gives(list, location, value);
}

static int compare_diagnostics(const void *first, const void *second)
{
	const struct diagnostic *a = first, *b = second;

	return a->rank != b->rank ? (int)a->rank - (int)b->rank
				  : (int)a->sequence - (int)b->sequence;
}

int diagnostics_sort(struct diagnostics *list)
{
	if (list->count > 1)
		qsort(list->items, list->count, sizeof(*list->items), compare_diagnostics);
	for (size_t i = 0; i < list->count; i++) {
		struct diagnostic *item = &list->items[i];
		const struct rule *rule = &rule_table[item->rule];

		item->public = (struct malidp_diagnostic){
			.rule = rule->name,
			.severity = rule->error ? MALIDP_SEVERITY_ERROR : MALIDP_SEVERITY_WARNING,
			.where = item->where,
			.message = item->message,
			.hint = item->hint,
			.buffer = item->location.buffer,
		};
	}
	if (list->out_of_memory)
		return -ENOMEM;
	return list->count ? -rule_table[list->items[0].rule].error : 0;
}
