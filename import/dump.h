/* A layer stack as a device's dump describes it. */
#ifndef IMPORT_DUMP_H
#define IMPORT_DUMP_H

#include <drm_mode.h>
#include <malidp-sim/plan.h>

#include "io/error.h"
#include "sim/surface.h"
#include "sim/yuv.h"
#include "util/rect.h"

struct dump_layer {
	char *name;
	uint32_t line;		     /* in the dump, from 1 */
	const struct format *format; /* NULL if it is not one that we know */
	char format_text[48];
	uint64_t modifier;
	uint32_t buffer_w, buffer_h; /* 0 if the dump does not say */
	uint32_t pitch[FORMAT_MAX_PLANES];
	double crop_x, crop_y, crop_w, crop_h;
	struct rect frame;
	uint32_t transform, alpha_mode;
	uint8_t layer_alpha;
	enum yuv_encoding yuv;
	bool solid; /* a colour, with no buffer */
	int64_t z;
};

enum line_state {
	LINE_UNKNOWN,
	LINE_USED,
	LINE_BLANK, /* or a ruler */
};

struct dump_line {
	const char *text; /* without any log prefix */
	uint32_t number;  /* from 1 */
	enum line_state state;
};

static inline const char *line_trimmed(const struct dump_line *line)
{
	return line->text + strspn(line->text, " \t");
}

struct dump {
	const char *kind; /* "SurfaceFlinger HWC1 table" */
	struct dump_line *lines;
	size_t n_lines;
	struct dump_line *foreign; /* lines of other log tags, kept out of the parsers' way */
	size_t n_foreign;
	struct dump_layer layers[MALIDP_PLAN_MAX_LAYERS]; /* bottom first */
	size_t n_layers;
	bool too_many_layers;
	bool has_mode, mode_is_exact; /* not exact: only its size and rate are given */
	struct drm_mode_modeinfo mode;
	struct rect target; /* the GPU's buffer on screen, if the dump has it */
	char **guesses;
	size_t n_guesses, max_guesses;
};

/* Reads what text_decode() gave, which it changes and goes on using. NULL if it has no layers. */
struct dump *dump_parse(char *text, const char *name, struct error *error);
void dump_destroy(struct dump *dump);

/* For the parsers. */
bool dump_split_lines(struct dump *dump, char *text);
void dump_restore_foreign_lines(struct dump *dump);
void dump_read_surfaceflinger(struct dump *dump);
void dump_read_drm_state(struct dump *dump);
/* For a dump whose layers have been read. */
void dump_read_android_mode(struct dump *dump);

/* Notes something that the dump did not say. The same words are noted once. */
void dump_guess(struct dump *dump, const char *format, ...) PRINTF_LIKE(2, 3);
/* Takes the name over, and takes NULL for none. */
void dump_add_layer(struct dump *dump, const struct dump_layer *layer, char *name);

/* Reads up to `most` numbers that only spaces, commas and brackets separate. Returns how many. */
size_t read_numbers(const char **text, double *numbers, size_t most);
/* Reads "WxH". */
bool read_size(const char *text, uint32_t *w, uint32_t *h);
/* Far beyond any screen, but safe to add and multiply. */
int32_t to_coordinate(double value);

#endif
