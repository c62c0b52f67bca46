#include "replay/report/describe.h"

#include <inttypes.h>

#include "io/text.h"
#include "sim/mode.h"

#define APPEND(phrase, ...) text_append((phrase).text, sizeof((phrase).text), __VA_ARGS__)

struct phrase describe_mode(const struct drm_mode_modeinfo *mode)
{
	struct phrase phrase = { "" };

	APPEND(phrase, "%ux%u at %.4g Hz", mode->hdisplay, mode->vdisplay, mode_refresh_hz(mode));
	return phrase;
}

struct phrase describe_rect(struct rect rect)
{
	struct phrase phrase = { "" };

	APPEND(phrase, "%dx%d%+d%+d", rect.w, rect.h, rect.x, rect.y);
	return phrase;
}

struct phrase describe_placement(const struct hw_layer *layer)
{
	struct phrase phrase = layer->shown ? describe_rect(layer_unclipped(layer))
					    : (struct phrase){ "memory only" };

	if (!rect_equal(layer_unclipped(layer), layer->dst))
		APPEND(phrase, " (clipped)");
	return phrase;
}

struct phrase describe_bytes(uint64_t bytes)
{
	struct phrase phrase = { "" };

	if (bytes < 10000)
		APPEND(phrase, "%" PRIu64 " B", bytes);
	else if (bytes < 999500)
		APPEND(phrase, "%.0f kB", (double)bytes / 1e3);
	else
		APPEND(phrase, "%.2f MB", (double)bytes / 1e6);
	return phrase;
}

struct phrase describe_transform(const struct driver *driver, uint32_t transform)
{
	struct phrase phrase;

	driver->transform_text(transform, phrase.text);
	return phrase;
}

struct phrase describe_blend(const struct driver *driver, const struct hw_layer *layer)
{
	struct phrase phrase;

	driver->blend_text(layer, phrase.text);
	return phrase;
}

struct phrase describe_afbc(const struct hw_layer *layer)
{
	struct phrase phrase = { "" };

	APPEND(phrase, "%s%s%s", layer->afbc.enabled ? "AFBC" : "linear",
	       layer->afbc.ytr ? " YTR" : "", layer->afbc.split_block ? " split" : "");
	return phrase;
}

struct phrase describe_writeback(enum malidp_writeback_kind kind)
{
	struct phrase phrase;

	names_format(&writeback_names, kind, phrase.text);
	return phrase;
}

struct phrase describe_where(const struct outcome *outcome, const struct diagnostic *diagnostic)
{
	struct phrase phrase = { "" };

	if (outcome->listed)
		APPEND(phrase, "posts[%u].", outcome->index);
	APPEND(phrase, "%s", diagnostic->where);
	return phrase;
}

void append_post_prefix(char *text, size_t size, const struct outcome *outcome)
{
	if (outcome->name)
		text_append(text, size, "post %u \"%.200s\": ", outcome->index, outcome->name);
	else
		text_append(text, size, "post %u: ", outcome->index);
}

uint32_t probe_color(const int16_t rgb[3])
{
	return pixel_narrow(rgb[0], 8) << 16 | pixel_narrow(rgb[1], 8) << 8 |
	       pixel_narrow(rgb[2], 8);
}

struct step_phrases describe_step(const struct hw_state *state, const struct probe_step *step)
{
	const struct hw_layer *layer = &state->layers[step->layer];
	const struct format *format = layer->source.format;
	struct step_phrases row = { 0 };

	APPEND(row.result, "#%06x", probe_color(step->result));
	if (step->kind == PROBE_OUTPUT) {
		if (!state->color.has_ctm)
			APPEND(row.who, "gamma");
		else
			APPEND(row.who, "ctm%s", color_has_gamma(&state->color) ? ", gamma" : "");
		return row;
	}

	APPEND(row.who, "%s%s", layer_engine(state, layer)->name,
	       step->kind == PROBE_SMART_BOX ? " box" : "");
	APPEND(row.rgba, "#%06x%02x", probe_color(step->rgba), pixel_narrow(step->rgba[CH_A], 8));
	APPEND(row.alpha, "%u", pixel_narrow(step->alpha_used, 8));
	if (step->kind == PROBE_SMART_BOX)
		return row;

	APPEND(row.source, "%s%u,%u", step->scaled ? "~" : "", step->x, step->y);
	for (uint32_t i = 0; i < step->n_addresses; i++)
		APPEND(row.address, "%s0x%" PRIx64, i ? " " : "", step->address[i]);
	for (uint32_t c = 0; c < (format_has_alpha(format) ? 4 : 3); c++)
		APPEND(row.stored, "%s%c%u", c ? " " : "",
		       (format_is_yuv(format) ? "YUVA" : "RGBA")[c], step->stored[c]);
	return row;
}
