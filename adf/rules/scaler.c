/* The ADF rules about the scaler, and the scaler's setup in the hardware state. */
#include <inttypes.h>

#include "adf/rules/stages.h"
#include "driver/param.h"
#include "sim/pixels/scaler.h"

/* Returns the slowest mclk, in kHz, at which the ADF driver allows a layer to be downscaled. */
static uint64_t mclk_needed(const struct check *check, uint64_t iw, uint64_t ih, uint64_t ow,
			    uint64_t oh)
{
	const uint64_t clock = check->state->mode.clock, htotal = check->state->mode.htotal;

	if (check->product->id == PRODUCT_DP500)
		return div_up(clock * MAX(15, 15 * iw * ih / (htotal * oh)), 10);
	return div_up(clock * MAX(iw, ow) * ih, MAX(htotal - 2, 1) * oh);
}

static void check_clock(struct check *check, const struct entry *entry)
{
	const uint32_t iw = entry_rotated_w(entry), ih = entry_rotated_h(entry);
	const struct rect out = config_rect(entry->primary);
	const uint32_t mclk = check->state->config.mclk_khz;

	/* Skip a layer whose size is out of range, because the size-range rule has reported it. */
	if (MAX(MAX(iw, ih), (uint32_t)MAX(out.w, out.h)) > check->state->config.max_line_size ||
	    MIN(out.w, out.h) < (int32_t)check->product->min_size)
		return;

	const uint64_t needed = mclk_needed(check, iw, ih, out.w, out.h);

	if ((iw <= (uint32_t)out.w && ih <= (uint32_t)out.h) || mclk >= needed)
		return;
	diagnose(check->out, RULE_SCALER_CLOCK, at_config(check, entry->primary, FIELD_CONFIG),
		 "an mclk of %.10g MHz is too slow to shrink %ux%u to %dx%d in this mode",
		 mclk / 1000.0, iw, ih, out.w, out.h);
	if (needed > MAX_CLOCK_KHZ) {
		hint(check->out, "no mclk is fast enough: shrink it less");
		return;
	}
	hint(check->out,
	     "mclk must be at least %.10g MHz (device.mclk_khz %" PRIu64 "), or shrink it less",
	     (double)needed / 1000, needed);
	hint_gives(check->out, at_setting(MALIDP_PARAM_MCLK_KHZ), needed);
}

/*
 * Returns whether write-back needs a scaling operation of its own, and cannot reuse the one that is
 * done for the display.
 */
static bool scales_for_memory(const struct check *check)
{
	const struct entry *layer = check->selected;

	if (!layer)
		return check->writeback == WRITEBACK_SCALED_COMPOSITION;
	return config_scales(layer, layer->memory) &&
	       !(layer->primary && layer->primary->display_width == layer->memory->display_width &&
		 layer->primary->display_height == layer->memory->display_height);
}

static void check_count(struct check *check)
{
	const struct entry *second = NULL;
	uint32_t n = 0;

	for (const struct entry *entry = check->entries;
	     entry < check->entries + check->post.n_buffers; entry++) {
		if (entry->role != ROLE_INPUT || !config_scales(entry, entry->primary))
			continue;
		check_clock(check, entry);
		n++;
		if (n == 2)
			second = entry;
	}
	n += scales_for_memory(check);
	if (n <= check->product->n_scalers || !check->scaled)
		return;

	diagnose(check->out, RULE_SCALER_COUNT,
		 second ? at_config(check, second->primary, FIELD_CONFIG)
			: at_buffer(check->output, FIELD_BUFFER),
		 "the post needs %u scaling operations and %s has %u scaler, which adf_buffers[%u] "
		 "holds",
		 n, check->product->name, check->product->n_scalers, check->scaled->index);
	if (n > 2) {
		hint(check->out, "scale all but one on the GPU");
		return;
	}

	const struct entry *other = second ? second : check->scaled;

	if (MAX(other->adf->w, other->adf->h) <= UINT16_MAX && !other->memory) {
		hint_set(check->out, at_config(check, other->primary, FIELD_WIDTH), other->adf->w);
		hint_set(check->out, at_config(check, other->primary, FIELD_HEIGHT), other->adf->h);
		hint(check->out, ", or ");
	}
	hint(check->out, "scale one of the two on the GPU");
}

static void warn_of_writeback(struct check *check, uint32_t in_w, uint32_t in_h)
{
	const struct adf_buffer_config *output = check->output->adf;

	if (scales_for_memory(check) && (output->w > in_w || output->h > in_h)) {
		diagnose(check->out, RULE_WRITEBACK_UPSCALE,
			 at_buffer(check->output, output->w > in_w ? FIELD_W : FIELD_H),
			 "write-back enlarges %ux%u to %ux%u; the API document allows that, but "
			 "the 2015 driver rejects it",
			 in_w, in_h, output->w, output->h);
		hint(check->out, "for a board, keep the output within the source's size");
	}
	if (check->selected && !config_scales(check->selected, check->selected->memory) &&
	    check->scaled) {
		diagnose(check->out, RULE_WRITEBACK_PATH_BUSY,
			 at_config(check, check->selected->memory, FIELD_CONFIG),
			 "this layer is written unscaled while adf_buffers[%u] is scaled for the "
			 "display; the API document allows that, but the 2015 driver rejects it",
			 check->scaled->index);
		hint(check->out, "for a board, write it back in a post that scales nothing");
	}
}

void check_scaler(struct check *check)
{
	const struct drm_mode_modeinfo *mode = &check->state->mode;
	const uint32_t in_w = check->selected ? entry_rotated_w(check->selected) : mode->hdisplay;
	const uint32_t in_h = check->selected ? entry_rotated_h(check->selected) : mode->vdisplay;
	struct hw_scaler *scaler = &check->state->scaler;

	check_count(check);
	if (check->writeback != WRITEBACK_NONE)
		warn_of_writeback(check, in_w, in_h);

	if (check->out->n_errors)
		return;
	*scaler = (struct hw_scaler){ .use = SCALER_OFF };
	if (check->scaled) {
		const struct rect out = config_rect(check->scaled->primary);

		scaler->use = SCALER_DISPLAY;
		scaler->h = scaler_axis(entry_rotated_w(check->scaled), out.w);
		scaler->v = scaler_axis(entry_rotated_h(check->scaled), out.h);
	} else if (scales_for_memory(check)) {
		scaler->use = SCALER_MEMORY;
		scaler->h = scaler_axis(in_w, check->output->adf->w);
		scaler->v = scaler_axis(in_h, check->output->adf->h);
	}
}
