/*
 * The model goes from burst to burst, not from cycle to cycle, but all its times are whole aclk
 * cycles, so it gives what ticking every cycle would.
 *
 *   issue            issue + latency                       done
 *     |-------------------|--- waits its turn ---|- moves -|
 *     '------------------- holds an outstanding slot ------'
 *
 * A port issues at most one burst a cycle, when it has a free slot and a FIFO is ready. Among
 * those that are ready, the emptiest goes first, counted in time: the one that would run dry
 * soonest. The memory serves both ports in the order of issue, at its bandwidth and only between
 * stalls; each port then carries one word a cycle.
 */
#include "sim/timing/bus.h"

#include <math.h>

/* The memory keeps time in fractions of a cycle, since a word seldom takes a whole number. */
enum {
	FRACTION = 16
};
#define FINE_NEVER (CYCLE_NEVER << FRACTION)

struct memory {
	int64_t latency;		/* cycles */
	int64_t word_time;		/* the rest are in fractions */
	int64_t stall_every, stall_for; /* each period starts with the stall */
	int64_t free, next_stall;
	uint32_t word_shift;
};

struct port {
	int64_t next_issue, bus_free;
	uint32_t oldest, n_slots;
	int64_t slot_free[TIMING_MAX_OUTSTANDING];
};

static struct memory memory_of(const struct traffic *traffic, const struct hw_memory *setting)
{
	const double cycles_per_us = traffic->state->config.aclk_khz / 1000.0;
	struct memory memory = {
		.latency = (int64_t)ceil(setting->latency_ns * cycles_per_us / 1000 - 1e-9),
		.word_time = (int64_t)ceil(ldexp(
			traffic->word_bytes * cycles_per_us / setting->bandwidth_mbps, FRACTION)),
		.stall_every = MAX(llround(setting->stall_every_us * cycles_per_us), 1) << FRACTION,
		.stall_for = llround(setting->stall_for_us * cycles_per_us) << FRACTION,
		.word_shift = (uint32_t)__builtin_ctz(traffic->word_bytes),
	};

	if (setting->stall_every_us == 0 || memory.stall_for == 0)
		memory.next_stall = INT64_MAX;
	return memory;
}

/* When `work` that starts at `start` ends, given that it runs into a stall. */
static int64_t work_around_stalls(const struct memory *memory, int64_t start, int64_t work)
{
	const int64_t open = memory->stall_every - memory->stall_for;

	if (open <= 0)
		return FINE_NEVER;

	/* Count in the time that the memory is ours, then turn that back into real time. */
	const int64_t ours = start / memory->stall_every * open +
			     MAX(start % memory->stall_every - memory->stall_for, 0) + work;
	const int64_t periods = (ours - 1) / open;

	if (periods >= FINE_NEVER / memory->stall_every)
		return FINE_NEVER;
	return periods * memory->stall_every + memory->stall_for + (ours - periods * open);
}

/* Issues a burst, and returns the cycle at which it is done. */
static inline int64_t transfer(struct memory *memory, struct port *port, int64_t issue,
			       int64_t bytes)
{
	const int64_t words = bytes >> memory->word_shift, work = words * memory->word_time;
	const int64_t arrival = issue + memory->latency;
	const int64_t start = MAX(memory->free, arrival << FRACTION);

	memory->free = MIN(start + work, FINE_NEVER);
	if (__builtin_expect(memory->free > memory->next_stall, 0)) {
		memory->free = work_around_stalls(memory, start, work);
		memory->next_stall = (int64_t)align_up(memory->free, memory->stall_every);
	}

	const int64_t served = (memory->free + (1 << FRACTION) - 1) >> FRACTION;
	const int64_t carried = MAX(port->bus_free, arrival) + words;
	const int64_t done = MIN(MAX(served, carried), CYCLE_NEVER);

	port->bus_free = done;
	port->slot_free[port->oldest] = done;
	port->oldest = port->oldest + 1 == port->n_slots ? 0 : port->oldest + 1;
	port->next_issue = MAX(issue + 1, port->slot_free[port->oldest]);
	return done;
}

/* A FIFO's next burst. */
struct head {
	struct fifo *fifo;
	int64_t ready, deadline;
	size_t i;
};

static inline void head_load(struct head *head, size_t i)
{
	head->i = i;
	head->ready = head->fifo->count ? head->fifo->ready[i] : INT64_MAX;
	head->deadline = head->fifo->deadline[i];
}

/* Issues it and moves on. Returns false if that shows the run to have failed. */
static inline bool head_issue(struct head *head, struct memory *memory, struct port *port,
			      int64_t issue)
{
	struct fifo *fifo = head->fifo;
	const size_t i = head->i;

	fifo->done[i] = transfer(memory, port, issue, fifo->position[i + 1] - fifo->position[i]);
	if (__builtin_expect(i + 1 < fifo->count, 1)) {
		head_load(head, i + 1);
		return true;
	}
	fifo_next_batch(fifo);
	head_load(head, 0);
	return fifo->lines || fifo->first_late < 0;
}

bool bus_run(const struct traffic *traffic, const struct hw_memory *setting,
	     struct fifo fifos[N_STREAMS], struct timing_line *lines)
{
	const struct hw_config *config = &traffic->state->config;
	const double prefetch = beam_time(traffic, 0, -(double)config->prefetch_lines);
	struct memory memory = memory_of(traffic, setting);
	struct port read = { .next_issue = (int64_t)ceil(fmax(prefetch, 0) - 1e-6),
			     .n_slots = config->outstanding };
	struct port write = { .n_slots = config->outstanding };
	struct head readers[MAX_ENGINES], writer = { .fifo = &fifos[WRITE_STREAM] };
	size_t n_readers = 0;
	bool going = true;

	for (uint32_t i = 0; i < N_STREAMS; i++) {
		fifo_start(&fifos[i], traffic, i, lines);
		if (i == WRITE_STREAM || fifos[i].count == 0)
			continue;
		readers[n_readers].fifo = &fifos[i];
		head_load(&readers[n_readers++], 0);
	}
	head_load(&writer, 0);

	while (going) {
		struct head *best = NULL;
		int64_t issue = INT64_MAX, deadline = INT64_MIN;

		for (size_t i = 0; i < n_readers; i++) {
			const int64_t when = MAX(readers[i].ready, read.next_issue);

			if (when < issue || (when == issue && readers[i].deadline < deadline)) {
				best = &readers[i];
				issue = when;
				deadline = best->deadline;
			}
		}

		const int64_t write_issue = MAX(writer.ready, write.next_issue);

		if (write_issue < issue)
			going = head_issue(&writer, &memory, &write, write_issue);
		else if (best)
			going = head_issue(best, &memory, &read, issue);
		else
			break;
	}

	for (size_t i = 0; i < N_STREAMS; i++)
		going &= fifos[i].first_late < 0;
	return going;
}
