#include "sim/timing/fifo.h"

#include <math.h>

enum {
	PAGE_BYTES = 4096
};

void beam_position(const struct traffic *traffic, double time, uint32_t *x, uint32_t *y)
{
	const struct drm_mode_modeinfo *mode = &traffic->state->mode;
	const double pixels = (time - beam_time(traffic, 0, 0)) / traffic->cycles_per_pixel;
	const int64_t last = (int64_t)mode->vdisplay * mode->htotal - 1;
	const int64_t pixel = (int64_t)fmin(fmax(pixels - 1e-6, 0), (double)last);

	*y = (uint32_t)(pixel / mode->htotal);
	*x = (uint32_t)MIN(pixel % mode->htotal, mode->hdisplay - 1);
}

/*
 * Splits the next bytes that pass through the FIFO into a batch of bus bursts. No burst crosses a 4
 * KiB boundary.
 */
static void split_into_bursts(struct fifo *fifo)
{
	const struct fifo_stream *stream = fifo->stream;
	const uint64_t word = fifo->traffic->word_bytes, mask = ~(word - 1);
	/*
	 * A burst is at most half the FIFO, so that it can be fetched while the other half drains.
	 */
	const uint64_t longest = MIN(fifo->traffic->state->config.burst_length * word,
				     (stream->capacity / 2) & mask);
	uint64_t address = fifo->address, end = fifo->end;
	int64_t position = fifo->position[fifo->count];
	uint32_t n = 0;

	fifo->position[0] = position;
	while (n < FIFO_BATCH) {
		if (address == end) {
			if (fifo->region == stream->n_regions)
				break;

			const struct memory_region *region = &stream->regions[fifo->region];
			const uint64_t start = region->address + fifo->region_row * region->stride;

			address = start & mask;
			end = (start + region->bytes + word - 1) & mask;
			if (++fifo->region_row == region->count) {
				fifo->region_row = 0;
				fifo->region++;
			}
		}

		/* Bursts that are aligned to their own length cannot cross a page boundary. */
		const bool aligned =
			((address | longest) & (longest - 1)) == 0 && longest <= PAGE_BYTES;
		const uint64_t stop = aligned ? end : MIN(end, (address | (PAGE_BYTES - 1)) + 1);
		const uint64_t bytes = MIN(stop - address, (FIFO_BATCH - n) * longest);
		const size_t count = bytes <= longest ? 1 : div_up(bytes, longest);
		int64_t *ends = &fifo->position[n + 1];
		int64_t next = position;

		for (size_t i = 0; i < count - 1; i++)
			ends[i] = next += (int64_t)longest;
		ends[count - 1] = position += (int64_t)bytes;
		address += bytes;
		n += (uint32_t)count;
	}
	fifo->address = address;
	fifo->end = end;
	fifo->count = n;
	fifo->n_bursts += n;
}

/*
 * Computes the cycle at which scanout gets to each burst's byte position in the FIFO's stream, less
 * `shift`. A position between two constant-rate segments of scanout is reached at the end of the
 * first and passed at the start of the second, and `passed` selects the latter.
 */
static inline void beam_cycles(const struct fifo *fifo, size_t *cursor, const int64_t *positions,
			       int64_t shift, bool passed, int64_t *cycles)
{
	const struct fifo_stream *stream = fifo->stream;
	const size_t n = fifo->count;
	const struct segment *segment = &stream->segments[*cursor];
	const struct segment *last = &stream->segments[stream->n_segments - 1];
	size_t i = 0;

	while (i < n && positions[i] - shift + passed <= 0)
		cycles[i++] = 0;
	for (;; segment++) {
		const struct ramp ramp = {
			.from = (int64_t)segment->from + shift,
			.limit = (int64_t)segment->to + shift - passed,
			/*
			 * A bus burst's deadline rounds down, and the time at which it can be
			 * issued rounds up. The 1e-6 absorbs floating-point error.
			 */
			.start = segment->start + (passed ? 1e-6 : 1 - 1e-6),
			.slope = segment->cycles_per_byte,
		};

		i += fifo->traffic->kernels.ramp_cycles(cycles + i, positions + i, &ramp, n - i);
		if (i == n || segment == last)
			break;
	}
	while (i < n)
		cycles[i++] = CYCLE_NEVER;
	*cursor = (size_t)(segment - stream->segments);
}

static void make_batch(struct fifo *fifo)
{
	split_into_bursts(fifo);
	if (fifo->count == 0)
		return;
	beam_cycles(fifo, &fifo->ready_segment, fifo->position + 1,
		    fifo->stream->capacity - fifo->lead, false, fifo->ready);
	beam_cycles(fifo, &fifo->deadline_segment, fifo->position, -fifo->lead, true,
		    fifo->deadline);
}

void fifo_start(struct fifo *fifo, const struct traffic *traffic, uint32_t index,
		struct timing_line *lines)
{
	*fifo = (struct fifo){
		.traffic = traffic,
		.stream = &traffic->streams[index],
		.index = index,
		.lead = index == WRITE_STREAM ? traffic->streams[index].capacity : 0,
		.first_late = -1,
		.lines = lines,
		.line = -1,
		.lowest = HUGE_VAL,
		.line_lowest = HUGE_VAL,
	};
	make_batch(fifo);
}

/*
 * Returns the constant-rate stretch of scanout that is in progress at `time`, or else the next one.
 * `time` must not decrease between calls.
 */
static const struct segment *segment_at(struct fifo *fifo, double time)
{
	const struct fifo_stream *stream = fifo->stream;

	while (fifo->level_segment + 1 < stream->n_segments &&
	       time >= stream->segments[fifo->level_segment].end)
		fifo->level_segment++;
	return &stream->segments[fifo->level_segment];
}

