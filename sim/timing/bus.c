/*
 * The bus model decides when each burst of a frame completes. It steps from burst to burst, not
 * from cycle to cycle. All its times are whole cycles of aclk, the AXI clock, so the result equals
 * that of simulating every cycle. A burst's life is:
 *
 *   issue            issue + latency                       done
 *     |-------------------|--- waits its turn ---|- moves -|
 *     '------------------- holds an outstanding slot ------'
 *
 * There is a read port, which the layers' FIFOs share, and a write port for write-back. A port
 * issues at most one burst a cycle, when it has a free outstanding slot and a FIFO is ready for a
 * burst. If several FIFOs are ready, the one that would run empty soonest goes first. The memory
 * serves both ports in the order of issue, at its bandwidth and only between stalls. Each port then
 * carries one bus word a cycle.
 */
#include "sim/timing/bus.h"

#include <math.h>

/*
 * The memory model counts time in fixed point with this many fraction bits, because a bus word
 * seldom takes a whole number of cycles.
 */
enum {
	FRACTION_BITS = 16
};
#define FIXED_NEVER (CYCLE_NEVER << FRACTION_BITS)

struct memory_model {
	/* Memory latency in whole bus clock cycles. The struct's other times are in fixed point. */
	int64_t latency;
	int64_t word_time; /* The time that the memory takes to serve one bus word. */
	/* The period and length of the memory's stalls. Each period starts with its stall. */
	int64_t stall_every, stall_for;
	int64_t free, next_stall;
	/*
	 * A memory access that ends by this time needs no stall handling. It is the start of the
	 * memory's next stall, capped at FIXED_NEVER.
	 */
	int64_t fast_path_until;
	uint32_t word_shift;
};

struct port {
	int64_t next_issue, bus_free;
	int64_t *slot_free;
	/*
	 * The port has a slot for each AXI burst that may be outstanding. This is the index of the
	 * slot that becomes free soonest.
	 */
	size_t next_slot;
};

static struct memory_model memory_of(const struct traffic *traffic,
				     const struct hw_memory *settings)
{
	const double cycles_per_us = traffic->state->config.aclk_khz / 1000.0;
	struct memory_model memory = {
		.latency = (int64_t)ceil(settings->latency_ns * cycles_per_us / 1000 - 1e-9),
		.word_time = (int64_t)ceil(
			ldexp(traffic->word_bytes * cycles_per_us / settings->bandwidth_mbps,
			      FRACTION_BITS)),
		.stall_every = MAX(llround(settings->stall_every_us * cycles_per_us), 1)
			       << FRACTION_BITS,
		.stall_for = llround(settings->stall_for_us * cycles_per_us) << FRACTION_BITS,
		.word_shift = (uint32_t)__builtin_ctz(traffic->word_bytes),
	};

	if (settings->stall_every_us == 0 || memory.stall_for == 0)
		memory.next_stall = INT64_MAX;
	return memory;
}

/*
 * Returns the time at which the memory finishes `work` that begins at `start`, given that periodic
 * stalls interrupt it.
 */
static int64_t end_time_with_stalls(int64_t every, int64_t stall, int64_t start, int64_t work)
{
	const int64_t open = every - stall;

	if (open <= 0)
		return FIXED_NEVER;

	/*
	 * Count only the time between the memory's stalls, add the time that the access takes, and
	 * convert back to elapsed time.
	 */
	const int64_t unstalled = start / every * open + MAX(start % every - stall, 0) + work;
	const int64_t periods = (unstalled - 1) / open;

	if (periods >= FIXED_NEVER / every)
		return FIXED_NEVER;
	return periods * every + stall + (unstalled - periods * open);
}

/*
 * The whole state of one bus simulation. Every function that takes it is inlined, so that the
 * fields can stay in registers.
 */
struct bus {
	struct memory_model memory;
	struct port read, write;
	int64_t write_issue; /* The cycle at which the next write burst will be issued. */
	/*
	 * False if the memory can never delay a bus burst, which implies that the frame has no
	 * write-back traffic.
	 */
	bool memory_matters;
	size_t last_slot;
	struct fifo *fifos;
	/* For each FIFO, the index of its next burst and the cycle at which that burst is ready. */
	size_t head[N_STREAMS];
	int64_t ready[N_STREAMS];
};

