/*
 * The cycle-approximate timing model of one frame's scanout, which finds FIFO underruns and
 * overruns. traffic.c lists the bytes that the frame moves, fifo.c splits them into bursts with
 * deadlines, and bus.c decides when each burst completes. See docs/timing.md.
 */
#ifndef SIM_TIMING_TIMING_H
#define SIM_TIMING_TIMING_H

#include "sim/state.h"

enum {
	TIMING_MAX_BANDWIDTH_MBPS = 10000000,
	TIMING_MAX_LATENCY_NS = 1000000000,
	TIMING_MAX_OUTSTANDING = 32,
};

/* A frame's first FIFO underrun or overrun. `line` and `pixel` are screen coordinates. */
struct timing_fault {
	bool happened;
	/* True if the underrun or overrun is due to a slow scaler clock, not to the memory. */
	bool scaler_too_slow;
	uint32_t line, pixel;
	/* The overlay engine whose FIFO ran empty. Only valid for an underrun. */
	uint32_t engine;
	/*
	 * The cause of the underrun or overrun in words, such as "these lines need 1555 MB/s,
	 * memory gives 1400".
	 */
	char why[192];
	/*
	 * A suggested fix for the underrun or overrun other than faster memory, such as "raise
	 * fifo_bytes". NULL if the scaler is the cause.
	 */
	const char *fix;
};

struct timing_engine {
	bool used;
	uint64_t read_bytes;
	/* The capacity of the overlay engine's FIFO, including its share of rotation memory. */
	uint32_t fifo_bytes;
	/* The FIFO's lowest fill level while the overlay engine still had data to fetch. */
	uint32_t min_fifo_bytes;
};

/*
 * The pixels of a line for which an overlay engine had no data, from `first` up to but excluding
 * `end`.
 */
struct timing_starved {
	uint16_t first, end;
};

/* The timing model's figures for one active line of the screen. */
struct timing_line {
	/* The lowest fill level of each overlay engine's FIFO during the line. */
	uint32_t fifo_bytes[MAX_ENGINES];
	uint32_t write_fifo_bytes; /* The highest level of the write-back FIFO during the line. */
	/* Bytes moved over the bus during the line and its horizontal blanking. */
	uint32_t read_bytes, write_bytes;
	struct timing_starved starved[MAX_ENGINES];
};

/* The timing of one frame. Times count from the start of the vertical blanking that precedes it. */
struct timing_report {
	uint64_t frame_cycles; /* The frame's length in pixel clock cycles. */
	/* Cycles of aclk, the AXI clock, in which the read or write port carries data. */
	uint64_t bus_cycles;
	/* Cycles of mclk, the main clock, that the scaler needs for the frame. */
	uint64_t scaler_cycles;
	uint64_t read_bytes, write_bytes;
	uint64_t layer_bytes[MAX_LAYERS];
	/* Each layer's AFBC payload size over raw size, or 0 for a linear layer. */
	double afbc_ratios[MAX_LAYERS];
	/* The bandwidth that the most demanding line needs, counting reads and writes. */
	uint64_t peak_mbps;
	/* When write-back finishes, or -1 if there is no write-back or it never finishes. */
	int64_t writeback_end_ns;
	struct timing_fault underrun, overrun;
	struct timing_engine engines[MAX_ENGINES];
	/*
	 * The timing figures of each of the mode.vdisplay screen lines. The timing model owns the
	 * array.
	 */
	const struct timing_line *lines;
};

/*
 * An instance of the timing model. It owns its working memory and caches the last frame's result
 * and the sizes of AFBC content. Only one thread may use it at a time.
 */
struct timing;

/* Returns a new timing model, or NULL if out of memory. Free it with timing_destroy(). */
struct timing *timing_create(void);
void timing_destroy(struct timing *timing);

/*
 * Simulates one frame's timing. The timing model borrows `state` for the query functions below, and
 * `report->lines` stays valid until the next timing_run(). Returns 0 or -ENOMEM.
 */
int timing_run(struct timing *timing, const struct hw_state *state, struct timing_report *report);

/*
 * These two functions find the lowest bandwidth and the highest latency at which the frame last
 * given to timing_run() neither underruns nor overruns, with all other settings unchanged. They
 * return -1 if every value fails. That frame's hw_state must still be valid.
 */
int64_t timing_min_bandwidth_mbps(struct timing *timing);
int64_t timing_max_latency_ns(struct timing *timing);
/*
 * For a frame that does not underrun, finds the lowest AFBC compression ratio, in percent, at which
 * it would. The ratio is tried on the layers that show a placeholder picture and have no configured
 * ratio. Returns 0 if no ratio makes the frame fail, or -ENOMEM.
 */
int timing_failing_afbc_percent(struct timing *timing);
/*
 * Returns the slowest main clock (mclk) at which the scaler keeps up with the frame last given to
 * timing_run().
 */
uint64_t timing_min_mclk_khz(const struct timing *timing);

#endif
