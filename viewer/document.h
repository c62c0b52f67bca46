/* A scene open in the viewer: its timeline, and one post of it played in full. */
#ifndef VIEWER_DOCUMENT_H
#define VIEWER_DOCUMENT_H

#include "replay/replay.h"
#include "sim/pixels/render.h"

struct moment {
	bool accepted;
	int64_t ns; /* when it flips; a rejected post is given a frame of its own to be seen in */
};

struct document {
	struct scene *scene;
	struct replay *replay;
	struct renderer *renderer; /* for pixel history, and frames with layers hidden */
	struct moment *moments;	   /* one for each post, and one for the end */
	uint32_t post;
	bool played; /* the replay stands just after `post` */
};

/* Loads a scene and plays `post`, or its last if it has fewer. NULL on error. */
struct document *document_open(const char *path, const struct overrides *overrides,
			       uint32_t n_threads, uint32_t post, struct error *error);
void document_destroy(struct document *document);

/* Going back replays from the start, skimming, which restores what write-back has changed. */
bool document_seek(struct document *document, uint32_t post, struct error *error);

static inline const struct outcome *document_outcome(const struct document *document)
{
	return &document->replay->outcome;
}

/* The hardware state of the current post, or NULL if it is rejected. */
const struct hw_state *document_state(const struct document *document);
/* What is on screen, which for a rejected post is an earlier one's frame. No data if nothing is. */
struct image document_frame(const struct document *document);
/* The rectangle on screen that a diagnostic is about; empty if it has none. */
struct rect document_offending_rect(const struct document *document, uint32_t diagnostic);

#endif
