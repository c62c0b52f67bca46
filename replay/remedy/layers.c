/* Changes to one layer: AFBC, a narrower format, or leaving it to the GPU. */
#include "driver/device.h"
#include "io/text.h"
#include "replay/remedy/edits.h"

enum {
	LEAST_PERCENT = 25, /* real pictures seldom pack smaller */
	GPU_SIZE = 1000,    /* so that it comes last */
};

/*
 * The state of a trial that was only judged, with the memory and the AFBC content of the real post.
 */
static struct hw_state judged_state(const struct search *search, const struct trial *trial)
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

enum verdict {
	REFUSED,
	FAILS,
	HOLDS,
};

static enum verdict try_edits(const struct search *search, const cJSON *edits)
{
	struct trial trial;
	enum verdict verdict = REFUSED;

	if (trial_run(&trial, search, edits, NULL, REPLAY_VALIDATE)) {
		const struct hw_state state = judged_state(search, &trial);

		verdict = search_holds(search, &state) ? HOLDS : FAILS;
	}
	trial_finish(&trial);
	return verdict;
}

/* The highest ratio that holds, in hundredths; 0 if none does, or -1 if the driver refuses. */
static int32_t highest_percent(const struct subject *subject, const struct format *format)
{
	cJSON *edits = edits_to_store(subject, format, 100);
	struct trial trial;
	int32_t good = -1;

	if (trial_run(&trial, subject->search, edits, NULL, REPLAY_VALIDATE)) {
		struct hw_state state = judged_state(subject->search, &trial);

		good = 0;
		for (int32_t bad = 101, percent = LEAST_PERCENT;
		     percent > good && bad > LEAST_PERCENT; percent = (good + bad) / 2) {
			state.layers[subject->index].afbc.content =
				(struct hw_content){ .afbc_ratio = percent / 100.0,
						     .generated = true };
			*(search_holds(subject->search, &state) ? &good : &bad) = percent;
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

static bool loses_nothing(const struct hw_layer *layer, const struct format *format)
{
	const struct format *old = layer->source.format;

	return format->model == old->model && format->hsub == old->hsub &&
	       format->vsub == old->vsub &&
	       format->components[CH_G].bits == old->components[CH_G].bits &&
	       format_has_alpha(format) == format_has_alpha(old);
}

/* In its own format if the driver takes that, or else in one that differs only in layout. */
static void try_afbc(const struct subject *subject)
{
	const struct format *format = subject->layer->source.format;
	int32_t percent = afbc_can_pack(format) ? highest_percent(subject, format) : -1;

	for (size_t i = 0; i < format_table_size && percent < 0; i++) {
		format = &format_table[i];
		if (loses_nothing(subject->layer, format) && afbc_can_pack(format))
			percent = highest_percent(subject, format);
	}
	if (percent <= 0)
		return;

	struct candidate *candidate = search_add(subject->search, REMEDY_AFBC, 100.0 / percent,
						 edits_to_store(subject, format, percent));

	text_append(candidate->text, sizeof(candidate->text),
		    "Give %s as AFBC in %s, at a ratio of %.2f or less.", subject->name,
		    subject->search->replay->outcome.driver->format_name(format), percent / 100.0);
}

static bool is_narrower(const struct hw_layer *layer, const struct format *format, uint32_t bits)
{
	return format_is_linear(format) && format->model == layer->source.format->model &&
	       format_bits_per_pixel(format) == bits && format_packed_bits(format) == bits &&
	       format_has_alpha(format) == shows_alpha(layer);
}

/* The widest that holds. Formats of one width cost about the same, so one of each is run. */
static void try_formats(const struct subject *subject)
{
	const uint32_t old_bits = format_bits_per_pixel(subject->layer->source.format);

	for (uint32_t bits = old_bits - 1; bits >= 12; bits--) {
		enum verdict verdict = REFUSED;

		for (const struct format *format = format_table;
		     format < format_table + format_table_size && verdict == REFUSED; format++) {
			cJSON *edits = is_narrower(subject->layer, format, bits)
					       ? edits_to_store(subject, format, 0)
					       : NULL;

			verdict = edits ? try_edits(subject->search, edits) : REFUSED;
			if (verdict != HOLDS) {
				cJSON_Delete(edits);
				continue;
			}

			struct candidate *candidate = search_add(subject->search, REMEDY_FORMAT,
								 (double)old_bits / bits, edits);

			text_append(candidate->text, sizeof(candidate->text),
				    "Give %s as %s, with %u bits a pixel in place of %u%s.",
				    subject->name,
				    subject->search->replay->outcome.driver->format_name(format),
				    bits, old_bits,
				    format->components[CH_A].bits == 1 ? ", and only one of alpha"
								       : "");
			return;
		}
	}
}

/* The nearest layer that it overlaps, below or else above, if that covers it. Or NULL. */
static const struct hw_layer *host_of(const struct subject *subject)
{
	const struct hw_state *state = subject->search->state;
	const struct rect own = subject->layer->dst;

	for (int32_t step = -1; step <= 1; step += 2) {
		uint32_t i = subject->index + step;

		while (i < state->n_layers &&
		       !(state->layers[i].shown && rect_overlaps(state->layers[i].dst, own)))
			i += step;
		if (i < state->n_layers && rect_contains(state->layers[i].dst, own))
			return &state->layers[i];
	}
	return NULL;
}

static void try_gpu(const struct subject *subject)
{
	const struct hw_layer *host = subject->layer->shown ? host_of(subject) : NULL;
	cJSON *edits = host ? edits_to_remove(subject) : NULL;

	if (!edits || try_edits(subject->search, edits) != HOLDS) {
		cJSON_Delete(edits);
		return;
	}

	const struct rect dst = subject->layer->dst;
	struct candidate *candidate = search_add(subject->search, REMEDY_GPU,
						 (double)GPU_SIZE + (double)dst.w * dst.h, edits);

	text_append(candidate->text, sizeof(candidate->text),
		    "Leave %s to the GPU, to draw into %s. The GPU's own traffic is not counted.",
		    subject->name, layer_engine(subject->search->state, host)->name);
}

void search_layers(struct search *search)
{
	for (uint32_t i = 0; i < search->state->n_layers; i++) {
		const struct subject subject = subject_of(search, i);

		if (!subject.layer->afbc.enabled) {
			try_afbc(&subject);
			try_formats(&subject);
		}
		try_gpu(&subject);
	}
}
