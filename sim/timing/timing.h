/* The cycle-approximate model of one frame: bursts, FIFOs and scan-out. See docs/timing.md. */
#ifndef SIM_TIMING_TIMING_H
#define SIM_TIMING_TIMING_H

#include "sim/state.h"

enum {
	TIMING_MAX_BANDWIDTH_MBPS = 10000000,
	TIMING_MAX_LATENCY_NS = 1000000000,
	TIMING_MAX_OUTSTANDING = 32,
};

/* The first underrun or overrun. Line and pixel are on screen. */
struct timing_fault {
	bool happened;
	bool scaler_too_slow; /* rather than memory */
	uint32_t line, pixel;
	uint32_t engine;    /* for an underrun */
	char why[192];	    /* "these lines need 1555 MB/s, memory gives 1400" */
	const char *remedy; /* besides faster memory: "raise fifo_bytes" */
};

struct timing_engine {
	bool used;
	uint64_t read_bytes;
	uint32_t fifo_bytes;	 /* its capacity, rotation memory included */
	uint32_t min_fifo_bytes; /* its low point while it still had data to fetch */
};

/* From the first to the last pixel of a line that an engine had no data for. */
struct timing_starved {
	uint16_t first, end;
};

/* One active line of the screen. */
struct timing_line {
	uint32_t fifo_bytes[MAX_ENGINES]; /* each FIFO's low point during the line */
	uint32_t write_fifo_bytes;	  /* the write FIFO's high point */
	uint32_t read_bytes, write_bytes; /* moved during the line and its blanking */
	struct timing_starved starved[MAX_ENGINES];
};

/* Times count from the frame's start, which is the start of its vertical blanking. */
struct timing_report {
	uint64_t frame_cycles;	/* of the pixel clock */
	uint64_t bus_cycles;	/* of aclk, with data on the read or write port */
	uint64_t scaler_cycles; /* of mclk */
	uint64_t read_bytes, write_bytes;
	uint64_t layer_bytes[MAX_LAYERS];
	double afbc_ratios[MAX_LAYERS]; /* payload over raw size; 0 for a linear layer */
	uint64_t peak_mbps;		/* the demand of the hungriest line, reads and writes */
	int64_t writeback_end_ns;	/* -1 without write-back, or if it never ends */
	struct timing_fault underrun, overrun;
	struct timing_engine engines[MAX_ENGINES];
	const struct timing_line *lines; /* mode.vdisplay of them, owned by the model */
};

/* Holds working memory, its last run, and the sizes of AFBC content. One thread at a time. */
struct timing;

struct timing *timing_create(void);
void timing_destroy(struct timing *timing);

/* Returns 0 or -ENOMEM. The report's lines last until the next call. */
int timing_run(struct timing *timing, const struct hw_state *state, struct timing_report *report);

/*
 * The limits at which the frame last given to timing_run() has neither underrun nor overrun, all
 * else being equal, or -1 if no value does. That state must still be there.
 */
int64_t timing_min_bandwidth_mbps(struct timing *timing);
int64_t timing_max_latency_ns(struct timing *timing);
/*
 * For a frame that holds: the least ratio, in hundredths, at which it no longer would if its AFBC
 * placeholders that have no ratio were given that one. 0 if there is none, or -ENOMEM.
 */
int timing_failing_afbc_percent(struct timing *timing);
/* The slowest mclk at which the scaler keeps up with that frame. */
uint64_t timing_min_mclk_khz(const struct timing *timing);

#endif
