/* Turns hardware state into pixels: the frame on screen, and what is written back. */
#ifndef SIM_PIXELS_RENDER_H
#define SIM_PIXELS_RENDER_H

#include "sim/pixels/compose.h"
#include "util/image.h"
#include "util/parallel.h"

/* What one thread needs to make lines. */
struct render_worker {
	struct composer composer;
	struct layer_reader selected; /* the layer that is written back */
	struct scaler scaler;	      /* for a scaled composition */
	struct line lines[2];
	struct scratch scratch;
};

struct renderer {
	struct kernels kernels;
	struct color_tables tables;
	struct render_worker *workers[MAX_THREADS]; /* made when first needed */
	struct scratch staging;
};

void renderer_init(struct renderer *renderer, enum cpu_level level);
void renderer_finish(struct renderer *renderer);

struct render_target {
	struct image *rgb8;
	struct image *rgb16; /* or NULL */
	uint32_t *crc;	     /* of rgb8, or NULL */
	/* If not NULL, other work for one of the threads to do first. */
	void (*side_job)(void *context);
	void *side_context;
};

/* These return 0 or -ENOMEM, and give the same bits for any number of threads. */
int render_frame(struct renderer *renderer, const struct hw_state *state, uint32_t n_threads,
		 const struct render_target *target);
/* The output changes only once all of it is known, so its planes may even overlap each other. */
int render_writeback(struct renderer *renderer, const struct hw_state *state, uint32_t n_threads);

/* How rows are shared out: in bands of an even height, as many for each thread. */
struct bands {
	uint32_t n_workers, count, rows;
};

struct bands bands_for(uint32_t n_threads, uint32_t height);

/* Readies workers to compose `state`, each with two lines of `width`. Returns 0 or -ENOMEM. */
int renderer_start(struct renderer *renderer, const struct hw_state *state, uint32_t n_workers,
		   uint32_t width, bool alpha);

#endif
