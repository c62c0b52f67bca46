#include "driver/flip.h"

#include <errno.h>

static void add_event(struct published *published, enum malidp_event_type type, uint64_t post,
		      int64_t ns)
{
	published->events[published->result.n_events++] = (struct malidp_event){ type, post, ns };
}

/*
 * Returns the index of the buffer that an underrunning plane shows at the position of the underrun,
 * or of the plane's first buffer if it shows none there.
 */
static uint32_t buffer_at(const struct hw_state *state, const struct timing_fault *fault)
{
	const struct hw_layer *found = NULL;

	for (const struct hw_layer *layer = state->layers; layer < state->layers + state->n_layers;
	     layer++) {
		if (layer->engine == fault->engine &&
		    (!found ||
		     rect_has_point(layer->dst, (int32_t)fault->pixel, (int32_t)fault->line)))
			found = layer;
	}
	return found ? found->buffer_index : 0;
}

static void hint_timing_fix(struct malidp_device *device, const struct timing_fault *fault)
{
	struct diagnostics *out = &device->diagnostics;
	struct malidp_timing *timing = &device->published.timing;

	if (fault->scaler_too_slow) {
		hint_set(out, at_setting(MALIDP_PARAM_MCLK_KHZ),
			 timing_min_mclk_khz(device->model));
		return;
	}
	if (timing->min_bandwidth_mbps >= 0)
		hint_set(out, at_setting(MALIDP_PARAM_BANDWIDTH_MBPS),
			 (uint64_t)timing->min_bandwidth_mbps);
	else if (timing->max_latency_ns >= 0)
		hint_set(out, at_setting(MALIDP_PARAM_LATENCY_NS),
			 (uint64_t)timing->max_latency_ns);
	else
		hint(out, "neither bandwidth nor latency alone would fix it");
	hint(out, "%s %s",
	     MAX(timing->min_bandwidth_mbps, timing->max_latency_ns) >= 0 ? ", or" : ":",
	     fault->fix);
}

static const struct malidp_fault *report_fault(struct malidp_device *device, enum rule_id rule)
{
	const struct hw_state *state = &device->state;
	const bool underrun = rule == RULE_UNDERRUN;
	const struct timing_fault *fault =
		underrun ? &device->report.underrun : &device->report.overrun;
	struct malidp_fault *public =
		underrun ? &device->published.underrun : &device->published.overrun;

	if (!fault->happened)
		return NULL;

	const struct location location =
		underrun ? at_layer(&device->diagnostics, buffer_at(state, fault))
			 : at_output(&device->diagnostics, state->writeback.buffer_index);

	*public = (struct malidp_fault){
		.line = fault->line,
		.pixel = fault->pixel,
		.overlay_engine = underrun ? fault->engine : 0,
		.why = fault->why,
	};
	diagnose(&device->diagnostics, rule, location, "%s %s at line %u: %s",
		 underrun ? state->config.product->engines[fault->engine].name : "write-back",
		 underrun ? "starves" : "overflows", fault->line, fault->why);
	hint_timing_fix(device, fault);
	return public;
}

static void publish_report(struct malidp_device *device)
{
	const struct timing_report *report = &device->report;
	struct published *published = &device->published;
	struct malidp_timing *timing = &published->timing;
	const bool headroom = device->params.values[MALIDP_PARAM_HEADROOM] != 0;
	const bool fails = report->underrun.happened || report->overrun.happened;

	timing->frame_cycles = report->frame_cycles;
	timing->bus_cycles = report->bus_cycles;
	timing->scaler_cycles = report->scaler_cycles;
	timing->read_bytes = report->read_bytes;
	timing->write_bytes = report->write_bytes;
	timing->peak_bandwidth_mbps = report->peak_mbps;
	timing->frame_ns = (int64_t)mode_cycles_to_ns(&device->state.mode, report->frame_cycles);
	for (size_t id = 0; id < MAX_ENGINES; id++) {
		const struct timing_engine *engine = &report->engines[id];

		published->engines[id] =
			(struct malidp_engine_timing){ engine->read_bytes, engine->fifo_bytes,
						       engine->min_fifo_bytes };
	}
	if (report->writeback_end_ns >= 0) {
		timing->output_fence_ns = timing->flip_ns + report->writeback_end_ns;
		add_event(published, MALIDP_EVENT_OUTPUT_FENCE, device->n_posts,
			  timing->output_fence_ns);
	}

	/*
	 * The hint for an underrun or overrun quotes the memory bandwidth or latency that would
	 * avoid it, so search for that limit even if MALIDP_PARAM_HEADROOM is off.
	 */
	if (headroom || fails)
		timing->min_bandwidth_mbps = timing_min_bandwidth_mbps(device->model);
	if (headroom || (fails && timing->min_bandwidth_mbps < 0))
		timing->max_latency_ns = timing_max_latency_ns(device->model);
	timing->underrun = report_fault(device, RULE_UNDERRUN);
	timing->overrun = report_fault(device, RULE_OVERRUN);
	if (!headroom)
		timing->min_bandwidth_mbps = timing->max_latency_ns = -1;
	published->result.timing = timing;
}

int device_queue_flip(struct malidp_device *device, int64_t fence_ns)
{
	struct published *published = &device->published;

	const int64_t flip_ns =
		queue_flip(&device->queue, &device->state.mode, MAX(device->now_ns, fence_ns));

	if (device->post_on_screen >= 0)
		add_event(published, MALIDP_EVENT_COMPLETE_FENCE, (uint64_t)device->post_on_screen,
			  flip_ns);
	add_event(published, MALIDP_EVENT_FLIP, device->n_posts, flip_ns);
	device->post_on_screen = (int64_t)device->n_posts;
	if (device->params.values[MALIDP_PARAM_TIMING] == 0)
		return 0;

	if (!device->model)
		device->model = timing_create();
	if (!device->model)
		return -ENOMEM;
	if (timing_run(device->model, &device->state, &device->report))
		return -ENOMEM;

	published->timing = (struct malidp_timing){
		.submit_ns = device->now_ns,
		.acquire_fence_ns = fence_ns,
		.flip_ns = flip_ns,
		.output_fence_ns = -1,
		.min_bandwidth_mbps = -1,
		.max_latency_ns = -1,
	};
	publish_report(device);
	return 0;
}
