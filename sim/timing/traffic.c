#include "sim/timing/traffic.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "sim/timing/shown.h"

/*
 * A picture is read in groups of lines: a row (two if they share chroma), a band of columns when
 * it is rotated, or a row of superblocks. A group's bytes are spread evenly over the lines that it
 * covers, and those over the lines of the window, the part of the screen that sets the pace.
 */
struct source {
	const struct surface *surface;
	const struct hw_layer *layer; /* NULL for write-back */
	struct afbc_meter afbc;
	struct rect window;
	double drain_pixels; /* the time that a line takes, ending at the window's right edge */

	uint32_t lines;		    /* after rotation */
	uint32_t group_lines, skip; /* `skip` lines of the first group in memory are cropped away */
	uint32_t n_groups;
	bool reverse;

	/* Progress. */
	uint32_t groups_done, lines_done, last_lines;
	uint64_t bytes_done, last_bytes, bytes_drained;
};

struct builder {
	struct traffic *traffic;
	struct stream *stream;
	bool failed;
};

static uint64_t whole_words(const struct traffic *traffic, uint64_t address, uint64_t bytes)
{
	const uint64_t mask = traffic->word_bytes - 1;

	return ((address & mask) + bytes + mask) & ~mask;
}

static void add_run(struct builder *builder, struct run run)
{
	struct stream *stream = builder->stream;
	struct run *runs = array_grow(stream->runs, &stream->max_runs, stream->n_runs, sizeof(run));
	const bool alike = (run.stride & (builder->traffic->word_bytes - 1)) == 0;

	builder->failed |= !runs;
	if (!runs)
		return;
	stream->runs = runs;
	if (run.bytes == 0)
		return;
	runs[stream->n_runs++] = run;
	for (uint32_t i = 0; i < (alike ? 1 : run.count); i++)
		stream->bytes +=
			whole_words(builder->traffic, run.address + i * run.stride, run.bytes) *
			(alike ? run.count : 1);
}

static void add_linear(struct builder *builder, const struct surface *surface, struct rect part)
{
	for (uint32_t plane = 0; plane < surface->format->n_planes; plane++)
		add_run(builder,
			(struct run){
				.address = surface_address(surface, plane, part.x, part.y),
				.stride = surface->planes[plane].pitch,
				.bytes = (uint32_t)format_row_bytes(surface->format, plane, part.w),
				.count = format_rows(surface->format, plane, part.h),
			});
}

static void add_superblocks(struct builder *builder, struct source *source, struct rect blocks)
{
	const uint64_t base = source->surface->planes[0].offset;
	const uint32_t row = source->layer->afbc.blocks_w, first = blocks.y * row + blocks.x;

	add_run(builder, (struct run){ .address = base + (uint64_t)first * AFBC_HEADER_BYTES,
				       .stride = (uint64_t)row * AFBC_HEADER_BYTES,
				       .bytes = blocks.w * AFBC_HEADER_BYTES,
				       .count = blocks.h });
	for (int32_t i = 0; i < blocks.w * blocks.h; i++) {
		const struct afbc_payload payload =
			afbc_meter_read(&source->afbc, first + i / blocks.w * row + i % blocks.w);
		const uint64_t address = base + payload.offset;

		add_run(builder, (struct run){ .address = address,
					       .bytes = payload.bytes - payload.later_bytes,
					       .count = 1 });
		add_run(builder,
			(struct run){ .address = address + source->afbc.layout.slot_bytes / 2,
				      .bytes = payload.later_bytes,
				      .count = 1 });
	}
}

static void add_group(struct builder *builder, struct source *source)
{
	const struct hw_layer *layer = source->layer;
	const struct surface *surface = source->surface;
	const bool columns = layer && transform_swaps_axes(layer->transform);
	const int32_t group = (int32_t)(source->reverse ? source->n_groups - 1 - source->groups_done
							: source->groups_done);
	const int32_t start = group * (int32_t)source->group_lines - (int32_t)source->skip;
	const int32_t first = MAX(start, 0);
	const int32_t n = MIN(start + (int32_t)source->group_lines, (int32_t)source->lines) - first;
	const uint64_t before = builder->stream->bytes;

	if (layer && layer->afbc.enabled) {
		const struct rect all = layer_afbc_blocks(layer);

		add_superblocks(builder, source,
				columns ? (struct rect){ all.x + group, all.y, 1, all.h }
					: (struct rect){ all.x, all.y + group, all.w, 1 });
	} else {
		add_linear(builder, surface,
			   columns ? (struct rect){ first, 0, n, (int32_t)surface->h }
				   : (struct rect){ 0, first, (int32_t)surface->w, n });
	}
	source->groups_done++;
	source->last_lines = n;
	source->last_bytes = builder->stream->bytes - before;
	source->lines_done += n;
	source->bytes_done += source->last_bytes;
}

