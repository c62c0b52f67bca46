/* DRM format modifiers: their names, and the tiled layouts that drm_fourcc.h states in full. */
#ifndef SCENE_MODIFIER_H
#define SCENE_MODIFIER_H

#include "io/error.h"
#include "sim/surface.h"

enum layout {
	LAYOUT_LINEAR,
	LAYOUT_AFBC,
	LAYOUT_INTEL_X,
	LAYOUT_INTEL_Y,
	LAYOUT_VIVANTE,
	LAYOUT_VIVANTE_SUPER,
	LAYOUT_SAMSUNG_16,
	LAYOUT_TEGRA,
	LAYOUT_ALLWINNER,
	LAYOUT_VC4_T,
	LAYOUT_SAND,
};

struct known_modifier {
	const char *name;
	uint64_t value;
	enum layout layout;
	const char *about;
};

extern const struct known_modifier known_modifiers[];
extern const size_t n_known_modifiers;

/*
 * Parses a format modifier: a number, or a name with or without its C prefix, such as "AFBC | YTR"
 * or "SAND128(96)".
 */
bool modifier_parse(const char *text, uint64_t *modifier, struct error *error);
/* Writes a modifier's vendor and name, as libdrm prints them, and its number into `text`. */
void modifier_name(uint64_t modifier, char *text, size_t size);
/*
 * Finds the memory layout of a modifier. If the layout is not implemented, fails with the
 * modifier's name and the reason.
 */
bool modifier_layout(uint64_t modifier, enum layout *layout, struct error *error);

#endif
