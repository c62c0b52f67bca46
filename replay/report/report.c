#include "replay/report/report.h"

#include <stdlib.h>

#include "replay/report/describe.h"
#include "replay/report/output.h"

enum {
	MAX_WAITING = 256
};

cJSON *report_document(void)
{
	cJSON *json = cJSON_CreateObject();

	json_add_integer(json, "version", REPORT_VERSION);
	return json;
}

void report_add_notes(cJSON *list, const struct notes *notes, const char *scene)
{
	for (size_t i = 0; i < notes->count; i++) {
		cJSON *item = json_append_object(list);

		if (scene)
			json_add_text(item, "scene", scene);
		json_add_text(item, "where", notes->items[i].where);
		json_add_text(item, "message", notes->items[i].message);
	}
}

bool report_init(struct report *report, FILE *stream, struct error *error)
{
	*report = (struct report){ .waiting = cJSON_CreateArray(),
				   .notes = cJSON_CreateArray(),
				   .streams = stream != NULL };
	report->done = stream ? stream : open_memstream(&report->text, &report->size);
	if (!report->waiting || !report->notes || !report->done)
		return fail_memory(error);
	fprintf(report->done, "{\n  \"version\": %d,\n  \"posts\": [", REPORT_VERSION);
	return true;
}

bool report_is_in_file(const char *path)
{
	char head[256];
	int length = 0;

	file_read_head(path, head, sizeof(head));
	sscanf(head, "{ \"version\": 1, \"posts\": [ { \"index\":%n", &length);
	sscanf(head, "{ \"version\": 1, \"posts\": [], \"notes\": [%n", &length);
	return length > 0;
}

void report_finish(struct report *report)
{
	if (report->done && !report->streams)
		fclose(report->done);
	free(report->text);
	cJSON_Delete(report->waiting);
	cJSON_Delete(report->notes);
}

static void flush_waiting(struct report *report)
{
	while (report->waiting->child) {
		fputs(report->n_written++ ? ",\n    " : "\n    ", report->done);
		json_print(report->done, report->waiting->child, 4);
		cJSON_DeleteItemFromArray(report->waiting, 0);
	}
	report->timing_on_screen = NULL;
}

bool report_print(struct report *report, const cJSON *more, struct error *error)
{
	flush_waiting(report);
	fprintf(report->done, "%s],\n  \"notes\": ", report->n_written ? "\n  " : "");
	json_print(report->done, report->notes, 2);
	for (const cJSON *field = more ? more->child : NULL; field; field = field->next) {
		fprintf(report->done, ",\n  \"%s\": ", field->string);
		json_print(report->done, field, 2);
	}
	fputs("\n}\n", report->done);
	if (report->streams)
		return true;
	if (fflush(report->done) != 0 || ferror(report->done))
		return fail_memory(error);
	fputs(report->text, stdout);
	return true;
}

static void add_diagnostics(cJSON *post, const struct outcome *outcome)
{
	cJSON *list = cJSON_AddArrayToObject(post, "diagnostics");

	for (uint32_t i = 0; i < outcome->n_diagnostics; i++) {
		const struct malidp_diagnostic *diagnostic = &outcome->diagnostics[i].public;

		cJSON *item = json_append_object(list);
		const struct phrase where = describe_where(outcome, &outcome->diagnostics[i]);

		json_add_text(item, "rule", diagnostic->rule);
		json_add_text(item, "severity",
			      diagnostic->severity == MALIDP_SEVERITY_ERROR ? "error" : "warning");
		json_add_text(item, "where", where.text);
		json_add_text(item, "message", diagnostic->message);
		json_add_text(item, "hint", diagnostic->hint);
	}
}

/*
 * Adds an empty object under `key` and returns it. If `part` is NULL, adds a JSON null and returns
 * NULL.
 */
static cJSON *add_object_or_null(cJSON *object, const char *key, const void *part)
{
	if (part)
		return cJSON_AddObjectToObject(object, key);
	cJSON_AddNullToObject(object, key);
	return NULL;
}

