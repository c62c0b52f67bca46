/* Runs the timing model for a frame, fills in the report, and explains any underrun or overrun. */
#include "sim/timing/timing.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/mode.h"
#include "sim/timing/memo.h"

struct timing {
	struct traffic traffic;
	struct fifo fifos[N_STREAMS];
	struct bus_memo memo;
	struct scratch lines;
};

struct timing *timing_create(void)
{
	return calloc(1, sizeof(struct timing));
}

void timing_destroy(struct timing *timing)
{
	if (!timing)
		return;
	traffic_finish(&timing->traffic);
	bus_memo_finish(&timing->memo);
	scratch_finish(&timing->lines);
	free(timing);
}

static double line_mbps(const struct traffic *traffic, uint32_t line)
{
	const struct drm_mode_modeinfo *mode = &traffic->state->mode;

	return (double)traffic->line_demand[line] * mode->clock / (1000.0 * mode->htotal);
}

/*
 * Returns the mean burst size on the AXI port, read or write, of the FIFO that underran or overran.
 */
static double mean_burst_bytes(const struct timing *timing, const struct fifo *failed)
{
	uint64_t bytes = 0, bursts = 0;

	for (uint32_t i = 0; i < N_STREAMS; i++) {
		if ((i == WRITE_STREAM) != (failed->index == WRITE_STREAM))
			continue;
		bytes += timing->fifos[i].stream->bytes;
		bursts += timing->fifos[i].n_bursts;
	}
	return (double)bytes / (double)bursts;
}

struct rate_text {
	char text[32];
};

/* Formats a rate in whole MB/s, or with two significant digits if it is below 10. */
static struct rate_text format_rate(double mbps)
{
	struct rate_text formatted;

	snprintf(formatted.text, sizeof(formatted.text), "%.*f",
		 mbps > 0 && mbps < 10 ? (int)MIN(1 - floor(log10(mbps)), 12) : 0, mbps);
	return formatted;
}

/*
 * Explains a FIFO's underrun or overrun by naming the bandwidth limit that fell short of the
 * demand. If no limit did, the FIFO was too small for a peak in demand.
 */
static void explain_fault(const struct timing *timing, const struct fifo *fifo,
			  struct timing_fault *fault)
{
	const struct traffic *traffic = &timing->traffic;
	const struct hw_config *config = &traffic->state->config;
	const struct hw_memory *memory = &traffic->state->memory;
	const bool stalls = memory->stall_every_us > 0 && memory->stall_for_us > 0;
	const double open = stalls ? fmax(1 - memory->stall_for_us / memory->stall_every_us, 0) : 1;
	const double need = line_mbps(traffic, fault->line), burst = mean_burst_bytes(timing, fifo);
	const double bus = config->aclk_khz / 1000.0 * traffic->word_bytes;
	const double bandwidth = memory->bandwidth_mbps * open;
	const double round_trip_us =
		memory->latency_ns / 1000 + burst / fmin(bus, memory->bandwidth_mbps);
	const double slots = config->outstanding * burst / round_trip_us;
	const double supply = fmin(fmin(bandwidth, bus), slots);
	const struct drm_mode_modeinfo *mode = &traffic->state->mode;
	const double prefetch_us = 1000.0 * config->prefetch_lines * mode->htotal / mode->clock;
	const bool had_time_to_fill =
		prefetch_us >= round_trip_us + fifo->stream->capacity / supply;
	char *why = fault->why;
	const size_t size = sizeof(fault->why);

	fault->fix = "move fewer bytes on these lines";
	if (open == 0) {
		snprintf(why, size, "memory stalls for %g us in every %g, so it never answers",
			 memory->stall_for_us, memory->stall_every_us);
		fault->fix = "shorten the stall";
	} else if (need > bandwidth && supply == bandwidth) {
		snprintf(why, size, "these lines need %s MB/s, memory gives %s%s",
			 format_rate(need).text, format_rate(bandwidth).text,
			 stalls ? " with its stalls" : "");
	} else if (need > bus && supply == bus) {
		snprintf(why, size, "these lines need %s MB/s, a %u-bit bus at %u kHz carries %s",
			 format_rate(need).text, config->bus_bits, config->aclk_khz,
			 format_rate(bus).text);
		fault->fix = "raise aclk_khz";
	} else if (need > slots) {
		snprintf(why, size,
			 "these lines need %s MB/s, %u outstanding burst%s of %.0f bytes at %.0f "
			 "ns of latency can bring %s",
			 format_rate(need).text, config->outstanding,
			 config->outstanding == 1 ? "" : "s", burst, memory->latency_ns,
			 format_rate(slots).text);
		fault->fix = "allow more or longer bursts in device.axi";
	} else if (stalls) {
		snprintf(why, size,
			 "memory stalls for %g us in every %g, too long for a FIFO of %u bytes "
			 "while these lines need %s MB/s",
			 memory->stall_for_us, memory->stall_every_us, fifo->stream->capacity,
			 format_rate(need).text);
		fault->fix = "shorten the stall, as a higher priority for the display would";
	} else if (fault->line == 0 && fifo->index != WRITE_STREAM && !had_time_to_fill) {
		snprintf(
			why, size,
			"a prefetch_lines of %u is too little to start with %.0f ns of latency and "
			"%s MB/s",
			config->prefetch_lines, memory->latency_ns, format_rate(supply).text);
		fault->fix = "raise prefetch_lines";
	} else {
		snprintf(why, size,
			 "these lines need %s MB/s on average and get up to %s, but a FIFO of "
			 "%u bytes is too small for the latency and the peak inside the rectangle",
			 format_rate(need).text, format_rate(supply).text, fifo->stream->capacity);
		fault->fix = "raise fifo_bytes";
	}
}

