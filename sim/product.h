/*
 * The three display processors (Mali-DP500, DP550 and DP650): their engines, formats and limits. An
 * engine is the hardware that fetches one layer, and corresponds to a KMS plane.
 */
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
	/*
	 * The overlay engine can use the scaler. A single layer can be written back to memory only
	 * through the scaler.
	 */
	FEATURE_SCALE = 1 << 0,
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
	/*
	 * The widest line, in pixels, that this build of the hardware supports. A value of 0 ends
	 * the list of build options.
	 */
	uint32_t max_line_size;
	uint32_t rotation_memory;
};

struct product {
	enum product_id id;
	const char *name;
	uint32_t n_engines;
	/* The overlay engines, indexed by id from the bottom of the stack up. */
	struct engine engines[MAX_ENGINES];
	struct line_option line_options[MAX_LINE_OPTIONS];
	uint32_t min_size;
	uint32_t pitch_align, rotated_pitch_align;
	uint32_t n_scalers;
	uint32_t n_rotation_banks; /* The number of equal banks that make up the rotation memory. */
	uint32_t bus_bits;
	/* Limits of the AXI burst length, in beats. Lengths are powers of two. */
	uint32_t min_burst, max_burst;
	/* The default FIFO size is this many bytes for each pixel of max_line_size. */
	uint32_t fifo_bytes_per_pixel;
};

extern const struct product product_table[N_PRODUCTS];

/*
 * Looks up a product by a name such as "DP550", "dp550" or "Mali-DP550". Returns NULL if unknown.
 */
const struct product *product_from_name(const char *name);
/* Returns the id of the product's overlay engine with this name, or -1 if there is none. */
int32_t product_find_engine(const struct product *product, const char *name);
/*
 * Returns the bytes of rotation memory that the product has when built for this line size, or 0 if
 * it cannot be built for that size.
 */
uint32_t product_rotation_memory(const struct product *product, uint32_t max_line_size);

/*
 * The next five functions say what the hardware supports for a pixel format. All return false for a
 * NULL format.
 */
bool product_takes_input(const struct product *product, const struct engine *engine,
			 const struct format *format);
bool product_takes_output(const struct product *product, const struct format *format);
bool product_takes_split_block(const struct product *product, const struct format *format);
bool format_has_afbc(const struct format *format);
bool format_transforms_when_linear(const struct format *format);

/* Returns the bytes of rotation memory that each pixel of a line needs in this format. */
uint32_t product_rotation_factor(const struct product *product, const struct format *format);

#endif
