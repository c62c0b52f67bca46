/* Short phrases about posts and pixels, for the command line, the test runner and the viewer. */
#ifndef REPLAY_REPORT_DESCRIBE_H
#define REPLAY_REPORT_DESCRIBE_H

#include "driver/outcome.h"
#include "sim/pixels/probe.h"

/* Returned by value, so that calls can sit in an argument list. */
struct phrase {
	char text[NAME_TEXT_SIZE];
};

struct phrase describe_mode(const struct drm_mode_modeinfo *mode); /* "1920x1080 at 60 Hz" */
struct phrase describe_rect(struct rect rect);			   /* "640x480+0+0" */
struct phrase describe_placement(const struct hw_layer *layer);	   /* "64x64-8+0 (cut)" */
struct phrase describe_bytes(uint64_t bytes);			   /* "8.29 MB" */
struct phrase describe_transform(const struct driver *driver, uint32_t transform);
struct phrase describe_blend(const struct driver *driver,
			     const struct hw_layer *layer); /* "LAYER 128" */
struct phrase describe_afbc(const struct hw_layer *layer);  /* "AFBC YTR", or "linear" */
struct phrase describe_writeback(enum malidp_writeback_kind kind);
/* A diagnostic's place as a path in the file that the post came from. */
struct phrase describe_where(const struct outcome *outcome, const struct diagnostic *diagnostic);

/* Appends `post 3 "name": ` to `text`, as the start of a message about that post. */
void append_post_prefix(char *text, size_t size, const struct outcome *outcome);

/* The columns of one row of a pixel's history. Colours are 8-bit. */
struct step_phrases {
	struct phrase who, source, address, stored, rgba, alpha, result;
};

struct step_phrases describe_step(const struct hw_state *state, const struct probe_step *step);
/* As 0xRRGGBB. */
uint32_t probe_color(const int16_t rgb[3]);

#endif