/* Queues a burst at the memory, and returns the cycle at which the memory has served it. */
SPECIALISED int64_t memory_serve(struct memory_model *memory, int64_t arrival, int64_t words)
{
	const int64_t start = MAX(memory->free, arrival << FRACTION_BITS),
		      work = words * memory->word_time;

	memory->free = start + work;
	if (__builtin_expect(memory->free > memory->fast_path_until, 0)) {
		memory->free = MIN(memory->free, FIXED_NEVER);
		if (memory->free > memory->next_stall) {
			memory->free = end_time_with_stalls(memory->stall_every, memory->stall_for,
							    start, work);
			memory->next_stall = (int64_t)align_up(memory->free, memory->stall_every);
		}
		memory->fast_path_until = MIN(memory->next_stall, FIXED_NEVER);
	}
	return (memory->free + (1 << FRACTION_BITS) - 1) >> FRACTION_BITS;
}

/*
 * Issues a burst on an AXI port, and returns the cycle at which the last of its data has been
 * transferred.
 */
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
	port->slot_free[port->next_slot] = done;
	port->next_slot = port->next_slot == 0 ? bus->last_slot : port->next_slot - 1;
	port->next_issue = MAX(issue + 1, port->slot_free[port->next_slot]);
	return done;
}

SPECIALISED void start_batch(struct bus *bus, size_t stream)
{
	bus->head[stream] = 0;
	bus->ready[stream] = bus->fifos[stream].count ? bus->fifos[stream].ready[0] : INT64_MAX;
}

/*
 * Issues a FIFO's next bus burst. Returns false to stop the simulation early, when a burst missed
 * its deadline and no per-line figures are being recorded.
 */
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

/* Returns whether the arbiter serves read FIFO `b` before read FIFO `a`. A tie goes to `a`. */
SPECIALISED bool goes_before(const struct bus *bus, size_t b, size_t a)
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

/*
 * Issues the write bursts that precede the read at cycle `read_issue`. Returns false if the
 * simulation is over, because it stopped early or no read is left.
 */
SPECIALISED bool serve_writes(struct bus *bus, int64_t read_issue)
{
	while (bus->write_issue < read_issue) {
		if (!issue_from(bus, WRITE_STREAM, &bus->write, bus->write_issue))
			return false;
		bus->write_issue = MAX(bus->ready[WRITE_STREAM], bus->write.next_issue);
	}
	return read_issue != INT64_MAX;
}

/*
 * Issues a read FIFO's next burst, after any writes that come sooner. Returns false when the
 * simulation is over.
 */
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
	return goes_before(bus, b, a) ? serve(bus, b) : serve(bus, a);
}

/*
 * The arbiter picks among the four read FIFOs with a tournament of branches. The FIFOs tend to keep
 * their order, so the CPU predicts those branches well.
 */
_Static_assert(MAX_ENGINES == 4, "the tournament is for four read FIFOs");
SPECIALISED bool serve_next(struct bus *bus)
{
	if (goes_before(bus, 1, 0))
		return goes_before(bus, 3, 2) ? serve_first_of(bus, 1, 3)
					      : serve_first_of(bus, 1, 2);
	return goes_before(bus, 3, 2) ? serve_first_of(bus, 0, 3) : serve_first_of(bus, 0, 2);
}

SPECIALISED void simulate(const struct traffic *traffic, struct memory_model memory,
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

bool bus_run(const struct traffic *traffic, const struct hw_memory *settings,
	     struct fifo fifos[N_STREAMS], struct timing_line *lines)
{
	const struct memory_model memory = memory_of(traffic, settings);
	bool in_time = true;

	for (uint32_t i = 0; i < N_STREAMS; i++)
		fifo_start(&fifos[i], traffic, i, lines);

	/*
	 * Skip the memory model if the memory cannot delay anything: it never stalls, only the read
	 * port is in use, and it is at least as fast as that port.
	 */
	if (fifos[WRITE_STREAM].count == 0 && memory.next_stall == INT64_MAX &&
	    memory.word_time <= 1 << FRACTION_BITS)
		simulate(traffic, memory, fifos, false);
	else
		simulate(traffic, memory, fifos, true);

	for (size_t i = 0; i < N_STREAMS; i++)
		in_time &= fifos[i].first_late < 0;
	return in_time;
}
