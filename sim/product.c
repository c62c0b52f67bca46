#include "sim/product.h"

#include <strings.h>

enum {
	KIB = 1024,
	TRANSFORM = FEATURE_TRANSFORM_LINEAR | FEATURE_TRANSFORM_AFBC,
	FULL = FEATURE_SCALE | TRANSFORM | FEATURE_AFBC,
	FULL_SRGB = FULL | FEATURE_SRGB,
};

const struct product product_table[N_PRODUCTS] = {
	{
		.id = PRODUCT_DP500,
		.name = "DP500",
		.n_engines = 3,
		.engines = { { .name = "VIDEO1",
			       .kind = ENGINE_VIDEO,
			       .features = FULL,
			       .n_supported_layers = 1 },
			     { .name = "GRAPHICS1",
			       .kind = ENGINE_GRAPHICS,
			       .features = FULL,
			       .n_supported_layers = 1 },
			     { .name = "GRAPHICS2",
			       .kind = ENGINE_GRAPHICS,
			       .features = FULL & ~FEATURE_SCALE,
			       .n_supported_layers = 1 } },
		.line_options = { { 2048, 64 * KIB }, { 4096, 128 * KIB } },
		.min_size = 2,
		.pitch_align = 8,
		.rotated_pitch_align = 8,
		.n_scalers = 1,
		.n_rotation_banks = 1,
		.bus_bits = 64,
		.min_burst = 1,
		.max_burst = 256,
		.fifo_bytes_per_pixel = 4,
	},
	{
		.id = PRODUCT_DP550,
		.name = "DP550",
		.n_engines = 4,
		.engines = { { .name = "VIDEO1",
			       .kind = ENGINE_VIDEO,
			       .features = FULL_SRGB,
			       .n_supported_layers = 1 },
			     { .name = "GRAPHICS1",
			       .kind = ENGINE_GRAPHICS,
			       .features = FULL_SRGB,
			       .n_supported_layers = 1 },
			     { .name = "VIDEO2",
			       .kind = ENGINE_VIDEO,
			       .features = FULL_SRGB,
			       .n_supported_layers = 1 },
			     { .name = "SMART1",
			       .kind = ENGINE_SMART,
			       .features = FEATURE_SRGB,
			       .n_supported_layers = MAX_SMART_RECTS } },
		.line_options = { { 1280, 80 * KIB }, { 2048, 128 * KIB }, { 4096, 256 * KIB } },
		.min_size = 2,
		.pitch_align = 8,
		.rotated_pitch_align = 8,
		.n_scalers = 1,
		.n_rotation_banks = 2,
		.bus_bits = 64,
		.min_burst = 8,
		.max_burst = 64,
		.fifo_bytes_per_pixel = 8,
	},
	{
		.id = PRODUCT_DP650,
		.name = "DP650",
		.n_engines = 4,
		.engines = { { .name = "VIDEO1",
			       .kind = ENGINE_VIDEO,
			       .features = FULL_SRGB,
			       .n_supported_layers = 1 },
			     { .name = "GRAPHICS1",
			       .kind = ENGINE_GRAPHICS,
			       .features = FULL_SRGB & ~FEATURE_TRANSFORM_LINEAR,
			       .n_supported_layers = 1 },
			     { .name = "VIDEO2",
			       .kind = ENGINE_VIDEO,
			       .features = FULL_SRGB,
			       .n_supported_layers = 1 },
			     { .name = "SMART1",
			       .kind = ENGINE_SMART,
			       .features = FEATURE_SRGB,
			       .n_supported_layers = MAX_SMART_RECTS } },
		.line_options = { { 2560, 160 * KIB }, { 4096, 256 * KIB } },
		.min_size = 4,
		.pitch_align = 16,
		.rotated_pitch_align = 64,
		.n_scalers = 1,
		.n_rotation_banks = 2,
		.bus_bits = 128,
		.min_burst = 8,
		.max_burst = 64,
		.fifo_bytes_per_pixel = 8,
	},
};

/* Bit masks of products, for the table of supported formats. */
enum {
	NEVER = 0,
	DP550 = 1 << PRODUCT_DP550,
	DP650 = 1 << PRODUCT_DP650,
	LATER = DP550 | DP650,
	ALL = 1 << PRODUCT_DP500 | LATER,
};

/*
 * For each pixel format, the Mali-DP products that support it in each kind of overlay engine, as
 * write-back output, as AFBC and as split-block AFBC.
 */
