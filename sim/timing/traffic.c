#include "sim/timing/traffic.h"

#include <assert.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "sim/timing/shown.h"

/*
 * A source is a picture that is read from memory, or written to it by write-back. Its window is the
 * part of the screen whose scanout sets the pace of the transfer.
 *
 * A picture is moved in groups of lines. A group is one row (two if they share chroma), a band of
 * columns if the layer is rotated, or a row of AFBC superblocks. A group's bytes are spread evenly
 * over the picture lines that it covers, and the picture's lines are spread evenly over the lines
 * of the window.
 */
struct traffic_source {
	const struct surface *surface;
	/* The layer that reads the picture, or NULL for write-back. */
	const struct hw_layer *layer;
	struct afbc_meter afbc;
	struct rect window;
	/*
	 * The pixel clocks over which a line drains from the FIFO, ending at the right edge of the
	 * picture's window on screen.
	 */
	double drain_pixels;

	uint32_t lines; /* The picture's height after rotation. */
	/*
	 * The number of picture lines that are transferred as one group, and how many lines of the
	 * first group in memory are cropped away.
	 */
	uint32_t group_lines, skip;
	uint32_t n_groups;
	bool reverse;

	/*
	 * How much of the picture has been transferred. The `last_` fields describe the latest
	 * group of lines.
	 */
	uint32_t groups_done, lines_done, last_lines;
	uint64_t bytes_done, last_bytes, bytes_drained;
};

struct stream_builder {
	struct traffic *traffic;
	struct fifo_stream *stream;
	bool failed;
};

static uint64_t whole_words(const struct traffic *traffic, uint64_t address, uint64_t bytes)
{
	const uint64_t mask = traffic->word_bytes - 1;

	return ((address & mask) + bytes + mask) & ~mask;
}

static void add_region(struct stream_builder *builder, struct memory_region region)
{
	struct fifo_stream *stream = builder->stream;
	struct memory_region *regions = array_grow(stream->regions, &stream->max_regions,
						   stream->n_regions, sizeof(region));
	const bool same_alignment = (region.stride & (builder->traffic->word_bytes - 1)) == 0;

	if (!regions) {
		builder->failed = true;
		return;
	}
	stream->regions = regions;
	if (region.bytes == 0)
		return;
	regions[stream->n_regions++] = region;
	for (uint32_t i = 0; i < (same_alignment ? 1 : region.count); i++)
		stream->bytes += whole_words(builder->traffic, region.address + i * region.stride,
					     region.bytes) *
				 (same_alignment ? region.count : 1);
}

static void add_linear(struct stream_builder *builder, const struct surface *surface,
		       struct rect part)
{
	for (uint32_t plane = 0; plane < surface->format->n_planes; plane++)
		add_region(
			builder,
			(struct memory_region){
				.address = surface_address(surface, plane, part.x, part.y),
				.stride = surface->planes[plane].pitch,
				.bytes = (uint32_t)format_row_bytes(surface->format, plane, part.w),
				.count = format_rows(surface->format, plane, part.h),
			});
}

static void add_superblocks(struct stream_builder *builder, struct traffic_source *source,
			    struct rect blocks)
{
	const uint64_t base = source->surface->planes[0].offset;
	const uint32_t row = source->layer->afbc.blocks_w, first = blocks.y * row + blocks.x;

	add_region(builder,
		   (struct memory_region){ .address = base + (uint64_t)first * AFBC_HEADER_BYTES,
					   .stride = (uint64_t)row * AFBC_HEADER_BYTES,
					   .bytes = blocks.w * AFBC_HEADER_BYTES,
					   .count = blocks.h });
	for (int32_t i = 0; i < blocks.w * blocks.h; i++) {
		const struct afbc_payload payload =
			afbc_meter_read(&source->afbc, first + i / blocks.w * row + i % blocks.w);
		const uint64_t address = base + payload.offset;

		add_region(builder,
			   (struct memory_region){ .address = address,
						   .bytes = payload.bytes - payload.later_bytes,
						   .count = 1 });
		add_region(builder, (struct memory_region){
					    .address = address + source->afbc.layout.slot_bytes / 2,
					    .bytes = payload.later_bytes,
					    .count = 1 });
	}
}

static void add_group(struct stream_builder *builder, struct traffic_source *source)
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

static void add_segment(struct stream_builder *builder, double start, double end, uint64_t bytes)
{
	struct fifo_stream *stream = builder->stream;
	struct segment *segments = array_grow(stream->segments, &stream->max_segments,
					      stream->n_segments, sizeof(*segments));

	if (!segments) {
		builder->failed = true;
		return;
	}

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

static void add_line(struct stream_builder *builder, struct traffic_source *source, int32_t y)
{
	const struct rect window = source->window;
	/*
	 * The position in the source picture at which this screen line ends. The unit is one source
	 * line divided by the height on screen, window.h.
	 */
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

static struct traffic_source source_of(const struct surface *surface, struct rect window)
{
	return (struct traffic_source){
		.surface = surface,
		.window = window,
		.drain_pixels = window.w,
		.lines = surface->h,
		.group_lines = surface->format->vsub,
		.n_groups = (uint32_t)div_up(surface->h, surface->format->vsub),
	};
}

/*
 * Returns the screen area that paces a layer's reads. A layer that is only written back is read as
 * if it were at the top left of the screen, shrunk to fit.
 */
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

static int layer_source(struct traffic *traffic, uint32_t index, struct traffic_source *source)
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

	/*
	 * The scaler reads its input no faster than the main clock (mclk) allows, and starts each
	 * line early to compensate.
	 */
	if (state->scaler.use == SCALER_DISPLAY && state->scaler.layer == index)
		source->drain_pixels =
			fmin(fmax(traffic_scaler_pixels_per_line(traffic), layer->dst.w),
			     state->mode.htotal);

	if (!layer->afbc.enabled)
		return 0;
	return afbc_meter_start(&source->afbc, &traffic->afbc_costs, state, layer);
}

/*
 * Builds a FIFO's stream of bytes from the pictures that pass through it. Only the SMART engine has
 * several, which are its rectangles from left to right.
 */
static int build_stream(struct traffic *traffic, struct fifo_stream *stream,
			struct traffic_source *sources, size_t n)
{
	struct stream_builder builder = { traffic, stream, false };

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
	struct traffic_source sources[MAX_SMART_RECTS];
	size_t n = 0;

	for (uint32_t i = 0; i < state->n_layers; i++) {
		if (state->layers[i].engine != engine)
			continue;
		assert(n < ARRAY_SIZE(sources));
		if (layer_source(traffic, i, &sources[n]) != 0)
			return -ENOMEM;
		n++;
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
		struct fifo_stream *stream = &traffic->streams[i];

		stream->n_regions = stream->n_segments = stream->bytes = 0;
		stream->capacity = state->config.fifo_bytes;
	}
	for (uint32_t engine = 0; engine < MAX_ENGINES; engine++) {
		const int err = build_engine(traffic, engine);

		if (err)
			return err;
	}
	if (state->writeback.kind == WRITEBACK_NONE)
		return 0;

	struct traffic_source output = source_of(&state->writeback.output, writeback_window(state));

	return build_stream(traffic, &traffic->streams[WRITE_STREAM], &output, 1);
}

void traffic_finish(struct traffic *traffic)
{
	for (size_t i = 0; i < N_STREAMS; i++) {
		free(traffic->streams[i].regions);
		free(traffic->streams[i].segments);
	}
	afbc_cost_finish(&traffic->afbc_costs);
	scratch_finish(&traffic->scratch);
}
