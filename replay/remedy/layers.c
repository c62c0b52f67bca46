/*
 * Finds remedies for an underrun that change one layer: AFBC, a format with fewer bits, or GPU
 * composition.
 */
#include "driver/device.h"
#include "io/text.h"
#include "replay/remedy/edits.h"

enum {
	MIN_PERCENT = 25, /* AFBC seldom compresses a real picture below this percentage. */
	/* A sort key that lists GPU composition after the other kinds of remedy for an underrun. */
	GPU_SIZE = 1000,
};

/*
 * Returns the hardware state of a post that was edited to try an underrun remedy, and then checked
 * but not played. The memory settings and the content of AFBC layers are copied from the original
 * post.
 */
static struct hw_state trial_hw_state(const struct search *search, const struct remedy_trial *trial)
{
	const struct hw_state *real = search->state;
	struct hw_state state = trial->replay->device->state;

	state.memory = real->memory;
	for (struct hw_layer *layer = state.layers; layer < state.layers + state.n_layers;
	     layer++) {
		for (const struct hw_layer *old = real->layers; old < real->layers + real->n_layers;
		     old++) {
			if (old->afbc.enabled && old->engine == layer->engine) {
				layer->source = old->source;
				layer->afbc = old->afbc;
			}
		}
	}
	return state;
}

enum trial_result {
	TRIAL_REJECTED,
	TRIAL_UNDERRUNS,
	TRIAL_FIXED,
};

static enum trial_result try_edits(const struct search *search, const cJSON *edits)
{
	struct remedy_trial trial;
	enum trial_result result = TRIAL_REJECTED;

	if (trial_play(&trial, search, edits, NULL, REPLAY_VALIDATE)) {
		const struct hw_state state = trial_hw_state(search, &trial);

		result = search_meets_timing(search, &state) ? TRIAL_FIXED : TRIAL_UNDERRUNS;
	}
	trial_finish(&trial);
	return result;
}

/*
 * Returns the highest AFBC compression ratio, in percent, at which the post does not underrun.
 * Returns 0 if no ratio is low enough, or -1 if the driver rejects AFBC in this format.
 */
static int32_t highest_afbc_percent(const struct remedy_target *target, const struct format *format)
{
	cJSON *edits = edits_to_convert(target, format, 100);
	struct remedy_trial trial;
	int32_t good = -1;

	if (trial_play(&trial, target->search, edits, NULL, REPLAY_VALIDATE)) {
		struct hw_state state = trial_hw_state(target->search, &trial);

		good = 0;
		for (int32_t bad = 101, percent = MIN_PERCENT; percent > good && bad > MIN_PERCENT;
		     percent = (good + bad) / 2) {
			state.layers[target->index].afbc.content =
				(struct hw_content){ .afbc_ratio = percent / 100.0,
						     .generated = true };
			if (search_meets_timing(target->search, &state))
				good = percent;
			else
				bad = percent;
		}
	}
	trial_finish(&trial);
	cJSON_Delete(edits);
	return good;
}

static bool shows_alpha(const struct hw_layer *layer)
{
	return layer->blend >= BLEND_PIXEL && format_has_alpha(layer->source.format);
}

static bool is_lossless_for(const struct hw_layer *layer, const struct format *format)
{
	const struct format *old = layer->source.format;

	return format->model == old->model && format->hsub == old->hsub &&
	       format->vsub == old->vsub &&
	       format->components[CH_G].bits == old->components[CH_G].bits &&
	       format_has_alpha(format) == format_has_alpha(old);
}

/*
 * Tries to fix an underrun by making the layer AFBC: in the layer's own format if the driver
 * accepts that, and otherwise in a format that differs only in memory layout.
 */
static void try_afbc(const struct remedy_target *target)
{
	const struct format *format = target->layer->source.format;
	int32_t percent = afbc_can_pack(format) ? highest_afbc_percent(target, format) : -1;

	for (size_t i = 0; i < format_table_size && percent < 0; i++) {
		format = &format_table[i];
		if (is_lossless_for(target->layer, format) && afbc_can_pack(format))
			percent = highest_afbc_percent(target, format);
	}
	if (percent <= 0)
		return;

	struct candidate *candidate = search_add(target->search, REMEDY_AFBC, 100.0 / percent,
						 edits_to_convert(target, format, percent));

	text_append(candidate->text, sizeof(candidate->text),
		    "Give %s as AFBC in %s, at a ratio of %.2f or less.", target->name,
		    target->search->replay->outcome.driver->format_name(format), percent / 100.0);
}

