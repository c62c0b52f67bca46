#include "cli/print.h"

#include <inttypes.h>

void print_scene_heading(FILE *file, const struct scene *scene)
{
	say(file, BOLD, "%s", scene->path);
	say(file, PLAIN, ": %s, %s\n", scene->product->name, describe_mode(&scene->mode).text);
	print_notes(file, 2, NULL, &scene->notes);
}

void print_notes(FILE *file, int indent, const char *name, const struct notes *notes)
{
	for (size_t i = 0; i < notes->count; i++) {
		const struct note *note = &notes->items[i];

		say(file, YELLOW, "%*snote", indent, "");
		say(file, PLAIN, ": %s%s%s%s%s\n", name ? name : "", name ? ": " : "", note->where,
		    *note->where ? ": " : "", note->message);
	}
}

void print_label(FILE *file, const char *label)
{
	say(file, DIM, "  %-11s", label);
}

static void print_layer(FILE *file, const struct outcome *outcome, uint32_t index)
{
	const struct hw_layer *layer = &outcome->state->layers[index];
	const struct surface *source = &layer->source;

	print_label(file, layer_engine(outcome->state, layer)->name);
	say(file, PLAIN, "%s: %s %ux%u -> %s", outcome->origins[index].name,
	    outcome->driver->format_name(source->format), source->w, source->h,
	    describe_placement(layer).text);
	if (layer->transform)
		say(file, PLAIN, ", %s",
		    describe_transform(outcome->driver, layer->transform).text);
	if (layer->afbc.enabled)
		say(file, PLAIN, ", %s", describe_afbc(layer).text);
	if (layer->afbc.enabled && outcome->model)
		say(file, PLAIN, " at a ratio of %.3f", outcome->model->afbc_ratios[index]);
	if (layer->blend != BLEND_OPAQUE)
		say(file, PLAIN, ", %s", describe_blend(outcome->driver, layer).text);
	say(file, PLAIN, "\n");
}

static void print_hardware(FILE *file, const struct outcome *outcome)
{
	const struct hw_state *state = outcome->state;
	const struct malidp_scaler *scaler = outcome->scaler;
	const struct surface *output = &state->writeback.output;

	for (uint32_t i = state->n_layers; i-- > 0;)
		print_layer(file, outcome, i);
	if (scaler) {
		print_label(file, "scaler");
		say(file, PLAIN, "%ux%u -> %ux%u for %s\n", scaler->in_w, scaler->in_h,
		    scaler->out_w, scaler->out_h,
		    state->scaler.use == SCALER_DISPLAY
			    ? layer_engine(state, &state->layers[state->scaler.layer])->name
			    : "write-back");
	}
	if (!outcome->writeback)
		return;
	print_label(file, "write-back");
	say(file, PLAIN, "%s -> %s %ux%u", describe_writeback(outcome->writeback->kind).text,
	    output->format->name, output->w, output->h);
	if (outcome->writeback->image)
		say(file, PLAIN, ", crc %08x", outcome->writeback->image->crc);
	say(file, PLAIN, "\n");
}

static void print_limit(FILE *file, const char *before, int64_t limit, const char *after,
			const char *otherwise)
{
	if (limit >= 0)
		say(file, PLAIN, "%s %" PRId64 " %s", before, limit, after);
	else
		say(file, PLAIN, "%s", otherwise);
}

/*
 * Returns how near an overlay engine's FIFO came to running empty, as a key for sorting. A FIFO
 * that held its whole layer before scanout was never at risk, so it sorts after all others.
 */
static uint64_t fifo_margin(const struct timing_engine *engine)
{
	return engine->min_fifo_bytes +
	       (engine->min_fifo_bytes >= engine->read_bytes ? 1ULL << 32 : 0);
}