/*
 * Records the FIFO's level and traffic for each screen line that ends by `time`, at which point the
 * bus has moved `position` bytes.
 */
static void close_lines(struct fifo *fifo, double time, int64_t position)
{
	const int32_t n_lines = fifo->traffic->state->mode.vdisplay;

	for (; fifo->line < n_lines; fifo->line++) {
		const double end = beam_time(fifo->traffic, 0, fifo->line + 1);

		if (end > time)
			break;

		const double spare = (double)(position + fifo->lead) -
				     segment_bytes_at(segment_at(fifo, end), end);
		const uint32_t level = (uint32_t)MAX(MIN(fifo->line_lowest, spare), 0);
		const uint32_t moved = (uint32_t)(position - fifo->line_position);

		if (fifo->line >= 0 && fifo->index == WRITE_STREAM) {
			fifo->lines[fifo->line].write_fifo_bytes =
				fifo->stream->capacity - MIN(level, fifo->stream->capacity);
			fifo->lines[fifo->line].write_bytes = moved;
		} else if (fifo->line >= 0) {
			fifo->lines[fifo->line].fifo_bytes[fifo->index] = level;
			fifo->lines[fifo->line].read_bytes += moved;
		}
		fifo->line_lowest = HUGE_VAL;
		fifo->line_position = position;
	}
}

/*
 * Records the FIFO's lowest fill levels during a batch of bus bursts. The level dips just before
 * each burst arrives.
 */
static void record_levels(struct fifo *fifo)
{
	const int32_t n_lines = fifo->traffic->state->mode.vdisplay;
	const double beam_start = fifo->stream->segments[0].start;

	for (size_t i = 0; i < fifo->count;) {
		const double time = (double)fifo->done[i];

		close_lines(fifo, time, fifo->position[i]);

		/*
		 * One call of the SIMD kernel handles all bus bursts up to the next change in
		 * scanout rate or the end of the line.
		 */
		const struct segment *segment = segment_at(fifo, time);
		double until = time < segment->start ? segment->start
			       : time < segment->end ? segment->end
						     : HUGE_VAL;
		double lowest = HUGE_VAL;

		if (fifo->line < n_lines)
			until = MIN(until, beam_time(fifo->traffic, 0, fifo->line + 1));
		i += fifo->traffic->kernels.least_spare(&lowest, fifo->position + i, fifo->done + i,
							segment, until, fifo->count - i);
		lowest += (double)fifo->lead;
		fifo->line_lowest = MIN(fifo->line_lowest, lowest);
		if (time >= beam_start)
			fifo->lowest = MIN(fifo->lowest, lowest);
	}
}

/*
 * Returns the time at which a late bus burst misses its deadline, which is the end of the
 * deadline's cycle. With a slow AXI clock one cycle can span many lines, so the time is capped at
 * the pixel that needs the burst.
 */
static double time_due(const struct fifo *fifo, size_t burst)
{
	const double position = (double)(fifo->position[burst] + fifo->lead);
	const struct segment *segment = fifo->stream->segments;

	for (size_t n = fifo->stream->n_segments; n > 1; n -= n / 2)
		segment += segment[n / 2].from <= position ? n / 2 : 0;

	const double exact = segment->start + (position - segment->from) * segment->cycles_per_byte;

	return fmin((double)fifo->deadline[burst] + 1,
		    fmin(exact + fifo->traffic->cycles_per_pixel, segment->end));
}

static void record_starving(struct fifo *fifo, size_t burst, int64_t until)
{
	const struct drm_mode_modeinfo *mode = &fifo->traffic->state->mode;
	uint32_t x, y, last_x, last_y;
	const int64_t before = fifo->starved_until;

	fifo->starved_until = until;
	if (MAX(fifo->deadline[burst], before) >= until)
		return;
	beam_position(fifo->traffic,
		      fifo->deadline[burst] >= before
			      ? time_due(fifo, burst)
			      : (double)before + fmin(fifo->traffic->cycles_per_pixel, 1),
		      &x, &y);
	beam_position(fifo->traffic, (double)until, &last_x, &last_y);
	for (; y <= last_y; y++, x = 0) {
		struct timing_starved *starved = &fifo->lines[y].starved[fifo->index];

		if (starved->end == 0)
			starved->first = (uint16_t)x;
		starved->end = (uint16_t)(y == last_y ? last_x + 1 : mode->hdisplay);
	}
}

/* The search for a late burst has no branch, so that the compiler can vectorise the loop. */
static bool any_burst_is_late(const struct fifo *fifo)
{
	int64_t margins = 0;

	for (size_t i = 0; i < fifo->count; i++)
		margins |= fifo->deadline[i] - fifo->done[i];
	return margins < 0;
}

static void record_late_bursts(struct fifo *fifo)
{
	for (size_t i = 0; i < fifo->count; i++) {
		if (fifo->done[i] <= fifo->deadline[i])
			continue;
		if (fifo->first_late < 0)
			fifo->first_late = time_due(fifo, i);
		if (!fifo->lines || fifo->index == WRITE_STREAM)
			return;

		/*
		 * Record consecutive late bus bursts as one stretch of pixels for which the FIFO
		 * had no data.
		 */
		const size_t from = i;

		while (i + 1 < fifo->count && fifo->deadline[i + 1] <= fifo->done[i])
			i++;
		record_starving(fifo, from, fifo->done[i]);
	}
}

void fifo_next_batch(struct fifo *fifo)
{
	fifo->last_done = fifo->done[fifo->count - 1];
	if (any_burst_is_late(fifo))
		record_late_bursts(fifo);
	if (fifo->lines)
		record_levels(fifo);
	make_batch(fifo);
	if (fifo->count == 0 && fifo->lines)
		close_lines(fifo, HUGE_VAL, fifo->position[0]);
}
