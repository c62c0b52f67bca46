/*
 * The layers that a rejected post or commit requested. A rejected submission has no hardware state,
 * so the viewer lists these in its place. None of the values has passed the driver's checks.
 */
#ifndef REPLAY_REQUESTED_H
#define REPLAY_REQUESTED_H

#include "replay/replay.h"

enum {
	MAX_REQUESTED_LAYERS = 32
};

struct requested_layer {
	/* The id of the requested overlay engine, which the product may not have. */
	uint32_t engine;
	/* The value of `location.buffer` in the diagnostics that are about this layer. */
	uint32_t index;
	const char *name;
	char format[NAME_TEXT_SIZE];
	bool afbc, premultiplied;
	struct rect crop, dst;
	/* The layer's whole buffer, safe to decode. The format is NULL if it cannot be decoded. */
	struct storage whole;
};

struct requested_layers {
	/* The requested layers, from the bottom of the stack to the top. */
	struct requested_layer items[MAX_REQUESTED_LAYERS];
	uint32_t count;
	uint32_t n_left_out; /* The number of requested layers that did not fit in `items`. */
};

/*
 * Lists the layers of an ADF post or KMS commit that has just been checked or played. The list
 * points into that submission's buffers and names, and is valid as long as they are.
 */
void submission_requested_layers(const struct submission *submission,
				 struct requested_layers *layers);
/*
 * Loads the buffers' pixels for the last post that a replay played, and lists the layers that the
 * post requested. The list is valid until the next replay_step().
 */
bool replay_requested_layers(struct replay *replay, struct requested_layers *layers,
			     struct error *error);

#endif
