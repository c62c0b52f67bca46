/*
 * The ADF rules about output buffers and the three kinds of write-back: a single layer, the
 * composited frame, and the composited frame after scaling.
 */
#include "adf/rules/alpha.h"
#include "adf/rules/hint.h"
#include "adf/rules/stages.h"

static bool is_output_format(const struct check *check, const struct entry *entry,
			     const struct format *format)
{
	(void)entry;
	return product_takes_output(check->product, format);
}

static bool is_opaque_output_format(const struct check *check, const struct entry *entry,
				    const struct format *format)
{
	return is_output_format(check, entry, format) && !format_has_alpha(format);
}

static void reject_output_flag(struct check *check, const struct entry *entry, enum rule_id rule,
			       uint32_t flags, const char *message)
{
	const struct location location = at_config(check, entry->config, FIELD_FLAGS);

	diagnose(check->out, rule, location, "%s", message);
	hint_set(check->out, location, entry->config->flags & ~flags);
}

static void check_output_config(struct check *check, const struct entry *entry)
{
	const struct malidp_buffer_config *config = entry->config;
	char text[NAME_TEXT_SIZE];

	if (config == entry->primary) {
		diagnose(check->out, RULE_OUTPUT_INTERFACE,
			 at_config(check, config, FIELD_INTERFACE), "an output targets PRIMARY");
		hint_set(check->out, at_config(check, config, FIELD_INTERFACE),
			 MALIDP_INTERFACE_MEMORY);
	}
	if (config->transform) {
		diagnose(check->out, RULE_OUTPUT_LAYOUT, at_config(check, config, FIELD_TRANSFORM),
			 "write-back cannot do %s",
			 names_format(&transform_names, config->transform, text));
		hint_set(check->out, at_config(check, config, FIELD_TRANSFORM),
			 MALIDP_TRANSFORM_R0);
	}
	if (config->flags & MALIDP_FLAG_AFBC)
		reject_output_flag(check, entry, RULE_OUTPUT_LAYOUT,
				   MALIDP_FLAG_AFBC | MALIDP_FLAG_AFBC_YTR |
					   MALIDP_FLAG_AFBC_SPLITBLK,
				   "write-back cannot produce AFBC");
	if (config->flags & MALIDP_FLAG_SRGB)
		reject_output_flag(check, entry, RULE_SRGB, MALIDP_FLAG_SRGB,
				   "SRGB is set on an output");

	if (config_scales(entry, config) && MAX(entry->adf->w, entry->adf->h) <= UINT16_MAX) {
		diagnose(check->out, RULE_OUTPUT_RECT, at_config(check, config, FIELD_CONFIG),
			 "the display size %ux%u is ignored: the output has its buffer's, %ux%u",
			 config->display_width, config->display_height, entry->adf->w,
			 entry->adf->h);
		hint_set(check->out, at_config(check, config, FIELD_WIDTH), entry->adf->w);
		hint_set(check->out, at_config(check, config, FIELD_HEIGHT), entry->adf->h);
	}
}

static void check_output(struct check *check, const struct entry *entry)
{
	char text[16];

	if (check->output) {
		diagnose(check->out, RULE_OUTPUT_COUNT, at_buffer(entry, FIELD_BUFFER),
			 "adf_buffers[%u] is an output already, and a post can have one",
			 check->output->index);
		hint(check->out, "write the other in a post of its own");
	} else {
		check->output = entry;
	}
	check_output_config(check, entry);
	check_alpha(check, entry);

	if (!product_takes_output(check->product, entry->format)) {
		diagnose(check->out, RULE_OUTPUT_FORMAT, at_buffer(entry, FIELD_FORMAT),
			 "%s cannot write back %s", check->product->name,
			 fourcc_name(entry->adf->format, text));
		hint_nearest_format(check, entry, is_output_format);
	} else if (entry->engine &&
		   !product_takes_input(check->product, entry->engine, entry->format)) {
		diagnose(check->out, RULE_OUTPUT_OVERLAY, at_buffer(entry, FIELD_ENGINE),
			 "%s does not take %s as input; the API document allows that for an "
			 "output, but the 2015 driver rejects it",
			 entry->engine->name, entry->format->name);
		hint_set(check->out, at_buffer(entry, FIELD_ENGINE), MALIDP_OVERLAY_VIDEO1);
	}
}