static void find_fault(const struct timing *timing, uint32_t first, uint32_t end,
		       struct timing_fault *fault)
{
	const struct fifo *failed = NULL;

	for (const struct fifo *fifo = &timing->fifos[first]; fifo < &timing->fifos[end]; fifo++) {
		if (fifo->first_late >= 0 && (!failed || fifo->first_late < failed->first_late))
			failed = fifo;
	}
	if (!failed)
		return;
	fault->happened = true;
	fault->engine = failed->index;
	beam_position(&timing->traffic, failed->first_late, &fault->pixel, &fault->line);
	explain_fault(timing, failed, fault);
}

/*
 * Returns the line of the scaled area at which the scaler falls behind scanout, or HUGE_VAL if it
 * never does. The scaler is assumed to start one line ahead, and loses that lead if each line takes
 * it longer than a line of scanout.
 */
static double scaler_fails_at(const struct traffic *traffic)
{
	const double htotal = traffic->state->mode.htotal;
	const double excess = traffic_scaler_pixels_per_line(traffic) - htotal;

	return excess > 0 ? floor(htotal / excess) : HUGE_VAL;
}

static bool scaler_keeps_up(const struct traffic *traffic)
{
	return scaler_fails_at(traffic) >= traffic->scaler_window.h;
}

uint64_t timing_min_mclk_khz(const struct timing *timing)
{
	const struct traffic *traffic = &timing->traffic;
	const struct drm_mode_modeinfo *mode = &traffic->state->mode;

	return div_up(traffic->scaler_cycles * mode->clock,
		      (uint64_t)mode->htotal * traffic->scaler_window.h);
}

static void check_scaler(const struct timing *timing, struct timing_report *report,
			 struct timing_line *lines)
{
	const struct traffic *traffic = &timing->traffic;
	const struct hw_state *state = traffic->state;
	const struct rect window = traffic->scaler_window;

	if (scaler_keeps_up(traffic))
		return;

	const bool on_screen = state->scaler.use == SCALER_DISPLAY;
	const uint32_t engine = on_screen ? state->layers[state->scaler.layer].engine : 0;
	const uint32_t line = window.y + (uint32_t)scaler_fails_at(traffic);
	struct timing_fault *fault = on_screen ? &report->underrun : &report->overrun;

	for (int32_t y = (int32_t)line; y < window.y + window.h && on_screen; y++)
		lines[y].starved[engine] =
			(struct timing_starved){ (uint16_t)window.x,
						 (uint16_t)(window.x + window.w) };
	if (fault->happened && fault->line <= line)
		return;

	*fault = (struct timing_fault){
		.happened = true,
		.scaler_too_slow = true,
		.line = line,
		.pixel = window.x,
		.engine = engine,
	};
	snprintf(fault->why, sizeof(fault->why),
		 "the scaler needs %.0f pixel clocks for each line at an mclk of %u kHz, and a "
		 "line has %u",
		 ceil(traffic_scaler_pixels_per_line(traffic)), state->config.mclk_khz,
		 state->mode.htotal);
}

static void fill_report(const struct timing *timing, struct timing_report *report)
{
	const struct traffic *traffic = &timing->traffic;
	const struct hw_state *state = traffic->state;
	const struct fifo *write_fifo = &timing->fifos[WRITE_STREAM];

	for (uint32_t i = 0; i < MAX_ENGINES; i++) {
		const struct fifo_stream *stream = &traffic->streams[i];
		/*
		 * If a FIFO fetched all its data before scanout began, its lowest level is the size
		 * of that data.
		 */
		const double lowest = fmin(timing->fifos[i].lowest, (double)stream->bytes);

		report->engines[i] =
			(struct timing_engine){ .used = stream->bytes != 0,
						.read_bytes = stream->bytes,
						.fifo_bytes = stream->capacity,
						.min_fifo_bytes = (uint32_t)fmax(lowest, 0) };
		report->read_bytes += stream->bytes;
	}
	for (uint32_t y = 0; y < state->mode.vdisplay; y++) {
		const uint64_t mbps = (uint64_t)llround(line_mbps(traffic, y));

		report->peak_mbps = MAX(report->peak_mbps, mbps);
	}
	memcpy(report->layer_bytes, traffic->layer_bytes, sizeof(report->layer_bytes));
	memcpy(report->afbc_ratios, traffic->afbc_ratios, sizeof(report->afbc_ratios));
	report->frame_cycles = mode_frame_cycles(&state->mode);
	report->write_bytes = write_fifo->stream->bytes;
	report->bus_cycles = (report->read_bytes + report->write_bytes) / traffic->word_bytes;
	report->scaler_cycles = traffic->scaler_cycles;
	report->writeback_end_ns = -1;
	if (report->write_bytes != 0 && write_fifo->last_done < CYCLE_NEVER)
		report->writeback_end_ns = llround(
			fmin((double)write_fifo->last_done * 1e6 / state->config.aclk_khz, 1e18));
}

