/* Short phrases about posts and pixels, for the command line, the test runner and the viewer. */
#ifndef REPLAY_REPORT_DESCRIBE_H
#define REPLAY_REPORT_DESCRIBE_H

#include "driver/outcome.h"
#include "sim/pixels/probe.h"

/* A short string that is returned by value, so that a describe_*() call can be a printf argument.
 */
struct phrase {
	char text[NAME_TEXT_SIZE];
};

/* Describes a display mode, as in "1920x1080 at 60 Hz". */
struct phrase describe_mode(const struct drm_mode_modeinfo *mode);
/* Describes a rectangle as an X11 geometry, as in "640x480+0+0". */
struct phrase describe_rect(struct rect rect);
/*
 * Describes where a layer is on screen, as in "64x64-8+0 (clipped)", or says "memory only" for a
 * layer that is only written back.
 */
struct phrase describe_placement(const struct hw_layer *layer);
/* Describes a number of bytes in decimal units, as in "8.29 MB". */
struct phrase describe_bytes(uint64_t bytes);
struct phrase describe_transform(const struct driver *driver, uint32_t transform);
/* Describes a layer's blend mode and alpha in the driver's own terms, as in "LAYER 128". */
struct phrase describe_blend(const struct driver *driver, const struct hw_layer *layer);
/* Describes a layer's compression, as in "AFBC YTR" or "linear". */
struct phrase describe_afbc(const struct hw_layer *layer);
struct phrase describe_writeback(enum malidp_writeback_kind kind);
/* Gives a diagnostic's location as a JSON path in the scene file that the post came from. */
struct phrase describe_where(const struct outcome *outcome, const struct diagnostic *diagnostic);

/* Appends `post 3 "name": ` to `text`, as the start of a message about that post of the scene. */
void append_post_prefix(char *text, size_t size, const struct outcome *outcome);

/*
 * The text of one row of a pixel's history: what one layer or stage did to the pixel. Colours have
 * 8 bits per channel.
 */
struct step_phrases {
	struct phrase who, source, address, stored, rgba, alpha, result;
};

struct step_phrases describe_step(const struct hw_state *state, const struct probe_step *step);
/* Converts a probed pixel's colour from the pipeline's precision to 0xRRGGBB. */
uint32_t probe_color(const int16_t rgb[3]);

#endif
