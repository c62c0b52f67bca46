/*
 * The stack of layers that a device's dump describes, and the helpers with which the readers fill
 * it in.
 */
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

/* The properties that a dump's layer has only if it is a DRM plane. They use DRM's values. */
struct plane_properties {
	uint32_t id, rotation;
	/* The plane's index, alpha and blend mode. Each is -1 if the dump does not say. */
	int32_t index, alpha, blend;
	enum kms_encoding encoding;
	bool full_range;
};

struct dump_layer {
	char *name;
	uint32_t line;		     /* The layer's line in the dump, counted from 1. */
	const struct format *format; /* The pixel format, or NULL if the format is unknown. */
	char format_text[48];
	uint64_t modifier;
	/* The buffer's size in pixels, or 0 if the dump does not say. */
	uint32_t buffer_w, buffer_h;
	/* The pitch and offset of each plane of the buffer, as DRM counts them. */
	uint32_t pitch[FORMAT_MAX_PLANES], offset[FORMAT_MAX_PLANES];
	double crop_x, crop_y, crop_w, crop_h;
	struct rect frame;
	uint32_t transform, alpha_mode;
	uint8_t layer_alpha;
	enum yuv_encoding yuv;
	bool solid; /* Whether the layer is a solid colour with no buffer. */
	int64_t z;
	struct plane_properties plane;
};

/* A display mode as far as the dump gives it. A field that the dump does not give is 0. */
struct dump_mode {
	uint32_t w, h;
	double hz;
	bool interlaced;
	struct drm_mode_modeinfo timing;
};

struct line_label {
	char text[24];
};

enum line_state {
	LINE_UNKNOWN,
	LINE_USED,
	LINE_BLANK, /* An empty line, or a table's separator such as "----+----". */
};

struct dump_line {
	char *text;	 /* The line's text without any log prefix. */
	uint32_t number; /* The line's number in the dump, counted from 1. */
	enum line_state state;
	bool logged; /* Whether the line began with a logcat or kernel log prefix. */
};

static inline const char *line_trimmed(const struct dump_line *line)
{
	return line->text + strspn(line->text, " \t");
}

struct dump {
	const char *kind; /* The kind of dump, such as "SurfaceFlinger HWC1 table". */
	bool is_drm;
	char *text;
	struct dump_line *lines;
	size_t n_lines;
	/* Lines with unrelated logcat tags, which are set aside while the dump is parsed. */
	struct dump_line *foreign;
	size_t n_foreign;
	/* The layers in stacking order, bottom first. */
	struct dump_layer layers[MALIDP_PLAN_MAX_LAYERS];
	size_t n_layers;
	bool too_many_layers;
	/* Whether the dump's text mentions the Mali-DP driver anywhere. */
	bool names_mali_dp;
	/* Whether the dump could be from a Mali-DP, so that its planes keep their numbers. */
	bool keeps_plane_numbers;
	const struct product *product; /* The Mali-DP model that the dump names, or NULL. */
	struct dump_mode mode;
	/* The framebuffer target's rectangle on screen, or empty if the dump has none. */
	struct rect target;
	char **guesses;
	size_t n_guesses, max_guesses;
	/* Notes on what the imported scene lacks, or what the user should change. */
	struct notes notes;
};

/* Frees a dump with its text, layers, guesses and notes. Accepts NULL. */
void dump_destroy(struct dump *dump);

/*
 * Records a guess that the importer made about something that the dump does not say. A repeated
 * guess is recorded once.
 */
void dump_guess(struct dump *dump, const char *format, ...) PRINTF_LIKE(2, 3);
/*
 * Sets the dump's Mali-DP model from text that starts with a name such as "mali-dp650". Ignores an
 * unknown name.
 */
void dump_set_product(struct dump *dump, const char *text);
/*
 * Builds a mode from the pixel clock in kHz, the eight numbers of a modeline, and DRM's mode flags.
 */
struct dump_mode dump_mode_of_timing(double clock, const double timing[8], double flags);
/*
 * Appends a copy of a layer to the dump. Takes ownership of `name`; a NULL or blank name becomes
 * "layer N".
 */
void dump_add_layer(struct dump *dump, const struct dump_layer *layer, char *name);

/* Returns text such as "line 12", for the location of a note. */
struct line_label at_line(uint32_t line);

#endif
