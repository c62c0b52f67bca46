/*
 * The ADF rules about the SMART plane, an overlay engine that shows up to four rectangles with the
 * same format, flags and alpha.
 */
#include "adf/rules/stages.h"

/*
 * Only the first MAX_COMPARED rectangles of the SMART plane are compared with each other. A post
 * with more is rejected anyway, and comparing every pair among thousands would be slow.
 */
enum {
	MAX_COMPARED = 16
};

static void check_uniform(struct check *check, const struct entry *first, const struct entry *entry)
{
	const struct malidp_buffer_config *a = first->config, *b = entry->config;
	const struct {
		struct location location;
		uint32_t wanted, value;
	} fields[] = {
		{ at_buffer(entry, FIELD_FORMAT), first->adf->format, entry->adf->format },
		{ at_config(check, b, FIELD_FLAGS), a->flags, b->flags },
		{ at_config(check, b, FIELD_ALPHA_MODE), a->alpha_mode, b->alpha_mode },
		{ at_config(check, b, FIELD_LAYER_ALPHA), a->layer_alpha, b->layer_alpha },
	};

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		const enum field field = fields[i].location.field;
		char text[NAME_TEXT_SIZE], other_text[NAME_TEXT_SIZE];

		if (fields[i].value == fields[i].wanted)
			continue;
		diagnose(check->out, RULE_SMART_UNIFORM, fields[i].location,
			 "%s is %s, but %s for adf_buffers[%u], and smart rectangles must be alike",
			 field_name(field),
			 field_value_text(check->product, field, fields[i].value, text),
			 field_value_text(check->product, field, fields[i].wanted, other_text),
			 first->index);
		hint_set(check->out, fields[i].location, fields[i].wanted);
	}
}

static void check_overlap(struct check *check, const struct entry *earlier,
			  const struct entry *entry)
{
	const struct rect shared =
		rect_intersect(config_rect(earlier->primary), config_rect(entry->primary));

	if (rect_empty(shared))
		return;
	diagnose(check->out, RULE_SMART_OVERLAP, at_config(check, entry->primary, FIELD_CONFIG),
		 "it overlaps the smart rectangle of adf_buffers[%u] by %dx%d at %d,%d",
		 earlier->index, shared.w, shared.h, shared.x, shared.y);
	hint(check->out, "crop or move one of them, or put it on another engine; they may touch");
}

static void check_order(struct check *check, const struct entry *before, const struct entry *entry)
{
	const struct rect a = config_rect(before->primary), b = config_rect(entry->primary);

	if (a.x < b.x || (a.x == b.x && a.y <= b.y))
		return;
	diagnose(check->out, RULE_SMART_ORDER, at_buffer(entry, FIELD_BUFFER),
		 "its rectangle at %d,%d comes after one at %d,%d, but they must be sorted by "
		 "left, then top",
		 b.x, b.y, a.x, a.y);
	hint(check->out, "list it before adf_buffers[%u]", before->index);
}

static void check_box(struct check *check, struct rect bounds)
{
	const struct malidp_buffer_config *config = check->smart_box;
	const struct rect box = { config->display_left, config->display_top, config->display_width,
				  config->display_height };
	const struct rect wanted = rect_union(box, bounds);
	const int32_t given[4] = { box.x, box.y, box.w, box.h };
	const int32_t valid[4] = { wanted.x, wanted.y, wanted.w, wanted.h };

	if (rect_equal(box, (struct rect){ 0 }) || rect_contains(box, bounds))
		return;
	diagnose(check->out, RULE_SMART_BBOX, at_config(check, config, FIELD_CONFIG),
		 "the box is %dx%d at %d,%d, but the smart rectangles span %dx%d at %d,%d", box.w,
		 box.h, box.x, box.y, bounds.w, bounds.h, bounds.x, bounds.y);
	for (uint32_t i = 0; i < 4 && MAX(wanted.w, wanted.h) <= UINT16_MAX; i++) {
		if (given[i] != valid[i])
			hint_set(check->out, at_config(check, config, FIELD_LEFT + i), valid[i]);
	}
}

void check_smart_layer(struct check *check)
{
	const struct entry *first = NULL, *shown[MAX_COMPARED];
	struct rect bounds = { 0 };
	size_t n = 0;

	for (uint32_t i = 0; i < check->post.n_buffers && n < MAX_COMPARED; i++) {
		const struct entry *entry = &check->entries[i];

		if (entry->role != ROLE_INPUT || !entry->engine ||
		    entry->engine->kind != ENGINE_SMART)
			continue;
		if (first)
			check_uniform(check, first, entry);
		else
			first = entry;
		if (!entry->primary)
			continue;
		for (size_t earlier = 0; earlier < n; earlier++)
			check_overlap(check, shown[earlier], entry);
		if (n > 0)
			check_order(check, shown[n - 1], entry);
		bounds = rect_union(bounds, config_rect(entry->primary));
		shown[n++] = entry;
	}
	if (check->smart_box && !rect_empty(bounds))
		check_box(check, bounds);
}