static bool is_lone_full_screen(const struct check *check, const struct entry *entry)
{
	const struct rect screen = { 0, 0, check->state->mode.hdisplay,
				     check->state->mode.vdisplay };

	return check->n_inputs == 1 && entry->primary &&
	       rect_equal(config_rect(entry->primary), screen);
}

static bool fits_output(const struct check *check, const struct malidp_buffer_config *config)
{
	const struct rect rect = config_rect(config);

	return (uint32_t)rect.w == check->output->adf->w &&
	       (uint32_t)rect.h == check->output->adf->h;
}

static enum hw_writeback_kind writeback_kind_of(const struct check *check,
						const struct entry *first, uint32_t n_written)
{
	const bool mode_sized = check->output->adf->w == check->state->mode.hdisplay &&
				check->output->adf->h == check->state->mode.vdisplay;

	if (n_written == 1 && (check->n_inputs > 1 || fits_output(check, first->memory)) &&
	    !(mode_sized && is_lone_full_screen(check, first)))
		return WRITEBACK_LAYER;
	return mode_sized ? WRITEBACK_COMPOSITION : WRITEBACK_SCALED_COMPOSITION;
}

static void check_selected_layer(struct check *check, const struct entry *entry)
{
	const struct malidp_buffer_config *config = entry->memory;
	const struct adf_buffer_config *output = check->output->adf;
	const struct rect rect = config_rect(config);

	if (!fits_output(check, config)) {
		diagnose(check->out, RULE_WRITEBACK_SIZE, at_config(check, config, FIELD_CONFIG),
			 "the selected layer is %dx%d on MEMORY, but the output is %ux%u", rect.w,
			 rect.h, output->w, output->h);
		if (MAX(output->w, output->h) <= UINT16_MAX) {
			hint_set(check->out, at_config(check, config, config_size_field(config, 0)),
				 output->w);
			hint_set(check->out, at_config(check, config, config_size_field(config, 1)),
				 output->h);
		}
	}
	if (entry->engine && !(entry->engine->features & FEATURE_SCALE)) {
		diagnose(check->out, RULE_WRITEBACK_LAYER, at_buffer(entry, FIELD_ENGINE),
			 "%s cannot scale, and a single layer reaches memory only through the "
			 "scaler",
			 entry->engine->name);
		hint_other_engine(check, entry, FEATURE_SCALE);
	}
	if (!entry->primary) {
		diagnose(check->out, RULE_MEMORY_ONLY_LAYER,
			 at_config(check, config, FIELD_INTERFACE),
			 "this input has no PRIMARY config, so it is written back and not shown; "
			 "the 2015 driver shows it too");
		hint(check->out, "add a PRIMARY config to say where it goes on screen");
	}
}

/*
 * When the composited frame is written back, each input buffer's rectangle on the MEMORY interface
 * must equal its on-screen rectangle, scaled by the ratio of the output buffer's size to the mode's
 * size.
 */
static void check_layout(struct check *check, const struct entry *entry)
{
	const struct rect a = config_rect(entry->primary), b = config_rect(entry->memory);
	const int64_t primary[4] = { a.x, a.y, a.w, a.h }, memory[4] = { b.x, b.y, b.w, b.h };
	const int64_t output[2] = { check->output->adf->w, check->output->adf->h };
	const int64_t mode[2] = { check->state->mode.hdisplay, check->state->mode.vdisplay };
	const int64_t slack = check->writeback == WRITEBACK_SCALED_COMPOSITION;
	int64_t wanted[4];
	uint32_t wrong = 0;

	for (uint32_t i = 0; i < 4; i++) {
		wanted[i] = MIN(primary[i] * output[i % 2] / mode[i % 2], UINT16_MAX);
		wrong |= (uint32_t)(memory[i] < wanted[i] || memory[i] > wanted[i] + slack) << i;
	}
	if (!wrong)
		return;

	if (is_lone_full_screen(check, entry))
		diagnose(check->out, RULE_WRITEBACK_SPECIAL_CASE,
			 at_config(check, entry->memory, FIELD_CONFIG),
			 "its rectangle, %dx%d at %d,%d, is ignored and the composition is written "
			 "at the output's size, as the API document has it; the 2015 driver "
			 "rejects this or writes something else",
			 b.w, b.h, b.x, b.y);
	else
		diagnose(check->out, RULE_WRITEBACK_LAYOUT,
			 at_config(check, entry->memory, FIELD_CONFIG),
			 "it is %dx%d at %d,%d on MEMORY, but the %scomposition has it %dx%d at "
			 "%d,%d",
			 b.w, b.h, b.x, b.y, slack ? "scaled " : "", (int)wanted[2], (int)wanted[3],
			 (int)wanted[0], (int)wanted[1]);
	for (uint32_t i = 0; i < 4; i++) {
		const enum field field =
			i < 2 ? FIELD_LEFT + i : config_size_field(entry->memory, i - 2);

		if (wrong & (1U << i))
			hint_set(check->out, at_config(check, entry->memory, field),
				 (uint64_t)wanted[i]);
	}
}