int timing_run(struct timing *timing, const struct hw_state *state, struct timing_report *report)
{
	const size_t size = state->mode.vdisplay * sizeof(struct timing_line);
	struct timing_line *lines = scratch_reserve(&timing->lines, size);

	if (!lines)
		return -ENOMEM;
	if (traffic_build(&timing->traffic, state) != 0)
		return -ENOMEM;

	*report = (struct timing_report){ .lines = memset(lines, 0, size) };
	bus_memo_run(&timing->memo, &timing->traffic, timing->fifos, lines);
	fill_report(timing, report);
	find_fault(timing, 0, MAX_ENGINES, &report->underrun);
	find_fault(timing, WRITE_STREAM, N_STREAMS, &report->overrun);
	check_scaler(timing, report, lines);
	return 0;
}

/*
 * Bisects `*setting`, a field of `memory`, between a value at which the frame should meet its
 * timing and one at which it is assumed to underrun. Returns the passing value nearest to the
 * limit, or -1 if even `passing` fails.
 */
static int64_t find_limit(struct timing *timing, struct hw_memory *memory, double *setting,
			  int64_t passing, int64_t failing)
{
	*setting = (double)passing;
	if (!scaler_keeps_up(&timing->traffic))
		return -1;
	if (!bus_run(&timing->traffic, memory, timing->fifos, NULL))
		return -1;

	while (llabs(passing - failing) > 1) {
		const int64_t low = MIN(passing, failing), high = MAX(passing, failing);
		/* While its bounds are far apart, bisection is faster with the geometric mean. */
		const int64_t middle = high > 4 * (low + 1)
					       ? (int64_t)sqrt((double)((low + 1) * high))
					       : (low + high) / 2;

		*setting = (double)middle;
		if (bus_run(&timing->traffic, memory, timing->fifos, NULL))
			passing = middle;
		else
			failing = middle;
	}
	return passing;
}

int64_t timing_min_bandwidth_mbps(struct timing *timing)
{
	struct hw_memory memory = timing->traffic.state->memory;

	return find_limit(timing, &memory, &memory.bandwidth_mbps, TIMING_MAX_BANDWIDTH_MBPS, 0);
}

int64_t timing_max_latency_ns(struct timing *timing)
{
	struct hw_memory memory = timing->traffic.state->memory;

	return find_limit(timing, &memory, &memory.latency_ns, 0, TIMING_MAX_LATENCY_NS + 1LL);
}

/*
 * Copies `state` to `trial`, giving the compression ratio `ratio` to each AFBC layer that shows a
 * placeholder picture and has no configured ratio. Returns whether there is any such layer.
 */
static bool give_placeholders_ratio(const struct hw_state *state, double ratio,
				    struct hw_state *trial)
{
	bool any = false;

	*trial = *state;
	for (uint32_t i = 0; i < state->n_layers; i++) {
		if (layer_has_guessed_cost(state, &state->layers[i])) {
			trial->layers[i].afbc.content.afbc_ratio = ratio;
			any = true;
		}
	}
	return any;
}

int timing_failing_afbc_percent(struct timing *timing)
{
	const struct hw_state *state = timing->traffic.state;
	struct hw_state trial;
	int passing = 0, failing = 101, err = 0;

	/*
	 * Try the worst AFBC compression ratio, 100%, first: most frames do not underrun even then,
	 * which ends the search.
	 */
	for (int percent = 100; failing - passing > 1; percent = (passing + failing) / 2) {
		if (!give_placeholders_ratio(state, percent / 100.0, &trial))
			return 0;
		err = traffic_build(&timing->traffic, &trial);
		if (err)
			break;
		if (bus_run(&timing->traffic, &state->memory, timing->fifos, NULL))
			passing = percent;
		else
			failing = percent;
	}
	/*
	 * Rebuild the memory traffic from the caller's hardware state, even after an error, because
	 * it now points at the local copy `trial`.
	 */
	if (traffic_build(&timing->traffic, state) != 0)
		return -ENOMEM;
	if (err)
		return err;
	return failing <= 100 ? failing : 0;
}