static void add_segment(struct builder *builder, double start, double end, uint64_t bytes)
{
	struct stream *stream = builder->stream;
	struct segment *segments = array_grow(stream->segments, &stream->max_segments,
					      stream->n_segments, sizeof(*segments));

	builder->failed |= !segments;
	if (!segments)
		return;

	const double from = stream->n_segments ? segments[stream->n_segments - 1].to : 0;

	stream->segments = segments;
	segments[stream->n_segments++] = (struct segment){
		.start = start,
		.end = end,
		.from = from,
		.to = from + (double)bytes,
		.cycles_per_byte = (end - start) / (double)bytes,
		.bytes_per_cycle = (double)bytes / (end - start),
	};
}

static void add_line(struct builder *builder, struct source *source, int32_t y)
{
	const struct rect window = source->window;
	/* How far into the source this line ends, in 1 / window.h of a line. */
	const uint64_t needed = (uint64_t)(y - window.y + 1) * source->lines;

	while ((uint64_t)source->lines_done * window.h < needed)
		add_group(builder, source);

	const uint64_t ahead = (uint64_t)source->lines_done * window.h - needed;
	const uint64_t drained =
		source->bytes_done -
		(ahead ? source->last_bytes * ahead / ((uint64_t)source->last_lines * window.h)
		       : 0);
	const double right = window.x + window.w;

	if (drained == source->bytes_drained)
		return;
	add_segment(builder, beam_time(builder->traffic, right - source->drain_pixels, y),
		    beam_time(builder->traffic, right, y), drained - source->bytes_drained);
	builder->traffic->line_demand[y] += drained - source->bytes_drained;
	source->bytes_drained = drained;
}

static struct source source_of(const struct surface *surface, struct rect window)
{
	return (struct source){
		.surface = surface,
		.window = window,
		.drain_pixels = window.w,
		.lines = surface->h,
		.group_lines = surface->format->vsub,
		.n_groups = (uint32_t)div_up(surface->h, surface->format->vsub),
	};
}

/* A layer that is not shown is read as if it stood at the top left, squeezed to fit. */
static struct rect layer_window(const struct hw_state *state, const struct hw_layer *layer)
{
	if (layer->shown)
		return layer->dst;
	return (struct rect){ 0, 0, (int32_t)MIN(layer_rotated_w(layer), state->mode.hdisplay),
			      (int32_t)MIN(layer_rotated_h(layer), state->mode.vdisplay) };
}

static struct rect writeback_window(const struct hw_state *state)
{
	if (state->writeback.kind == WRITEBACK_LAYER)
		return layer_window(state, &state->layers[state->writeback.layer]);
	return (struct rect){ 0, 0, state->mode.hdisplay, state->mode.vdisplay };
}

static uint32_t band_lines(const struct product *product, const struct format *format)
{
	return product->id != PRODUCT_DP500 && format_bits_per_pixel(format) <= 16 ? 16 : 8;
}

static int layer_source(struct traffic *traffic, uint32_t index, struct source *source)
{
	const struct hw_state *state = traffic->state;
	const struct hw_layer *layer = &traffic->layers[index];
	const struct orientation orientation = orientation_of(layer->transform);

	*source = source_of(&layer->source, layer_window(state, layer));
	source->layer = layer;
	source->lines = layer_rotated_h(layer);
	source->reverse = orientation.swap ? orientation.reverse_x : orientation.reverse_y;
	if (layer->afbc.enabled) {
		source->group_lines = AFBC_BLOCK;
		source->skip =
			(orientation.swap ? layer->afbc.crop_l : layer->afbc.crop_t) % AFBC_BLOCK;
	} else if (orientation.swap) {
		source->group_lines = band_lines(state->config.product, layer->source.format);
	}
	source->n_groups = (uint32_t)div_up(source->skip + source->lines, source->group_lines);

	/* The scaler takes its input no faster than mclk lets it, and starts early to make up. */
	if (state->scaler.use == SCALER_DISPLAY && state->scaler.layer == index)
		source->drain_pixels =
			fmin(fmax(traffic_scaler_pixels_per_line(traffic), layer->dst.w),
			     state->mode.htotal);

	return layer->afbc.enabled
		       ? afbc_meter_start(&source->afbc, &traffic->afbc_costs, state, layer)
		       : 0;
}