static void print_timing(FILE *file, const struct outcome *outcome,
			 const struct malidp_timing *timing)
{
	const struct timing_engine *lowest = NULL;
	const char *name = "";

	for (uint32_t id = 0; id < MAX_ENGINES; id++) {
		const struct timing_engine *engine = &outcome->model->engines[id];
		const bool starves_first =
			timing->underrun && timing->underrun->overlay_engine == id;

		if (engine->used &&
		    (!lowest || fifo_margin(engine) < fifo_margin(lowest) + starves_first)) {
			lowest = engine;
			name = outcome_engine_name(outcome, id);
		}
	}
	print_label(file, "timing");
	say(file, PLAIN, "%" PRIu64 " cycles, %s read", timing->frame_cycles,
	    describe_bytes(timing->read_bytes).text);
	if (timing->write_bytes)
		say(file, PLAIN, ", %s written", describe_bytes(timing->write_bytes).text);
	if (lowest || timing->write_bytes)
		say(file, PLAIN, ", peak %s%" PRIu64 " MB/s",
		    timing->peak_bandwidth_mbps ? "" : "under ",
		    MAX(timing->peak_bandwidth_mbps, 1));
	if (lowest)
		say(file, PLAIN, ", FIFO low point %u B (%s)", lowest->min_fifo_bytes, name);
	say(file, PLAIN, "\n");
	if (!outcome->has_headroom)
		return;
	print_label(file, "headroom");
	print_limit(file, "holds down to", timing->min_bandwidth_mbps, "MB/s; ",
		    "no bandwidth is enough; ");
	print_limit(file, "holds up to", timing->max_latency_ns, "ns of latency",
		    "no latency is low enough");
	say(file, PLAIN, "\n");
}

static void print_rule_tag(FILE *file, const struct diagnostic *item)
{
	const bool error = item->public.severity == MALIDP_SEVERITY_ERROR;

	say(file, error ? RED : YELLOW, "  %s[%s]", error ? "error" : "warning", item->public.rule);
}

static void print_hint(FILE *file, const struct diagnostic *item)
{
	if (*item->hint)
		say(file, PLAIN, "    hint: %s\n", item->hint);
}

static void print_diagnostic(FILE *file, const struct outcome *outcome,
			     const struct diagnostic *item)
{
	print_rule_tag(file, item);
	say(file, BOLD, ": %s\n", item->message);
	say(file, PLAIN, "    at %s: %s\n", outcome->file, describe_where(outcome, item).text);
	print_hint(file, item);
}

static void print_outcome(FILE *file, const struct outcome *outcome)
{
	const struct malidp_image *frame = outcome->frame;
	const char *name = outcome->name;

	say(file, PLAIN, "post %u", outcome->index);
	if (name)
		say(file, PLAIN, " \"%s\"", name);
	say(file, PLAIN, ": ");
	if (outcome->error) {
		say(file, RED, "rejected (%s)\n", errno_name(outcome->error));
	} else {
		say(file, GREEN, "accepted");
		if (frame && outcome->timing)
			say(file, PLAIN, ", flips at %.3f ms, crc %08x",
			    (double)outcome->timing->flip_ns / 1e6, frame->crc);
		say(file, PLAIN, "\n");
		print_hardware(file, outcome);
	}
	if (outcome->timing)
		print_timing(file, outcome, outcome->timing);
}

bool print_post(FILE *file, struct dedup *dedup, const struct outcome *outcome, bool only_if_new)
{
	const struct dedup_group *first_repeat = NULL;
	uint32_t n_repeats = 0;
	bool printed = !only_if_new;

	if (printed)
		print_outcome(file, outcome);
	for (uint32_t i = 0; i < outcome->n_diagnostics; i++) {
		const struct diagnostic *item = &outcome->diagnostics[i];

		if (!dedup_add(dedup, item, outcome->index)) {
			if (n_repeats == 0)
				first_repeat = dedup_find(dedup, item);
			n_repeats++;
			continue;
		}
		if (!printed)
			print_outcome(file, outcome);
		printed = true;
		print_diagnostic(file, outcome, item);
	}
	if (printed && first_repeat) {
		const bool error = rule_table[first_repeat->rule].error != 0;

		say(file, error ? RED : YELLOW, "  the same %s%s as in post %u\n",
		    error ? "error" : "warning", n_repeats > 1 ? ", and more," : "",
		    first_repeat->first_post);
	}
	return printed;
}