static bool check_both_interfaces(struct check *check)
{
	bool all = true;

	for (const struct entry *entry = check->entries;
	     entry < check->entries + check->post.n_buffers; entry++) {
		if (entry->role != ROLE_INPUT || (entry->primary && entry->memory))
			continue;
		diagnose(check->out, RULE_WRITEBACK_PARTIAL, at_buffer(entry, FIELD_BUFFER),
			 "the post writes back the composition, but this input has no %s config",
			 entry->primary ? "MEMORY" : "PRIMARY");
		hint(check->out, "give every input both configs, or write back a single layer at "
				 "the output's size");
		all = false;
	}
	return all;
}

static void check_composition(struct check *check)
{
	/*
	 * If an input buffer is configured for only one of the display and write-back, the intended
	 * kind of write-back is unknown, so the remaining write-back rules are skipped.
	 */
	if (!check_both_interfaces(check)) {
		check->writeback = WRITEBACK_NONE;
		return;
	}
	for (uint32_t i = 0; i < check->post.n_buffers; i++) {
		if (check->entries[i].role == ROLE_INPUT)
			check_layout(check, &check->entries[i]);
	}
	if (check->writeback == WRITEBACK_COMPOSITION && check->scaled &&
	    product_takes_output(check->product, check->output->format) &&
	    format_has_alpha(check->output->format)) {
		diagnose(check->out, RULE_WRITEBACK_ALPHA, at_buffer(check->output, FIELD_FORMAT),
			 "the composition cannot be written as %s, which has alpha, while "
			 "adf_buffers[%u] holds the scaler",
			 check->output->format->name, check->scaled->index);
		hint_nearest_format(check, check->output, is_opaque_output_format);
	}
}

void check_writeback(struct check *check)
{
	const struct entry *first = NULL;
	uint32_t n_written = 0;

	for (const struct entry *entry = check->entries;
	     entry < check->entries + check->post.n_buffers; entry++) {
		if (entry->role == ROLE_OUTPUT)
			check_output(check, entry);
		if (entry->role != ROLE_INPUT || !entry->memory)
			continue;
		if (!first)
			first = entry;
		n_written++;
	}
	if (check->configs_ambiguous || check->n_inputs == 0)
		return;

	if (first && !check->output) {
		diagnose(check->out, RULE_WRITEBACK_NO_OUTPUT,
			 at_config(check, first->memory, FIELD_INTERFACE),
			 "this input targets MEMORY, but the post has no output");
		hint(check->out, "add an ADF buffer and a config for it with BUFFER_OUTPUT");
	} else if (!first && check->output) {
		diagnose(check->out, RULE_WRITEBACK_NO_INPUT,
			 at_buffer(check->output, FIELD_BUFFER),
			 "this is an output, but no input targets MEMORY");
		hint(check->out, "add a MEMORY config for every input to write the composition, or "
				 "for one to write that layer");
	}
	if (!first || !check->output || check->n_outputs > 1)
		return;

	check->writeback = writeback_kind_of(check, first, n_written);
	if (check->writeback == WRITEBACK_LAYER) {
		check->selected = first;
		check_selected_layer(check, first);
	} else {
		check_composition(check);
	}
}
