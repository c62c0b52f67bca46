#include "replay/report/trace.h"

#include "io/json/write.h"
#include "io/text.h"
#include "sim/mode.h"

enum track {
	TRACK_POSTS = 1,
	TRACK_FRAMES,
	TRACK_FLIPS,
	TRACK_FENCES,
	TRACK_WRITEBACK,
	TRACK_PROBLEMS,
};

/*
 * Each sample of a trace counter covers several scanlines, with their worst FIFO level and mean
 * bandwidth. A sample for every line would make a long scene's trace huge.
 */
enum {
	SAMPLES_PER_FRAME = 120
};

static cJSON *create_event(const char *phase, enum track track, int64_t ns, const char *name)
{
	cJSON *json = cJSON_CreateObject();

	json_add_text(json, "name", name);
	json_add_text(json, "ph", phase);
	cJSON_AddNumberToObject(json, "ts", (double)ns / 1000);
	json_add_integer(json, "pid", 1);
	json_add_integer(json, "tid", track);
	return json;
}

static void emit(struct trace *trace, cJSON *json)
{
	fputs(trace->n_events++ ? ",\n" : "\n", trace->out.file);
	if (json)
		json_print(trace->out.file, json, 2);
	cJSON_Delete(json);
}

static void emit_name(struct trace *trace, const char *what, enum track track, const char *name)
{
	cJSON *json = create_event("M", track, 0, what);

	json_add_text(cJSON_AddObjectToObject(json, "args"), "name", name);
	emit(trace, json);
}

static void emit_span(struct trace *trace, enum track track, int64_t from, int64_t to,
		      const char *name)
{
	cJSON *json = create_event("X", track, from, name);

	cJSON_AddNumberToObject(json, "dur", (double)(to - from) / 1000);
	emit(trace, json);
}

static void emit_instant(struct trace *trace, enum track track, int64_t ns, const char *name,
			 uint64_t post, const char *detail)
{
	cJSON *json = create_event("i", track, ns, name);
	cJSON *arguments = cJSON_AddObjectToObject(json, "args");

	json_add_text(json, "s", "t");
	json_add_integer(arguments, "post", post);
	if (detail)
		json_add_text(arguments, "why", detail);
	emit(trace, json);
}

static void emit_counter(struct trace *trace, int64_t ns, const char *name, const char *unit,
			 uint64_t value)
{
	cJSON *json = create_event("C", TRACK_FRAMES, ns, name);

	json_add_integer(cJSON_AddObjectToObject(json, "args"), unit, value);
	emit(trace, json);
}

bool trace_open(struct trace *trace, const char *path, const struct product *product,
		struct error *error)
{
	static const char *const names[] = { "on screen", "frames",	"flips",
					     "fences",	  "write-back", "problems" };

	*trace = (struct trace){ 0 };
	if (!atomic_file_open(&trace->out, path, PATH_USER_STREAM, error))
		return false;
	fputs("{\"displayTimeUnit\": \"ms\", \"traceEvents\": [", trace->out.file);
	emit_name(trace, "process_name", TRACK_POSTS, product->name);
	for (enum track track = TRACK_POSTS; track <= TRACK_PROBLEMS; track++)
		emit_name(trace, "thread_name", track, names[track - TRACK_POSTS]);
	return true;
}

static int64_t line_ns(const struct drm_mode_modeinfo *mode, uint32_t line)
{
	return (int64_t)mode_cycles_to_ns(mode, (uint64_t)(mode->vtotal - mode->vdisplay + line) *
							mode->htotal);
}

/*
 * Emits the FIFO and bandwidth counters for `count` scanlines from line `first`. A `count` of 0
 * emits zeros, for vertical blanking.
 */
