/* Renders a hardware state into pixels: the frame on screen, and the write-back output. */
#ifndef SIM_PIXELS_RENDER_H
#define SIM_PIXELS_RENDER_H

#include "sim/pixels/compose.h"
#include "util/image.h"
#include "util/parallel.h"

/* The state that one thread needs to render lines. */
struct render_worker {
	struct composer composer;
	/* Reads the layer that is written back, if write-back selects one layer. */
	struct layer_reader selected;
	struct scaler scaler; /* Scales the composition for write-back. */
	struct line lines[2];
	struct scratch scratch;
};

struct renderer {
	struct kernels kernels;
	struct color_tables tables;
	/* The state of each rendering thread, allocated when it is first needed. */
	struct render_worker *workers[MAX_THREADS];
	struct scratch staging;
};

void renderer_init(struct renderer *renderer, enum cpu_level level);
void renderer_finish(struct renderer *renderer);

struct render_target {
	struct image *rgb8;
	struct image *rgb16; /* An optional 16-bit copy of the frame, or NULL. */
	uint32_t *crc;	     /* Receives the CRC-32 of `rgb8`. May be NULL. */
	/*
	 * An optional callback that one of the rendering threads runs before it renders, or NULL.
	 */
	void (*side_job)(void *context);
	void *side_context;
};

/*
 * Renders the frame into the images in `target`, which the caller owns and which are resized to the
 * display mode. The result is the same for any number of threads. Returns 0 or -ENOMEM.
 */
int render_frame(struct renderer *renderer, const struct hw_state *state, uint32_t n_threads,
		 const struct render_target *target);
/*
 * Renders the write-back output, with the same result for any number of threads. The pixels are
 * staged and copied out at the end, so the output's planes may even overlap each other. Returns 0
 * or -ENOMEM.
 */
int render_writeback(struct renderer *renderer, const struct hw_state *state, uint32_t n_threads);

/*
 * How a picture's rows are divided among threads: into bands of an even height, with about the same
 * number of bands for each thread.
 */
struct bands {
	uint32_t n_workers, count, rows;
};

struct bands bands_for(uint32_t n_threads, uint32_t height);

/*
 * Prepares `n_workers` rendering threads' state for composing the hardware state `state`, giving
 * each two line buffers of `width` pixels. Returns 0 or -ENOMEM.
 */
int renderer_start(struct renderer *renderer, const struct hw_state *state, uint32_t n_workers,
		   uint32_t width, bool alpha);

#endif
