#include "driver/diagnostic.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "util/scratch.h"

static const char *const field_names[N_FIELDS] = {
	[FIELD_ADF_BUFFERS] = "adf_buffers",
	[FIELD_MALIDP_BUFFERS] = "malidp_buffers",
	[FIELD_MCLK] = "device.mclk_khz",
	[FIELD_BANDWIDTH] = "memory.bandwidth_mbps",
	[FIELD_LATENCY] = "memory.latency_ns",
	[FIELD_BUFFER] = "",
	[FIELD_ENGINE] = "overlay_engine",
	[FIELD_W] = "w",
	[FIELD_H] = "h",
	[FIELD_FORMAT] = "format",
	[FIELD_N_PLANES] = "n_planes",
	[FIELD_ACQUIRE_FENCE] = "acquire_fence",
	[FIELD_FD] = "fd",
	[FIELD_MEMORY_SIZE] = "fd",
	[FIELD_OFFSET] = "offset",
	[FIELD_PITCH] = "pitch",
	[FIELD_CONFIG] = "",
	[FIELD_BUFFER_INDEX] = "adf_buffer_index",
	[FIELD_INTERFACE] = "adf_intf_id",
	[FIELD_LEFT] = "display_left",
	[FIELD_TOP] = "display_top",
	[FIELD_WIDTH] = "display_width",
	[FIELD_HEIGHT] = "display_height",
	[FIELD_TRANSFORM] = "transform",
	[FIELD_FLAGS] = "flags",
	[FIELD_ALPHA_MODE] = "alpha_mode",
	[FIELD_LAYER_ALPHA] = "layer_alpha",
	[FIELD_CROP_L] = "afbc_crop_l",
	[FIELD_CROP_R] = "afbc_crop_r",
	[FIELD_CROP_T] = "afbc_crop_t",
	[FIELD_CROP_B] = "afbc_crop_b",
};

const char *field_name(enum field field)
{
	return field_names[field];
}

const char *field_value_text(const struct product *product, enum field field, uint64_t value,
			     char text[static NAME_TEXT_SIZE])
{
	const struct name_list *list = field == FIELD_FLAGS	   ? &flag_names
				       : field == FIELD_ALPHA_MODE ? &alpha_mode_names
				       : field == FIELD_TRANSFORM  ? &transform_names
				       : field == FIELD_INTERFACE  ? &interface_names
								   : NULL;

	if (list)
		return names_format(list, (uint32_t)value, text);
	if (field == FIELD_FORMAT)
		return fourcc_name((uint32_t)value, text);
	if (field == FIELD_ENGINE && overlay_name(product, (uint32_t)value))
		return overlay_name(product, (uint32_t)value);
	snprintf(text, NAME_TEXT_SIZE, "%" PRIu64, value);
	return text;
}

static bool is_per_plane(enum field field)
{
	return field >= FIELD_FD && field <= FIELD_PITCH;
}

static void format_place(struct place place, char *text, size_t size)
{
	const char *name = field_names[place.field];
	const char *list =
		field_names[place.field < FIELD_CONFIG ? FIELD_ADF_BUFFERS : FIELD_MALIDP_BUFFERS];

	if (place.field < FIELD_BUFFER)
		snprintf(text, size, "%s", name);
	else if (is_per_plane(place.field))
		snprintf(text, size, "%s[%u].%s[%u]", list, place.index, name, place.plane);
	else
		snprintf(text, size, "%s[%u]%s%s", list, place.index, *name ? "." : "", name);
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

void diagnose(struct diagnostics *list, enum rule_id rule, struct place place, const char *format,
	      ...)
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
				     .sequence = (uint32_t)list->count++,
				     .place = place };
	format_place(place, item->where, sizeof(item->where));
	va_start(arguments, format);
	vsnprintf(item->message, sizeof(item->message), format, arguments);
	va_end(arguments);
}

static struct diagnostic *last(const struct diagnostics *list)
{
	return list->out_of_memory ? NULL : &list->items[list->count - 1];
}

void hint(struct diagnostics *list, const char *format, ...)
{
	struct diagnostic *item = last(list);
	va_list arguments;

	if (!item)
		return;

	const size_t length = strlen(item->hint);

	va_start(arguments, format);
	vsnprintf(item->hint + length, sizeof(item->hint) - length, format, arguments);
	va_end(arguments);
}

void hint_gives(struct diagnostics *list, struct place place, uint64_t value)
{
	struct diagnostic *item = last(list);

	if (item && item->n_fixes < ARRAY_SIZE(item->fixes))
		item->fixes[item->n_fixes++] = (struct fix){ place, value };
}

void hint_set(struct diagnostics *list, struct place place, uint64_t value)
{
	const struct diagnostic *item = last(list);
	char name[64], text[NAME_TEXT_SIZE];

	if (!item)
		return;

	/* Within the entry that the diagnostic is about, the field's own name is enough. */
	const bool same_entry =
		place.field > FIELD_BUFFER && item->place.field >= FIELD_BUFFER &&
		(place.field < FIELD_CONFIG) == (item->place.field < FIELD_CONFIG) &&
		place.index == item->place.index;

	format_place(place, name, sizeof(name));
	hint(list, "%s%s to %s", item->n_fixes ? " and " : "set ",
	     same_entry ? strchr(name, '.') + 1 : name,
	     field_value_text(list->product, place.field, value, text));
	hint_gives(list, place, value);
}

static int compare(const void *first, const void *second)
{
	const struct diagnostic *a = first, *b = second;

	return a->rule != b->rule ? (int)a->rule - (int)b->rule
				  : (int)a->sequence - (int)b->sequence;
}

int diagnostics_settle(struct diagnostics *list)
{
	if (list->count > 1)
		qsort(list->items, list->count, sizeof(*list->items), compare);
	for (size_t i = 0; i < list->count; i++) {
		struct diagnostic *item = &list->items[i];
		const struct rule *rule = &rule_table[item->rule];

		item->public = (struct malidp_diagnostic){
			.rule = rule->name,
			.severity = rule->error ? MALIDP_SEVERITY_ERROR : MALIDP_SEVERITY_WARNING,
			.where = item->where,
			.message = item->message,
			.hint = item->hint,
			.buffer = item->place.buffer,
		};
	}
	if (list->out_of_memory)
		return -ENOMEM;
	return list->count ? -rule_table[list->items[0].rule].error : 0;
}