static void emit_sample(struct trace *trace, const struct outcome *outcome, int64_t ns,
			uint32_t first, uint32_t count)
{
	const struct timing_report *report = outcome->model;
	const struct drm_mode_modeinfo *mode = outcome->mode;
	const uint64_t span = 1000ULL * MAX(count, 1) * mode->htotal;
	uint64_t read = 0, written = 0;
	struct timing_line extreme = count ? report->lines[first] : (struct timing_line){ 0 };

	for (const struct timing_line *line = report->lines + first;
	     line < report->lines + first + count; line++) {
		for (size_t id = 0; id < MAX_ENGINES; id++)
			extreme.fifo_bytes[id] = MIN(extreme.fifo_bytes[id], line->fifo_bytes[id]);
		extreme.write_fifo_bytes = MAX(extreme.write_fifo_bytes, line->write_fifo_bytes);
		read += line->read_bytes;
		written += line->write_bytes;
	}
	for (uint32_t id = 0; id < MAX_ENGINES; id++) {
		char name[32] = "";

		if (!report->engines[id].used)
			continue;
		text_append(name, sizeof(name), "FIFO %s", outcome_engine_name(outcome, id));
		emit_counter(trace, ns, name, "bytes", extreme.fifo_bytes[id]);
	}
	emit_counter(trace, ns, "read bandwidth", "MB/s", read * mode->clock / span);
	if (report->write_bytes == 0)
		return;
	emit_counter(trace, ns, "FIFO write-back", "bytes", extreme.write_fifo_bytes);
	emit_counter(trace, ns, "write bandwidth", "MB/s", written * mode->clock / span);
}

static void end_shown_post(struct trace *trace, int64_t ns)
{
	if (*trace->shown)
		emit_span(trace, TRACK_POSTS, trace->shown_since_ns, ns, trace->shown);
}

static void emit_events(struct trace *trace, const struct outcome *outcome,
			const struct malidp_timing *timing)
{
	static const char *const names[] = { "complete fence", "flip", "output fence" };
	const struct drm_mode_modeinfo *mode = outcome->mode;
	const uint32_t post = outcome->index;

	emit_instant(trace, TRACK_FLIPS, timing->submit_ns, "submit", post, NULL);
	if (timing->acquire_fence_ns >= 0)
		emit_instant(trace, TRACK_FENCES, timing->acquire_fence_ns, "acquire fence", post,
			     NULL);
	for (const struct malidp_event *item = outcome->events;
	     item < outcome->events + outcome->n_events; item++)
		emit_instant(trace, item->type == MALIDP_EVENT_FLIP ? TRACK_FLIPS : TRACK_FENCES,
			     item->time_ns, names[item->type], item->post, NULL);
	if (timing->underrun)
		emit_instant(trace, TRACK_PROBLEMS,
			     timing->flip_ns + line_ns(mode, timing->underrun->line), "underrun",
			     post, timing->underrun->why);
	if (timing->overrun)
		emit_instant(trace, TRACK_PROBLEMS,
			     timing->flip_ns + line_ns(mode, timing->overrun->line), "overrun",
			     post, timing->overrun->why);
}

void trace_add_post(struct trace *trace, const struct outcome *outcome)
{
	const struct malidp_timing *timing = outcome->timing;
	const struct drm_mode_modeinfo *mode = outcome->mode;
	const uint32_t step = (uint32_t)div_up(mode->vdisplay, SAMPLES_PER_FRAME);

	if (!timing) {
		emit_instant(trace, TRACK_PROBLEMS, outcome->submit_ns, "rejected", outcome->index,
			     outcome->why);
		return;
	}

	/*
	 * The frame's end time is rounded as the next flip's time will be, so that slices on one
	 * track of the Perfetto trace never overlap.
	 */
	const int64_t end_ns = outcome->frame_end_ns;

	end_shown_post(trace, timing->flip_ns);
	snprintf(trace->shown, sizeof(trace->shown), "post %u%s%s", outcome->index,
		 outcome->name ? ": " : "", outcome->name ? outcome->name : "");
	trace->shown_since_ns = timing->flip_ns;
	trace->frame_end_ns = end_ns;

	emit_span(trace, TRACK_FRAMES, timing->flip_ns, end_ns, "frame");
	emit_span(trace, TRACK_FRAMES, timing->flip_ns, timing->flip_ns + line_ns(mode, 0),
		  "vblank");
	if (timing->output_fence_ns >= 0)
		emit_span(trace, TRACK_WRITEBACK, timing->flip_ns + line_ns(mode, 0),
			  MIN(timing->output_fence_ns, end_ns), "write-back");
	emit_events(trace, outcome, timing);
	for (uint32_t y = 0; y < mode->vdisplay; y += step)
		emit_sample(trace, outcome, timing->flip_ns + line_ns(mode, y), y,
			    MIN(step, mode->vdisplay - y));
	emit_sample(trace, outcome, end_ns, 0, 0);
}

bool trace_commit(struct trace *trace, struct error *error)
{
	end_shown_post(trace, trace->frame_end_ns);
	fputs("\n]}\n", trace->out.file);
	return atomic_file_commit(&trace->out, error);
}
