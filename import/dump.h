/* A layer stack as a device's dump describes it. */
#ifndef IMPORT_DUMP_H
#define IMPORT_DUMP_H

#include <drm_mode.h>
#include <malidp-sim/plan.h>

#include "import/scan.h"
#include "io/error.h"
#include "io/notes.h"
#include "kms/property.h"
#include "sim/product.h"
#include "sim/surface.h"
#include "sim/yuv.h"
#include "util/rect.h"

/* What only a DRM plane has, in DRM's values. */
struct plane_properties {
	uint32_t id, rotation;
	int32_t index, alpha, blend; /* -1 if the dump does not say */
	enum kms_encoding encoding;
	bool full_range;
};

struct dump_layer {
	char *name;
	uint32_t line;		     /* in the dump, from 1 */
	const struct format *format; /* NULL if it is not one that we know */
	char format_text[48];
	uint64_t modifier;
	uint32_t buffer_w, buffer_h; /* 0 if the dump does not say */
	uint32_t pitch[FORMAT_MAX_PLANES], offset[FORMAT_MAX_PLANES]; /* DRM's */
	double crop_x, crop_y, crop_w, crop_h;
	struct rect frame;
	uint32_t transform, alpha_mode;
	uint8_t layer_alpha;
	enum yuv_encoding yuv;
	bool solid; /* a colour, with no buffer */
	int64_t z;
	struct plane_properties plane;
};

/* Whatever the dump does not say is 0. */
struct dump_mode {
	uint32_t w, h;
	double hz;
	bool interlaced;
	struct drm_mode_modeinfo timing;
};

struct where {
	char text[24];
};

enum line_state {
	LINE_UNKNOWN,
	LINE_USED,
	LINE_BLANK, /* or a ruler */
};

struct dump_line {
	char *text;	 /* without any log prefix */
	uint32_t number; /* from 1 */
	enum line_state state;
	bool logged; /* it had a log's prefix */
};

static inline const char *line_trimmed(const struct dump_line *line)
{
	return line->text + strspn(line->text, " \t");
}

struct dump {
	const char *kind; /* "SurfaceFlinger HWC1 table" */
	bool is_drm;
	char *text;
	struct dump_line *lines;
	size_t n_lines;
	struct dump_line *foreign; /* lines of other log tags, kept out of the parsers' way */
	size_t n_foreign;
	struct dump_layer layers[MALIDP_PLAN_MAX_LAYERS]; /* bottom first */
	size_t n_layers;
	bool too_many_layers;
	bool names_mali_dp;	       /* anywhere in its text */
	bool keeps_plane_numbers;      /* its planes are a Mali-DP's, as far as it shows */
	const struct product *product; /* if it names one */
	struct dump_mode mode;
	struct rect target; /* the GPU's buffer on screen, if the dump has it */
	char **guesses;
	size_t n_guesses, max_guesses;
	struct notes notes; /* on what the scene lacks, or the user should change */
};

/* Frees a dump with its text, layers, guesses and notes. Accepts NULL. */
void dump_destroy(struct dump *dump);

/* Keeps something that the dump did not say. The same words are kept once. */
void dump_guess(struct dump *dump, const char *format, ...) PRINTF_LIKE(2, 3);
/* From a name such as "mali-dp650", which other words may follow. */
void dump_set_product(struct dump *dump, const char *text);
/* From the clock in kHz and the eight numbers of a modeline. */
struct dump_mode dump_mode_of_timing(double clock, const double timing[8], double flags);
/* Takes the name over, and takes NULL for none. */
void dump_add_layer(struct dump *dump, const struct dump_layer *layer, char *name);

/* "line 12", for a note. */
struct where at_line(uint32_t line);

#endif