static void add_scaler(cJSON *post, const struct malidp_scaler *scaler)
{
	cJSON *json = add_object_or_null(post, "scaler", scaler);

	if (!scaler)
		return;
	json_add_integers(json, "in", (const uint32_t[]){ scaler->in_w, scaler->in_h }, 2);
	json_add_integers(json, "out", (const uint32_t[]){ scaler->out_w, scaler->out_h }, 2);
	json_add_integer(json, "h_set", scaler->h_set);
	json_add_integer(json, "v_set", scaler->v_set);
	json_add_integer(json, "h_init", scaler->h_init);
	json_add_integer(json, "h_delta", scaler->h_delta);
	json_add_integer(json, "v_init", scaler->v_init);
	json_add_integer(json, "v_delta", scaler->v_delta);
}

static void add_writeback(cJSON *post, const struct outcome *outcome,
			  const struct malidp_writeback *writeback)
{
	cJSON *json = add_object_or_null(post, "writeback", writeback);

	if (!writeback)
		return;
	json_add_text(json, "kind", describe_writeback(writeback->kind).text);
	if (!writeback->image)
		return;
	json_add_crc(json, "crc", writeback->image->crc);
	json_add_crc(json, "raw_crc", output_crc(&outcome->state->writeback));
}

static void add_fault(cJSON *timing, const char *key, const struct malidp_fault *fault,
		      const char *engine)
{
	cJSON *json = add_object_or_null(timing, key, fault);

	if (!fault)
		return;
	json_add_integer(json, "line", fault->line);
	json_add_integer(json, "pixel", fault->pixel);
	json_add_text(json, "overlay_engine", engine);
	json_add_text(json, "why", fault->why);
}

/*
 * Adds the compression ratio of an overlay engine's AFBC layer. An engine that decodes AFBC has
 * only one layer.
 */
static void add_afbc_ratio(cJSON *item, const struct outcome *outcome, uint32_t engine)
{
	for (uint32_t i = 0; i < outcome->state->n_layers; i++) {
		const struct hw_layer *layer = &outcome->state->layers[i];

		if (layer->engine == engine && layer->afbc.enabled) {
			cJSON_AddNumberToObject(item, "afbc_ratio", outcome->model->afbc_ratios[i]);
			return;
		}
	}
	cJSON_AddNullToObject(item, "afbc_ratio");
}

static void add_engines(cJSON *timing, const struct outcome *outcome)
{
	cJSON *list = cJSON_AddArrayToObject(timing, "layers");

	for (uint32_t id = 0; id < outcome->product->n_engines; id++) {
		const struct timing_engine *engine = &outcome->model->engines[id];

		if (!engine->used)
			continue;

		cJSON *item = json_append_object(list);

		json_add_text(item, "overlay_engine", outcome_engine_name(outcome, id));
		json_add_integer(item, "read_bytes", engine->read_bytes);
		json_add_integer(item, "min_fifo_bytes", engine->min_fifo_bytes);
		json_add_integer(item, "fifo_bytes", engine->fifo_bytes);
		add_afbc_ratio(item, outcome, id);
	}
}

static cJSON *add_timing(cJSON *post, const struct outcome *outcome,
			 const struct malidp_timing *timing)
{
	cJSON *json = add_object_or_null(post, "timing", timing);

	if (!timing)
		return NULL;
	json_add_integer(json, "frame_cycles", timing->frame_cycles);
	json_add_integer(json, "bus_cycles", timing->bus_cycles);
	json_add_integer(json, "scaler_cycles", timing->scaler_cycles);
	json_add_or_null(json, "frame_ns", timing->frame_ns);
	json_add_or_null(json, "submit_ns", timing->submit_ns);
	json_add_or_null(json, "acquire_fence_ns", timing->acquire_fence_ns);
	json_add_or_null(json, "flip_ns", timing->flip_ns);
	json_add_or_null(json, "output_fence_ns", timing->output_fence_ns);
	json_add_or_null(json, "complete_fence_ns", -1);
	json_add_integer(json, "read_bytes", timing->read_bytes);
	json_add_integer(json, "write_bytes", timing->write_bytes);
	json_add_integer(json, "peak_bandwidth_mbps", timing->peak_bandwidth_mbps);
	if (outcome->has_headroom) {
		json_add_or_null(json, "min_bandwidth_mbps", timing->min_bandwidth_mbps);
		json_add_or_null(json, "max_latency_ns", timing->max_latency_ns);
	}
	add_fault(json, "underrun", timing->underrun,
		  timing->underrun ? outcome_engine_name(outcome, timing->underrun->overlay_engine)
				   : NULL);
	add_fault(json, "overrun", timing->overrun, NULL);
	add_engines(json, outcome);
	return json;
}