/* Several sources share a stream only on the smart engine, where they run from left to right. */
static int build_stream(struct traffic *traffic, struct stream *stream, struct source *sources,
			size_t n)
{
	struct builder builder = { traffic, stream, false };

	for (int32_t y = 0; y < traffic->state->mode.vdisplay && n > 0 && !builder.failed; y++) {
		for (size_t i = 0; i < n; i++) {
			if (rect_has_row(sources[i].window, y))
				add_line(&builder, &sources[i], y);
		}
	}
	return builder.failed ? -ENOMEM : 0;
}

static int build_engine(struct traffic *traffic, uint32_t engine)
{
	const struct hw_state *state = traffic->state;
	struct source sources[MAX_SMART_RECTS];
	size_t n = 0;

	for (uint32_t i = 0; i < state->n_layers; i++) {
		if (state->layers[i].engine != engine)
			continue;
		if (layer_source(traffic, i, &sources[n++]))
			return -ENOMEM;
		traffic->streams[engine].capacity += state->layers[i].rotation_share;
	}

	const int err = build_stream(traffic, &traffic->streams[engine], sources, n);

	for (size_t i = 0; i < n; i++) {
		const ptrdiff_t index = sources[i].layer - traffic->layers;

		traffic->layer_bytes[index] = sources[i].bytes_done;
		traffic->afbc_ratios[index] = afbc_meter_ratio(&sources[i].afbc);
	}
	return err;
}

static uint64_t scaler_cycles(const struct traffic *traffic)
{
	const struct hw_state *state = traffic->state;
	const struct hw_scaler *scaler = &state->scaler;
	const struct hw_layer *layer =
		scaler->use == SCALER_DISPLAY ? &traffic->layers[scaler->layer] : NULL;
	const uint64_t iw = layer ? layer_rotated_w(layer) : scaler->h.in;
	const uint64_t ih = layer ? layer_rotated_h(layer) : scaler->v.in;
	const uint64_t ow = layer ? (uint32_t)layer->dst.w : scaler->h.out;
	const uint64_t oh = layer ? (uint32_t)layer->dst.h : scaler->v.out;

	if (state->scaler.use == SCALER_OFF)
		return 0;
	if (state->config.product->id == PRODUCT_DP500)
		return div_up(3 * iw * ih, 2);
	return MAX(iw, ow) * ih + (oh > ih ? ow * (oh - ih) : 0);
}

double traffic_scaler_pixels_per_line(const struct traffic *traffic)
{
	const struct hw_state *state = traffic->state;

	return (double)traffic->scaler_cycles * state->mode.clock /
	       ((double)state->config.mclk_khz * traffic->scaler_window.h);
}

int traffic_build(struct traffic *traffic, const struct hw_state *state)
{
	const size_t demand_bytes = state->mode.vdisplay * sizeof(*traffic->line_demand);
	int err = 0;

	if (!traffic->state)
		kernels_init(&traffic->kernels, cpu_level_best());
	traffic->state = state;
	traffic->cycles_per_pixel = (double)state->config.aclk_khz / state->mode.clock;
	traffic->word_bytes = state->config.bus_bits / 8;
	for (uint32_t i = 0; i < state->n_layers; i++)
		traffic->layers[i] = layer_visible_part(&state->layers[i]);
	traffic->scaler_cycles = scaler_cycles(traffic);
	traffic->scaler_window = state->scaler.use == SCALER_DISPLAY
					 ? state->layers[state->scaler.layer].dst
					 : writeback_window(state);
	traffic->line_demand = scratch_reserve(&traffic->scratch, demand_bytes);
	if (!traffic->line_demand)
		return -ENOMEM;
	memset(traffic->line_demand, 0, demand_bytes);

	for (size_t i = 0; i < N_STREAMS; i++) {
		struct stream *stream = &traffic->streams[i];

		stream->n_runs = stream->n_segments = stream->bytes = 0;
		stream->capacity = state->config.fifo_bytes;
	}
	for (uint32_t engine = 0; engine < MAX_ENGINES && !err; engine++)
		err = build_engine(traffic, engine);
	if (err || state->writeback.kind == WRITEBACK_NONE)
		return err;

	struct source output = source_of(&state->writeback.output, writeback_window(state));

	return build_stream(traffic, &traffic->streams[WRITE_STREAM], &output, 1);
}

void traffic_finish(struct traffic *traffic)
{
	for (size_t i = 0; i < N_STREAMS; i++) {
		free(traffic->streams[i].runs);
		free(traffic->streams[i].segments);
	}
	afbc_cost_finish(&traffic->afbc_costs);
	scratch_finish(&traffic->scratch);
}
