/* The layers that a rejected post asked for. No rule has vouched for anything in them. */
#ifndef REPLAY_REQUESTED_H
#define REPLAY_REQUESTED_H

#include "replay/replay.h"

enum {
	MAX_REQUESTED_LAYERS = 32
};

struct requested_layer {
	uint32_t engine; /* perhaps not one of the product's */
	uint32_t index;	 /* the `buffer` of the diagnostics that are about it */
	const char *name;
	char format[NAME_TEXT_SIZE];
	bool afbc, premultiplied;
	struct rect crop, dst;
	struct storage whole; /* safe to decode; no format if the buffer makes no picture */
};

struct requested_layers {
	struct requested_layer items[MAX_REQUESTED_LAYERS]; /* bottom first */
	uint32_t count, n_left_out;
};

/* Those of the last post that was played. They last as long as its outcome. */
bool replay_requested_layers(struct replay *replay, struct requested_layers *layers,
			     struct error *error);

#endif