cJSON *report_add_post(struct report *report, const struct outcome *outcome, bool played)
{
	const struct malidp_image *frame = outcome->frame;

	if (outcome->timing && report->timing_on_screen)
		cJSON_ReplaceItemInObjectCaseSensitive(
			report->timing_on_screen, "complete_fence_ns",
			cJSON_CreateNumber((double)outcome->timing->flip_ns));
	/*
	 * A program's commits may be rejected without end. So a streamed JSON report stops waiting
	 * for the on-screen commit's complete fence once more than MAX_WAITING commits are
	 * queued.
	 */
	if (outcome->timing || !report->timing_on_screen ||
	    (report->streams && cJSON_GetArraySize(report->waiting) > MAX_WAITING))
		flush_waiting(report);

	cJSON *post = json_append_object(report->waiting);

	json_add_integer(post, "index", outcome->index);
	json_add_text(post, "name", outcome->name);
	cJSON_AddBoolToObject(post, "accepted", outcome->error == 0);
	json_add_text(post, "errno", outcome->error ? errno_name(outcome->error) : NULL);
	add_diagnostics(post, outcome);
	add_scaler(post, outcome->scaler);
	add_writeback(post, outcome, outcome->writeback);
	if (!played)
		return post;

	if (frame)
		json_add_crc(post, "crc", frame->crc);
	else
		cJSON_AddNullToObject(post, "crc");

	cJSON *timing = add_timing(post, outcome, outcome->timing);

	if (timing)
		report->timing_on_screen = timing;
	return post;
}

static void add_samples(cJSON *object, const char *key, const int16_t *samples, size_t count)
{
	uint32_t values[N_CHANNELS];

	for (size_t c = 0; c < count; c++)
		values[c] = pixel_narrow(samples[c], 8);
	json_add_integers(object, key, values, count);
}

static void add_step(cJSON *json, const struct hw_state *state, const struct probe_step *step)
{
	static const char *const kinds[] = { "layer", "smart-box", "output" };
	const struct hw_layer *layer = &state->layers[step->layer];
	uint32_t addresses[FORMAT_MAX_PLANES], stored[N_CHANNELS];

	json_add_text(json, "kind", kinds[step->kind]);
	if (step->kind != PROBE_OUTPUT)
		json_add_text(json, "overlay_engine", layer_engine(state, layer)->name);
	if (step->kind == PROBE_LAYER) {
		for (size_t i = 0; i < FORMAT_MAX_PLANES; i++)
			addresses[i] = (uint32_t)step->address[i];
		for (size_t c = 0; c < N_CHANNELS; c++)
			stored[c] = step->stored[c];
		json_add_integer(json, "adf_buffer_index", layer->buffer_index);
		json_add_integers(json, "source", (const uint32_t[]){ step->x, step->y }, 2);
		cJSON_AddBoolToObject(json, "scaled", step->scaled);
		json_add_integers(json, "address", addresses, step->n_addresses);
		json_add_integers(json, "stored", stored,
				  format_has_alpha(layer->source.format) ? 4 : 3);
	}
	if (step->kind != PROBE_OUTPUT) {
		add_samples(json, "rgba", step->rgba, 4);
		json_add_integer(json, "alpha", pixel_narrow(step->alpha_used, 8));
	}
	add_samples(json, "result", step->result, 3);
}

void report_add_probe(cJSON *post, const struct hw_state *state, const struct probe *probe)
{
	cJSON *json = cJSON_AddObjectToObject(post, "probe");
	char color[8];

	snprintf(color, sizeof(color), "#%06x", probe_color(probe->result));
	json_add_integer(json, "x", probe->x);
	json_add_integer(json, "y", probe->y);
	json_add_text(json, "color", color);

	cJSON *steps = cJSON_AddArrayToObject(json, "steps");

	for (uint32_t i = 0; i < probe->n_steps; i++)
		add_step(json_append_object(steps), state, &probe->steps[i]);
}