void print_commit_diagnostics(struct dedup *dedup, const struct outcome *outcome, bool test_only,
			      uint64_t n_frames)
{
	bool has_heading = false;

	for (uint32_t i = 0; i < outcome->n_diagnostics; i++) {
		const struct diagnostic *item = &outcome->diagnostics[i];

		if (!dedup_add(dedup, item, DEDUP_NO_POST))
			continue;
		if (!has_heading && outcome->error)
			say(stderr, PLAIN,
			    MESSAGE_PREFIX "%srefused (%s), after %" PRIu64 " frame%s\n",
			    test_only ? "TEST_ONLY " : "", errno_name(outcome->error), n_frames,
			    n_frames == 1 ? "" : "s");
		else if (!has_heading)
			say(stderr, PLAIN, MESSAGE_PREFIX "frame %" PRIu64 "\n", n_frames);
		has_heading = true;
		print_rule_tag(stderr, item);
		say(stderr, BOLD, ": %s: %s\n", item->where, item->message);
		print_hint(stderr, item);
	}
}

static void print_labelled(FILE *file, const char *label, const char *text)
{
	print_label(file, label);
	say(file, PLAIN, "%s\n", text);
}

static void print_edit(FILE *file, const struct remedy_edit *edit)
{
	/*
	 * A changed setting needs no line of its own, because the sentence that describes the
	 * underrun remedy already gives its key and new value.
	 */
	if (edit->kind == EDIT_SETTING)
		return;
	if (edit->kind == EDIT_REMOVE) {
		say(file, DIM, "%15sremove %s\n", "", edit->path);
		return;
	}

	char *value = cJSON_PrintUnformatted(edit->value);

	if (value)
		say(file, DIM, "%15sset %s to %s\n", "", edit->path, value);
	cJSON_free(value);
}

void print_remedies(FILE *file, const struct outcome *outcome, const struct remedies *remedies)
{
	if (!outcome->timing->underrun && !outcome->timing->overrun)
		return;
	for (size_t i = 0; i < remedies->n_short_limits; i++)
		print_labelled(file, "short", remedies->short_limits[i].text);
	if (remedies->n_short_limits == 0)
		print_labelled(file, "short",
			       "no limit is short on its own, only several together");
	for (const struct remedy *remedy = remedies->items;
	     remedy < remedies->items + remedies->count; remedy++) {
		print_labelled(file, "remedy", remedy->text);
		for (size_t i = 0; i < remedy->n_edits; i++)
			print_edit(file, &remedy->edits[i]);
	}
	if (remedies->count == 0)
		print_labelled(file, "remedy", "none was found");
}

#define PROBE_ROW "    %-11s %-11s %-18s %-22s %-10s %-6s %s\n"

void print_probe(FILE *file, const struct hw_state *state, const struct probe *probe)
{
	print_label(file, "pixel");
	say(file, PLAIN, "%u,%u is #%06x\n", probe->x, probe->y, probe_color(probe->result));
	say(file, DIM, PROBE_ROW, "layer", "source", "address", "stored", "rgba", "alpha",
	    "result");
	say(file, PLAIN, PROBE_ROW, "background", "", "", "", "", "", "#000000");
	for (uint32_t i = 0; i < probe->n_steps; i++) {
		const struct step_phrases row = describe_step(state, &probe->steps[i]);

		say(file, PLAIN, PROBE_ROW, row.who.text, row.source.text, row.address.text,
		    row.stored.text, row.rgba.text, row.alpha.text, row.result.text);
	}
}
