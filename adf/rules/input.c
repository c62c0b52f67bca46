/*
 * The ADF rules about one input buffer: its overlay engine's features, its position on screen and
 * sRGB.
 */
#include "adf/rules/alpha.h"
#include "adf/rules/hint.h"
#include "adf/rules/stages.h"

static bool engine_supports_format(const struct check *check, const struct entry *entry,
				   const struct format *format)
{
	return product_takes_input(check->product, entry->engine, format) &&
	       (entry_has(entry, MALIDP_FLAG_AFBC) ? format_has_afbc(format)
						   : format_is_linear(format));
}

static void check_format(struct check *check, const struct entry *entry)
{
	char text[16];

	if (product_takes_input(check->product, entry->engine, entry->format))
		return;
	diagnose(check->out, RULE_OVERLAY_FORMAT, at_buffer(entry, FIELD_FORMAT),
		 "%s of %s does not take %s", entry->engine->name, check->product->name,
		 fourcc_name(entry->adf->format, text));
	hint_nearest_format(check, entry, engine_supports_format);
	if (product_takes_input(check->product, check->product->engines, entry->format))
		hint(check->out, "; or move the layer to %s, which takes it",
		     check->product->engines->name);
}

static void check_features(struct check *check, const struct entry *entry)
{
	const struct malidp_buffer_config *config = entry->config;
	const bool afbc = config->flags & MALIDP_FLAG_AFBC;
	const uint32_t transform_feature = afbc ? FEATURE_TRANSFORM_AFBC : FEATURE_TRANSFORM_LINEAR;
	const uint32_t transform = config->transform ? transform_feature : 0;
	const uint32_t needed = transform | (afbc ? FEATURE_AFBC : 0) |
				(config_scales(entry, entry->primary) ? FEATURE_SCALE : 0);
	const uint32_t missing = needed & ~entry->engine->features;
	const char *engine = entry->engine->name;
	char text[NAME_TEXT_SIZE];

	if (missing & transform) {
		diagnose(check->out, RULE_OVERLAY_FEATURE,
			 at_config(check, config, FIELD_TRANSFORM), "%s cannot do %s%s", engine,
			 names_format(&transform_names, config->transform, text),
			 entry->engine->features & FEATURE_TRANSFORM_AFBC ? " without AFBC" : "");
		hint_other_engine(check, entry, needed);
	}
	if (missing & FEATURE_AFBC) {
		diagnose(check->out, RULE_OVERLAY_FEATURE, at_config(check, config, FIELD_FLAGS),
			 "%s cannot decode AFBC", engine);
		hint_other_engine(check, entry, needed);
	}
	if (missing & FEATURE_SCALE) {
		diagnose(check->out, RULE_OVERLAY_FEATURE,
			 at_config(check, config,
				   config->display_width != entry->adf->w ? FIELD_WIDTH
									  : FIELD_HEIGHT),
			 "%s cannot scale %ux%u to %ux%u", engine, entry->adf->w, entry->adf->h,
			 config->display_width, config->display_height);
		hint_other_engine(check, entry, needed);
	}
}

static bool supports_transform(const struct check *check, const struct entry *entry,
			       const struct format *format)
{
	return format_transforms_when_linear(format) && format_is_linear(format) &&
	       product_takes_input(check->product,
				   entry->engine ? entry->engine : check->product->engines, format);
}

static void check_transform_format(struct check *check, const struct entry *entry)
{
	char text[NAME_TEXT_SIZE];

	if (!entry->config->transform || entry_has(entry, MALIDP_FLAG_AFBC) ||
	    format_transforms_when_linear(entry->format))
		return;
	diagnose(check->out, RULE_TRANSFORM_FORMAT,
		 at_config(check, entry->config, FIELD_TRANSFORM),
		 "linear %s cannot be read with %s", entry->format->name,
		 names_format(&transform_names, entry->config->transform, text));
	hint_nearest_format(check, entry, supports_transform);
}

static void check_display_size(struct check *check, const struct entry *entry,
			       const struct malidp_buffer_config *config)
{
	const uint32_t min = check->product->min_size, max = check->state->config.max_line_size;
	const uint32_t sizes[2] = { config->display_width, config->display_height };
	const uint32_t sources[2] = { entry->adf->w, entry->adf->h };

	for (uint32_t i = 0; i < 2; i++) {
		const struct location location = at_config(check, config, FIELD_WIDTH + i);

		/*
		 * If an out-of-range display size equals the buffer's size, check_buffer() has
		 * already reported it.
		 */
		if ((sizes[i] >= min && sizes[i] <= max) || sizes[i] == sources[i])
			continue;
		diagnose(check->out, RULE_SIZE_RANGE, location,
			 "%s %u is outside the range %u to %u", field_name(location.field),
			 sizes[i], min, max);
		hint_set(check->out, location, sizes[i] < min ? min : max);
	}
}

