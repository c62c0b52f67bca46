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
	int64_t smooth_until; /* the next stall, or never */
	uint32_t word_shift;
};

struct port {
	int64_t next_issue, bus_free;
	int64_t *slot_free;
	size_t turn; /* the slot that is free soonest */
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
static int64_t work_around_stalls(int64_t every, int64_t stall, int64_t start, int64_t work)
{
	const int64_t open = every - stall;

	if (open <= 0)
		return FINE_NEVER;

	/* Count in the time that the memory is ours, then turn that back into real time. */
	const int64_t ours = start / every * open + MAX(start % every - stall, 0) + work;
	const int64_t periods = (ours - 1) / open;

	if (periods >= FINE_NEVER / every)
		return FINE_NEVER;
	return periods * every + stall + (ours - periods * open);
}

/* The whole state of a run. Every function on it is inlined, so that it can stay in registers. */
struct bus {
	struct memory memory;
	struct port read, write;
	int64_t write_issue; /* of the next write */
	bool memory_matters; /* if not, there are no writes either */
	size_t last_slot;
	struct fifo *fifos;
	/* Each FIFO's next burst, and when that is ready. */
	size_t head[N_STREAMS];
	int64_t ready[N_STREAMS];
};

/* Returns the cycle at which the memory has served a burst. */
SPECIALISED int64_t memory_serve(struct memory *memory, int64_t arrival, int64_t words)
{
	const int64_t start = MAX(memory->free, arrival << FRACTION),
		      work = words * memory->word_time;

	memory->free = start + work;
	if (__builtin_expect(memory->free > memory->smooth_until, 0)) {
		memory->free = MIN(memory->free, FINE_NEVER);
		if (memory->free > memory->next_stall) {
			memory->free = work_around_stalls(memory->stall_every, memory->stall_for,
							  start, work);
			memory->next_stall = (int64_t)align_up(memory->free, memory->stall_every);
		}
		memory->smooth_until = MIN(memory->next_stall, FINE_NEVER);
	}
	return (memory->free + (1 << FRACTION) - 1) >> FRACTION;
}

/* Issues a burst, and returns the cycle at which it is done. */
SPECIALISED int64_t transfer(struct bus *bus, struct port *port, int64_t issue, int64_t bytes)
{
	const int64_t words = bytes >> bus->memory.word_shift,
		      arrival = issue + bus->memory.latency;
	int64_t done = MAX(port->bus_free, arrival) + words;

	if (bus->memory_matters) {
		const int64_t served = memory_serve(&bus->memory, arrival, words);

		done = MAX(done, served);
	}
	port->bus_free = done;
	done = MIN(done, CYCLE_NEVER);
	port->slot_free[port->turn] = done;
	port->turn = port->turn == 0 ? bus->last_slot : port->turn - 1;
	port->next_issue = MAX(issue + 1, port->slot_free[port->turn]);
	return done;
}

SPECIALISED void start_batch(struct bus *bus, size_t stream)
{
	bus->head[stream] = 0;
	bus->ready[stream] = bus->fifos[stream].count ? bus->fifos[stream].ready[0] : INT64_MAX;
}

/* Issues a FIFO's next burst. Returns false if that shows the run to have failed. */
SPECIALISED bool issue_from(struct bus *bus, size_t stream, struct port *port, int64_t issue)
{
	struct fifo *fifo = &bus->fifos[stream];
	const size_t i = bus->head[stream]++;

	fifo->done[i] = transfer(bus, port, issue, fifo->position[i + 1] - fifo->position[i]);
	if (__builtin_expect(i + 1 < fifo->count, 1)) {
		bus->ready[stream] = fifo->ready[i + 1];
		return true;
	}
	fifo_next_batch(fifo);
	start_batch(bus, stream);
	return fifo->lines || fifo->first_late < 0;
}

/* Whether reader `b` goes before `a`, which wins a tie. */
SPECIALISED bool overtakes(const struct bus *bus, size_t b, size_t a)
{
	const int64_t now = bus->read.next_issue;

	if (bus->ready[b] < bus->ready[a]) {
		if (__builtin_expect(bus->ready[a] > now, 1))
			return true;
	} else if (__builtin_expect(bus->ready[b] > MAX(bus->ready[a], now), 1)) {
		return false;
	}
	return bus->fifos[b].deadline[bus->head[b]] < bus->fifos[a].deadline[bus->head[a]];
}

/* Issues the writes that come before a read. Returns false if there is no such read to go on to. */
SPECIALISED bool serve_writes(struct bus *bus, int64_t read_issue)
{
	while (bus->write_issue < read_issue) {
		if (!issue_from(bus, WRITE_STREAM, &bus->write, bus->write_issue))
			return false;
		bus->write_issue = MAX(bus->ready[WRITE_STREAM], bus->write.next_issue);
	}
	return read_issue != INT64_MAX;
}

/* Issues that reader's burst, after any writes that come sooner. Returns false at the end. */
SPECIALISED bool serve(struct bus *bus, size_t reader)
{
	const int64_t issue = MAX(bus->ready[reader], bus->read.next_issue);

	if (!bus->memory_matters && issue == INT64_MAX)
		return false;
	if (bus->memory_matters && __builtin_expect(issue >= bus->write_issue, 0) &&
	    !serve_writes(bus, issue))
		return false;
	return issue_from(bus, reader, &bus->read, issue);
}

SPECIALISED bool serve_first_of(struct bus *bus, size_t a, size_t b)
{
	return overtakes(bus, b, a) ? serve(bus, b) : serve(bus, a);
}

/* A knock-out of branches: readers tend to keep their order, so the CPU foresees the winner. */
_Static_assert(MAX_ENGINES == 4, "the knock-out is for four readers");
SPECIALISED bool serve_next(struct bus *bus)
{
	if (overtakes(bus, 1, 0))
		return overtakes(bus, 3, 2) ? serve_first_of(bus, 1, 3) : serve_first_of(bus, 1, 2);
	return overtakes(bus, 3, 2) ? serve_first_of(bus, 0, 3) : serve_first_of(bus, 0, 2);
}

SPECIALISED void run_as(const struct traffic *traffic, struct memory memory,
			struct fifo fifos[N_STREAMS], bool memory_matters)
{
	const struct hw_config *config = &traffic->state->config;
	const double prefetch = beam_time(traffic, 0, -(double)config->prefetch_lines);
	int64_t slots[2][TIMING_MAX_OUTSTANDING] = { 0 };
	struct bus bus = {
		.memory = memory,
		.memory_matters = memory_matters,
		.read = { .next_issue = (int64_t)ceil(fmax(prefetch, 0) - 1e-6),
			  .slot_free = slots[0] },
		.write = { .slot_free = slots[1] },
		.last_slot = config->outstanding - 1,
		.fifos = fifos,
	};

	start_batch(&bus, 0);
	start_batch(&bus, 1);
	start_batch(&bus, 2);
	start_batch(&bus, 3);
	start_batch(&bus, WRITE_STREAM);
	bus.write_issue = bus.ready[WRITE_STREAM];
	while (serve_next(&bus))
		continue;
}

bool bus_run(const struct traffic *traffic, const struct hw_memory *setting,
	     struct fifo fifos[N_STREAMS], struct timing_line *lines)
{
	const struct memory memory = memory_of(traffic, setting);
	bool in_time = true;

	for (uint32_t i = 0; i < N_STREAMS; i++)
		fifo_start(&fifos[i], traffic, i, lines);

	/* A memory that never stalls, and keeps up with the only port in use, delays nothing. */
	if (fifos[WRITE_STREAM].count == 0 && memory.next_stall == INT64_MAX &&
	    memory.word_time <= 1 << FRACTION)
		run_as(traffic, memory, fifos, false);
	else
		run_as(traffic, memory, fifos, true);

	for (size_t i = 0; i < N_STREAMS; i++)
		in_time &= fifos[i].first_late < 0;
	return in_time;
}