static bool is_narrower(const struct hw_layer *layer, const struct format *format, uint32_t bits)
{
	return format_is_linear(format) && format->model == layer->source.format->model &&
	       format_bits_per_pixel(format) == bits && format_packed_bits(format) == bits &&
	       format_has_alpha(format) == shows_alpha(layer);
}

/*
 * Tries the layer as a linear buffer in `format`, and adds a candidate remedy if that fixes the
 * post's underrun.
 */
static enum trial_result try_format(const struct remedy_target *target, const struct format *format)
{
	const uint32_t old_bits = format_bits_per_pixel(target->layer->source.format);
	const uint32_t bits = format_bits_per_pixel(format);
	cJSON *edits = edits_to_convert(target, format, 0);

	if (!edits)
		return TRIAL_REJECTED;

	const enum trial_result result = try_edits(target->search, edits);

	if (result != TRIAL_FIXED) {
		cJSON_Delete(edits);
		return result;
	}

	struct candidate *candidate =
		search_add(target->search, REMEDY_FORMAT, (double)old_bits / bits, edits);

	text_append(candidate->text, sizeof(candidate->text),
		    "Give %s as %s, with %u bits a pixel in place of %u%s.", target->name,
		    target->search->replay->outcome.driver->format_name(format), bits, old_bits,
		    format->components[CH_A].bits == 1 ? ", and only one of alpha" : "");
	return TRIAL_FIXED;
}

/*
 * Finds the format with the most bits per pixel in which the post does not underrun. Formats with
 * the same number of bits cost about the same, so only the first that the driver accepts is timed.
 */
static void try_formats(const struct remedy_target *target)
{
	const uint32_t old_bits = format_bits_per_pixel(target->layer->source.format);

	for (uint32_t bits = old_bits - 1; bits >= 12; bits--) {
		enum trial_result result = TRIAL_REJECTED;

		for (size_t i = 0; i < format_table_size && result == TRIAL_REJECTED; i++) {
			if (is_narrower(target->layer, &format_table[i], bits))
				result = try_format(target, &format_table[i]);
		}
		if (result == TRIAL_FIXED)
			return;
	}
}

/*
 * Returns a layer into which the GPU could composite the target layer to free its plane, or NULL.
 * That is the nearest overlapping layer below the target, or else above it, provided that it covers
 * the whole target.
 */
static const struct hw_layer *covering_layer(const struct remedy_target *target)
{
	const struct hw_state *state = target->search->state;
	const struct rect own = target->layer->dst;

	for (int32_t step = -1; step <= 1; step += 2) {
		uint32_t i = target->index + step;

		while (i < state->n_layers &&
		       !(state->layers[i].shown && rect_overlaps(state->layers[i].dst, own)))
			i += step;
		if (i < state->n_layers && rect_contains(state->layers[i].dst, own))
			return &state->layers[i];
	}
	return NULL;
}

static void try_gpu(const struct remedy_target *target)
{
	const struct hw_layer *cover = target->layer->shown ? covering_layer(target) : NULL;
	cJSON *edits = cover ? edits_to_remove(target) : NULL;

	if (!edits || try_edits(target->search, edits) != TRIAL_FIXED) {
		cJSON_Delete(edits);
		return;
	}

	const struct rect dst = target->layer->dst;
	struct candidate *candidate = search_add(target->search, REMEDY_GPU,
						 (double)GPU_SIZE + (double)dst.w * dst.h, edits);

	text_append(candidate->text, sizeof(candidate->text),
		    "Leave %s to the GPU, to draw into %s. The GPU's own traffic is not counted.",
		    target->name, layer_engine(target->search->state, cover)->name);
}

void search_layers(struct search *search)
{
	for (uint32_t i = 0; i < search->state->n_layers; i++) {
		const struct remedy_target target = remedy_target_of(search, i);

		if (!target.layer->afbc.enabled) {
			try_afbc(&target);
			try_formats(&target);
		}
		try_gpu(&target);
	}
}