static const struct format_support {
	uint32_t fourcc;
	uint8_t video, graphics, smart, output, afbc, split_block;
	bool no_linear_transform;
} support_table[] = {
	// clang-format off
	/*                        video  graph. smart  output afbc   split */
	{ DRM_FORMAT_ARGB8888,    ALL,   ALL,   LATER, ALL,   ALL,   LATER, false },
	{ DRM_FORMAT_ABGR8888,    ALL,   ALL,   LATER, ALL,   ALL,   LATER, false },
	{ DRM_FORMAT_RGBA8888,    LATER, LATER, LATER, LATER, ALL,   LATER, false },
	{ DRM_FORMAT_BGRA8888,    LATER, LATER, LATER, LATER, ALL,   LATER, false },
	{ DRM_FORMAT_XRGB8888,    ALL,   ALL,   LATER, ALL,   NEVER, NEVER, false },
	{ DRM_FORMAT_XBGR8888,    ALL,   ALL,   LATER, ALL,   NEVER, NEVER, false },
	{ DRM_FORMAT_RGBX8888,    LATER, LATER, LATER, LATER, NEVER, NEVER, false },
	{ DRM_FORMAT_BGRX8888,    LATER, LATER, LATER, LATER, NEVER, NEVER, false },
	{ DRM_FORMAT_ARGB2101010, ALL,   ALL,   NEVER, ALL,   ALL,   LATER, false },
	{ DRM_FORMAT_ABGR2101010, ALL,   ALL,   NEVER, ALL,   ALL,   LATER, false },
	{ DRM_FORMAT_RGBA1010102, LATER, LATER, NEVER, LATER, ALL,   LATER, false },
	{ DRM_FORMAT_BGRA1010102, LATER, LATER, NEVER, LATER, ALL,   LATER, false },
	{ DRM_FORMAT_RGB888,      ALL,   ALL,   NEVER, LATER, ALL,   LATER, true },
	{ DRM_FORMAT_BGR888,      ALL,   ALL,   NEVER, LATER, ALL,   LATER, true },
	{ DRM_FORMAT_RGBA5551,    ALL,   ALL,   NEVER, NEVER, ALL,   NEVER, false },
	{ DRM_FORMAT_ABGR1555,    ALL,   ALL,   NEVER, NEVER, ALL,   NEVER, false },
	{ DRM_FORMAT_RGB565,      ALL,   ALL,   NEVER, NEVER, ALL,   NEVER, false },
	{ DRM_FORMAT_BGR565,      ALL,   ALL,   NEVER, NEVER, ALL,   NEVER, false },
	{ DRM_FORMAT_NV12,        ALL,   NEVER, NEVER, ALL,   NEVER, NEVER, false },
	{ DRM_FORMAT_YUV420,      ALL,   NEVER, NEVER, NEVER, NEVER, NEVER, false },
	{ DRM_FORMAT_YUYV,        ALL,   NEVER, NEVER, NEVER, ALL,   NEVER, false },
	{ DRM_FORMAT_UYVY,        ALL,   NEVER, NEVER, NEVER, ALL,   NEVER, false },
	{ DRM_FORMAT_P010,        LATER, NEVER, NEVER, NEVER, NEVER, NEVER, false },
	{ DRM_FORMAT_Y0L2,        LATER, NEVER, NEVER, NEVER, NEVER, NEVER, true },
	{ DRM_FORMAT_X0L2,        LATER, NEVER, NEVER, NEVER, NEVER, NEVER, true },
	{ DRM_FORMAT_X0L0,        DP650, NEVER, NEVER, NEVER, NEVER, NEVER, true },
	{ FORMAT_XYUV,            ALL,   NEVER, NEVER, NEVER, ALL,   LATER, false },
	{ FORMAT_VYU30,           ALL,   NEVER, NEVER, NEVER, ALL,   LATER, false },
	{ FORMAT_NV12AFBC,        ALL,   NEVER, NEVER, NEVER, ALL,   NEVER, false },
	{ FORMAT_NV16AFBC,        LATER, NEVER, NEVER, NEVER, ALL,   NEVER, false },
	{ FORMAT_YUV10_420AFBC,   ALL,   NEVER, NEVER, NEVER, ALL,   DP550, false },
	// clang-format on
};

static struct format_support support_of(const struct format *format)
{
	const uint32_t fourcc = format ? format_fourcc(format) : 0;

	for (size_t i = 0; i < ARRAY_SIZE(support_table); i++) {
		if (support_table[i].fourcc == fourcc)
			return support_table[i];
	}
	return (struct format_support){ 0 };
}

static bool product_in_mask(const struct product *product, uint8_t products)
{
	return (products >> product->id) & 1;
}

const struct product *product_from_name(const char *name)
{
	if (strncasecmp(name, "Mali-", 5) == 0)
		name += 5;
	for (size_t i = 0; i < N_PRODUCTS; i++) {
		if (strcasecmp(name, product_table[i].name) == 0)
			return &product_table[i];
	}
	return NULL;
}

int32_t product_find_engine(const struct product *product, const char *name)
{
	for (uint32_t id = 0; id < product->n_engines; id++) {
		if (strcasecmp(name, product->engines[id].name) == 0)
			return (int32_t)id;
	}
	return -1;
}

uint32_t product_rotation_memory(const struct product *product, uint32_t max_line_size)
{
	for (size_t i = 0; i < MAX_LINE_OPTIONS; i++) {
		if (product->line_options[i].max_line_size == max_line_size)
			return product->line_options[i].rotation_memory;
	}
	return 0;
}

bool product_takes_input(const struct product *product, const struct engine *engine,
			 const struct format *format)
{
	const struct format_support support = support_of(format);

	if (engine->kind == ENGINE_VIDEO)
		return product_in_mask(product, support.video);
	if (engine->kind == ENGINE_GRAPHICS)
		return product_in_mask(product, support.graphics);
	return product_in_mask(product, support.smart);
}

bool product_takes_output(const struct product *product, const struct format *format)
{
	return product_in_mask(product, support_of(format).output);
}

bool product_takes_split_block(const struct product *product, const struct format *format)
{
	return product_in_mask(product, support_of(format).split_block);
}

bool format_has_afbc(const struct format *format)
{
	return support_of(format).afbc != NEVER;
}

bool format_transforms_when_linear(const struct format *format)
{
	return format && !support_of(format).no_linear_transform;
}

uint32_t product_rotation_factor(const struct product *product, const struct format *format)
{
	const uint32_t bits = format_bits_per_pixel(format);

	/*
	 * DP500 buffers eight lines for rotation. Later products buffer sixteen lines of the
	 * formats with fewer bits a pixel.
	 */
	if (product->id == PRODUCT_DP500)
		return bits;
	return bits == 12 ? 24 : 32;
}
