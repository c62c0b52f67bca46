#include "tests/sim/ticker.h"

#include <math.h>

enum {
	WRITEBACK = MAX_ENGINES,
	QUEUE = 128
};

struct burst {
	uint32_t stream, bytes, words_left;
	int64_t arrives;
	double unserved; /* The bytes of the burst that the memory has yet to serve. */
};

/* A ring buffer of bus bursts, in the order in which they were issued. */
struct burst_queue {
	struct burst *items[QUEUE];
	uint32_t first, end;
};

struct ticker {
	const struct hw_state *state;
	const struct ticker_stream *streams;
	double pixels_per_cycle;
	uint32_t next[WRITEBACK + 1];
	double issued[WRITEBACK + 1], moved[WRITEBACK + 1];
	struct burst pool[2][QUEUE];
	struct burst_queue ports[2], memory;
};

static double beam_bytes(const struct ticker *ticker, uint32_t id, int64_t cycle)
{
	const struct ticker_stream *stream = &ticker->streams[id];
	const double time = (double)cycle * ticker->pixels_per_cycle;
	double bytes = 0;

	for (const struct drain *drain = stream->drains;
	     drain < stream->drains + stream->n_drains && drain->start < time; drain++)
		bytes += time >= drain->end ? drain->bytes
					    : drain->bytes * (time - drain->start) /
						      (drain->end - drain->start);
	return bytes;
}

/* Returns the cycle at which a FIFO would run empty if it issued no more bursts. */
static double lasts_until(const struct ticker *ticker, uint32_t id)
{
	const struct drain *drain = ticker->streams[id].drains;
	double left = ticker->issued[id];

	for (; left >= drain->bytes; drain++)
		left -= drain->bytes;
	return floor((drain->start + (drain->end - drain->start) * left / drain->bytes) /
			     ticker->pixels_per_cycle +
		     1e-6);
}

static bool is_ready(const struct ticker *ticker, uint32_t id, int64_t cycle)
{
	const struct ticker_stream *stream = &ticker->streams[id];

	return ticker->next[id] < stream->n_bursts &&
	       ticker->issued[id] + stream->bursts[ticker->next[id]] <=
		       beam_bytes(ticker, id, cycle) + 1e-4 +
			       (id == WRITEBACK ? 0 : stream->capacity);
}

static void issue(struct ticker *ticker, uint32_t port, int64_t cycle)
{
	const struct hw_config *config = &ticker->state->config;
	struct burst_queue *queue = &ticker->ports[port];
	int32_t best = -1;

	if (queue->end - queue->first == config->outstanding)
		return;
	for (uint32_t id = port ? WRITEBACK : 0; id < WRITEBACK + port; id++) {
		if (is_ready(ticker, id, cycle) &&
		    (best < 0 || lasts_until(ticker, id) < lasts_until(ticker, best)))
			best = (int32_t)id;
	}
	if (best < 0)
		return;

	const uint32_t bytes = ticker->streams[best].bursts[ticker->next[best]++];
	struct burst *burst = &ticker->pool[port][queue->end % QUEUE];

	*burst = (struct burst){ best, bytes, bytes * 8 / config->bus_bits,
				 cycle + (int64_t)ceil(ticker->state->memory.latency_ns *
							       config->aclk_khz / 1e6 -
						       1e-9),
				 bytes };
	ticker->issued[best] += bytes;
	queue->items[queue->end++ % QUEUE] = ticker->memory.items[ticker->memory.end++ % QUEUE] =
		burst;
}

static void serve(struct ticker *ticker, int64_t cycle)
{
	const struct hw_memory *memory = &ticker->state->memory;
	const double per_us = ticker->state->config.aclk_khz / 1000.0;
	double budget = memory->bandwidth_mbps / per_us;

	if (memory->stall_every_us > 0 && cycle % llround(memory->stall_every_us * per_us) <
						  llround(memory->stall_for_us * per_us))
		return;
	while (budget > 0 && ticker->memory.first != ticker->memory.end) {
		struct burst *burst = ticker->memory.items[ticker->memory.first % QUEUE];
		const double part = burst->arrives > cycle ? 0 : fmin(budget, burst->unserved);

		burst->unserved -= part;
		budget -= part;
		if (burst->unserved > 1e-9)
			return;
		ticker->memory.first++;
	}
}

static void carry(struct ticker *ticker, struct burst_queue *queue, int64_t cycle)
{
	struct burst *burst =
		queue->first == queue->end ? NULL : queue->items[queue->first % QUEUE];

	if (!burst || burst->arrives > cycle)
		return;
	burst->words_left -= burst->words_left > 0;
	if (burst->words_left == 0 && burst->unserved <= 1e-9) {
		ticker->moved[burst->stream] += burst->bytes;
		queue->first++;
	}
}

struct ticker_result ticker_run(const struct hw_state *state)
{
	static struct ticker_stream streams[WRITEBACK + 1];
	const struct drm_mode_modeinfo *mode = &state->mode;
	const int32_t blank = mode->vtotal - mode->vdisplay;
	struct ticker ticker = { state, streams,
				 .pixels_per_cycle = (double)mode->clock / state->config.aclk_khz };
	struct ticker_result result = { .underrun_line = -1, .overrun_line = -1 };

	ticker_traffic(state, streams);
	for (uint32_t id = 0; id < WRITEBACK; id++)
		result.read_bytes += streams[id].bytes;
	result.write_bytes = streams[WRITEBACK].bytes;

	for (int64_t cycle = 0;
	     (double)cycle * ticker.pixels_per_cycle < mode->htotal * mode->vtotal; cycle++) {
		const int32_t line =
			(int32_t)((double)cycle * ticker.pixels_per_cycle / mode->htotal + 1e-9) -
			blank;

		for (uint32_t id = 0; id <= WRITEBACK; id++) {
			int32_t *first =
				id == WRITEBACK ? &result.overrun_line : &result.underrun_line;

			if (*first < 0 &&
			    beam_bytes(&ticker, id, cycle + 1) >
				    ticker.moved[id] + 1e-4 +
					    (id == WRITEBACK ? streams[id].capacity : 0))
				*first = MAX(line, 0);
		}
		if (line >= -(int32_t)state->config.prefetch_lines)
			issue(&ticker, 0, cycle);
		issue(&ticker, 1, cycle);
		serve(&ticker, cycle);
		carry(&ticker, &ticker.ports[0], cycle);
		carry(&ticker, &ticker.ports[1], cycle);
	}
	return result;
}