/*
 * Returns whether a rotated layer's display size seems to have been given after rotation by
 * mistake, and the layer would fit on screen with the width and height swapped.
 */
static bool size_is_swapped(const struct check *check, const struct entry *entry)
{
	const struct malidp_buffer_config *config = entry->primary;
	const struct adf_buffer_config *adf = entry->adf;
	const uint32_t w = config->display_width, h = config->display_height;

	return transform_swaps_axes(config->transform) && adf->w != adf->h &&
	       (w > h) != (adf->w > adf->h) &&
	       config->display_left + w <= check->state->mode.hdisplay &&
	       config->display_top + h <= check->state->mode.vdisplay;
}

static void check_on_screen(struct check *check, const struct entry *entry)
{
	const struct malidp_buffer_config *config = entry->primary;
	const struct rect rect = config_rect(config);
	const int32_t starts[2] = { rect.x, rect.y }, sizes[2] = { rect.w, rect.h };
	const int32_t limits[2] = { check->state->mode.hdisplay, check->state->mode.vdisplay };

	for (uint32_t axis = 0; axis < 2; axis++) {
		const struct location start = at_config(check, config, FIELD_LEFT + axis);
		const struct location size =
			at_config(check, config, config_size_field(config, axis));
		const bool fits = sizes[axis] <= limits[axis];

		if (starts[axis] + sizes[axis] <= limits[axis])
			continue;
		diagnose(check->out, RULE_OFF_SCREEN, fits ? start : size,
			 "%s %d + %s %d%s is %d, past the mode's %s of %d", field_name(start.field),
			 starts[axis], field_name(size.field), sizes[axis],
			 transform_swaps_axes(config->transform) ? " (rotated)" : "",
			 starts[axis] + sizes[axis], axis ? "height" : "width", limits[axis]);
		if (size_is_swapped(check, entry)) {
			hint_set(check->out, at_config(check, config, FIELD_WIDTH),
				 config->display_height);
			hint_set(check->out, at_config(check, config, FIELD_HEIGHT),
				 config->display_width);
			hint(check->out, ": they are given before rotation");
			continue;
		}
		if (starts[axis] != 0)
			hint_set(check->out, start, fits ? limits[axis] - sizes[axis] : 0);
		if (!fits)
			hint_set(check->out, size, limits[axis]);
		hint(check->out, ", or crop the source: the hardware does not clip");
	}
}

static void check_srgb(struct check *check, const struct entry *entry)
{
	const struct location location = at_config(check, entry->config, FIELD_FLAGS);

	if (!entry_has(entry, MALIDP_FLAG_SRGB))
		return;
	if (entry->format && format_is_yuv(entry->format)) {
		diagnose(check->out, RULE_SRGB, location, "SRGB is set, but %s is YUV",
			 entry->format->name);
	} else if (entry->engine && !(entry->engine->features & FEATURE_SRGB)) {
		diagnose(check->out, RULE_SRGB, location,
			 "SRGB is set, but %s of %s has no sRGB curve", entry->engine->name,
			 check->product->name);
	} else if (entry_has(entry, MALIDP_FLAG_FORCE_NO_IGAMMA)) {
		diagnose(check->out, RULE_SRGB, location,
			 "SRGB asks for an inverse gamma and FORCE_NO_IGAMMA for none");
	} else if (check->state->color.gamma == 0) {
		diagnose(check->out, RULE_SRGB_NO_GAMMA, location,
			 "SRGB takes the layer to linear light and no output gamma takes it back, "
			 "so it looks dark");
		hint(check->out, "give the scene \"display\": {\"gamma\": \"srgb\"}, or ");
	} else {
		return;
	}
	hint_set(check->out, location, entry->config->flags & ~MALIDP_FLAG_SRGB);
}

void check_input(struct check *check, const struct entry *entry)
{
	if (entry->engine) {
		check_format(check, entry);
		check_features(check, entry);
	}
	if (entry->format)
		check_transform_format(check, entry);
	if (entry->primary) {
		check_display_size(check, entry, entry->primary);
		check_on_screen(check, entry);
	}
	if (entry->memory)
		check_display_size(check, entry, entry->memory);
	check_alpha(check, entry);
	check_srgb(check, entry);
}
