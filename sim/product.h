/* The three display processors: their engines, formats and limits. */
#ifndef SIM_PRODUCT_H
#define SIM_PRODUCT_H

#include "sim/format.h"

enum product_id {
	PRODUCT_DP500,
	PRODUCT_DP550,
	PRODUCT_DP650,
	N_PRODUCTS,
};

enum {
	MAX_ENGINES = 4,
	MAX_SMART_RECTS = 4,
	MAX_LINE_OPTIONS = 3,
};

enum engine_kind {
	ENGINE_VIDEO,
	ENGINE_GRAPHICS,
	ENGINE_SMART,
};

enum engine_feature {
	FEATURE_SCALE = 1 << 0, /* also the only path from one layer to memory */
	FEATURE_TRANSFORM_LINEAR = 1 << 1,
	FEATURE_TRANSFORM_AFBC = 1 << 2,
	FEATURE_AFBC = 1 << 3,
	FEATURE_SRGB = 1 << 4,
};

struct engine {
	const char *name;
	enum engine_kind kind;
	uint32_t features;
	uint32_t n_supported_layers;
};

struct line_option {
	uint32_t max_line_size; /* 0 ends the list */
	uint32_t rotation_memory;
};

struct product {
	enum product_id id;
	const char *name;
	uint32_t n_engines;
	struct engine engines[MAX_ENGINES]; /* by id, bottom first */
	struct line_option line_options[MAX_LINE_OPTIONS];
	uint32_t min_size;
	uint32_t pitch_align, rotated_pitch_align;
	uint32_t n_scalers;
	uint32_t n_rotation_banks; /* of equal size, that make up the rotation memory */
	uint32_t bus_bits;
	uint32_t min_burst, max_burst; /* beats; powers of two */
	uint32_t fifo_bytes_per_pixel; /* of max_line_size */
};

extern const struct product product_table[N_PRODUCTS];

/* Takes "DP550", "dp550" or "Mali-DP550". NULL if unknown. */
const struct product *product_from_name(const char *name);
/* The id of the engine with this name, or -1. */
int32_t product_find_engine(const struct product *product, const char *name);
/* The rotation memory that comes with a line size, or 0 if the product has no such option. */
uint32_t product_rotation_memory(const struct product *product, uint32_t max_line_size);

/* Each of these is false for a NULL format. */
bool product_takes_input(const struct product *product, const struct engine *engine,
			 const struct format *format);
bool product_takes_output(const struct product *product, const struct format *format);
bool product_takes_split_block(const struct product *product, const struct format *format);
bool format_has_afbc(const struct format *format);
bool format_transforms_when_linear(const struct format *format);

/* Bytes of rotation memory that each pixel of a line needs. */
uint32_t product_rotation_factor(const struct product *product, const struct format *format);

#endif
