#include "kms/format.h"

#include "sim/afbc/afbc.h"

#define AFBC(flags) DRM_FORMAT_MOD_ARM_AFBC(AFBC_FORMAT_MOD_BLOCK_SIZE_16x16 | (flags))

const uint64_t kms_modifiers[KMS_N_MODIFIERS] = {
	AFBC(AFBC_FORMAT_MOD_YTR | AFBC_FORMAT_MOD_SPARSE),
	AFBC(AFBC_FORMAT_MOD_YTR),
	AFBC(AFBC_FORMAT_MOD_YTR | AFBC_FORMAT_MOD_SPARSE | AFBC_FORMAT_MOD_SPLIT),
	AFBC(AFBC_FORMAT_MOD_SPARSE | AFBC_FORMAT_MOD_SPLIT),
	AFBC(AFBC_FORMAT_MOD_SPARSE),
	AFBC(0),
	AFBC(AFBC_FORMAT_MOD_CBR | AFBC_FORMAT_MOD_SPARSE),
	AFBC(AFBC_FORMAT_MOD_CBR),
	DRM_FORMAT_MOD_LINEAR,
};

/*
 * The bits that say what supports a format: the video, graphics and SMART planes, and write-back.
 */
enum {
	V = 1 << ENGINE_VIDEO,
	G = 1 << ENGINE_GRAPHICS,
	S = 1 << ENGINE_SMART,
	W = S << 1,
};

/*
 * The formats of the mainline driver, in the order in which DP550 and DP650 list them. Each row has
 * the fourcc code, the planes that support it on DP500, DP550 and DP650, its bits per pixel with
 * AFBC, and its bytes of rotation memory per column on each product.
 */
static const struct kms_format_support {
	char code[5];
	uint8_t users[N_PRODUCTS];
	uint8_t afbc_bits;
	uint8_t rotation_bytes[N_PRODUCTS];
} support_table[] = {
	// clang-format off
	{ "AR30", { V|G|W, V|G|W,   V|G|W   },  0, { 32, 32, 32 } },
	{ "AB30", { V|G|W, V|G|W,   V|G|W   }, 32, { 32, 32, 32 } },
	{ "RA30", { 0,     V|G|W,   V|G|W   },  0, {  0, 32, 32 } },
	{ "BA30", { 0,     V|G|W,   V|G|W   },  0, {  0, 32, 32 } },
	{ "AR24", { V|G,   V|G|S,   V|G|S   },  0, { 32, 32, 32 } },
	{ "AB24", { V|G,   V|G|S,   V|G|S   }, 32, { 32, 32, 32 } },
	{ "RA24", { 0,     V|G|S,   V|G|S   },  0, {  0, 32, 32 } },
	{ "BA24", { 0,     V|G|S,   V|G|S   },  0, {  0, 32, 32 } },
	{ "XR24", { V|G|W, V|G|S|W, V|G|S|W },  0, { 32, 32, 32 } },
	{ "XB24", { V|G|W, V|G|S|W, V|G|S|W },  0, { 32, 32, 32 } },
	{ "RX24", { 0,     V|G|S|W, V|G|S|W },  0, {  0, 32, 32 } },
	{ "BX24", { 0,     V|G|S|W, V|G|S|W },  0, {  0, 32, 32 } },
	{ "RG24", { V|G,   V|G|W,   V|G|W   },  0, { 24, 32, 32 } },
	{ "BG24", { V|G,   V|G|W,   V|G|W   }, 24, { 24, 32, 32 } },
	{ "RA15", { V|G,   V|G,     V|G     },  0, { 16, 32, 32 } },
	{ "AB15", { V|G,   V|G,     V|G     }, 16, { 16, 32, 32 } },
	{ "RG16", { V|G,   V|G,     V|G     },  0, { 16, 32, 32 } },
	{ "BG16", { V|G,   V|G,     V|G     }, 16, { 16, 32, 32 } },
	{ "XYUV", { V,     V,       V       },  0, { 32,  0,  0 } },
	{ "VU24", { V,     V,       V       }, 24, { 24, 24, 24 } },
	{ "YUYV", { V,     V,       V       }, 16, { 16, 32, 32 } },
	{ "UYVY", { V,     V,       V       },  0, { 16, 32, 32 } },
	{ "NV12", { V|W,   V|W,     V|W     },  0, {  8, 24, 24 } },
	{ "YU08", { V,     V,       V       }, 12, { 12, 24, 24 } },
	{ "YU12", { V,     V,       V       },  0, {  8, 24, 24 } },
	{ "XV30", { 0,     V,       V       },  0, {  0,  0,  0 } },
	{ "VU30", { V,     V,       V       }, 30, { 30, 30, 30 } },
	{ "X0L2", { 0,     V,       V       },  0, {  0,  0, 32 } },
	{ "YU10", { V,     V,       V       }, 15, { 15, 15, 30 } },
	{ "P010", { 0,     V,       V       },  0, {  0, 24, 24 } },
	{ "X0L0", { 0,     0,       V       },  0, {  0,  0, 32 } },
	// clang-format on
};

/* DP500's planes list their YUV formats in a different order from the other products. */
static const char dp500_yuv[][5] = { "UYVY", "YUYV", "NV12", "YU12", "XYUV",
				     "YU08", "VU24", "VU30", "YU10" };

static uint32_t code_of(const char code[static 4])
{
	return load32((const uint8_t *)code);
}

uint32_t kms_fourcc(const struct format *format)
{
	return code_of(format->drm_name ? format->drm_code : format->code);
}

const char *kms_format_name(const struct format *format)
{
	return format->drm_name ? format->drm_name : format->name;
}

const struct format *kms_format(uint32_t fourcc)
{
	const struct format *format = format_from_fourcc(fourcc);

	return format && kms_fourcc(format) == fourcc && fourcc != FORMAT_NV16AFBC ? format : NULL;
}

static const struct kms_format_support *support_of(const struct format *format)
{
	const uint32_t fourcc = kms_fourcc(format);

	for (size_t i = 0; i < ARRAY_SIZE(support_table); i++) {
		if (code_of(support_table[i].code) == fourcc)
			return &support_table[i];
	}
	return NULL;
}

bool kms_lists_format(const struct product *product, const struct engine *plane,
		      const struct format *format)
{
	const struct kms_format_support *support = support_of(format);

	return support && (support->users[product->id] & (plane ? 1U << plane->kind : W));
}

uint32_t kms_list_formats(const struct product *product, const struct engine *plane,
			  uint32_t fourccs[KMS_MAX_FORMATS])
{
	const bool own_order = product->id == PRODUCT_DP500;
	uint32_t n = 0;

	for (size_t i = 0; i < ARRAY_SIZE(support_table); i++) {
		const struct format *format = kms_format(code_of(support_table[i].code));

		if (!(own_order && format_is_yuv(format)) &&
		    kms_lists_format(product, plane, format))
			fourccs[n++] = kms_fourcc(format);
	}
	for (size_t i = 0; own_order && i < ARRAY_SIZE(dp500_yuv); i++) {
		if (kms_lists_format(product, plane, kms_format(code_of(dp500_yuv[i]))))
			fourccs[n++] = code_of(dp500_yuv[i]);
	}
	return n;
}

bool kms_lists_modifier(const struct product *product, const struct engine *plane,
			uint64_t modifier)
{
	return modifier == DRM_FORMAT_MOD_LINEAR ||
	       (plane->kind != ENGINE_SMART &&
		!(product->id == PRODUCT_DP500 && (modifier & AFBC_FORMAT_MOD_SPLIT)));
}

/*
 * For a format that no plane supports, the driver takes the AFBC bits per pixel from the DRM core's
 * size of a pixel or a tile.
 */
uint32_t kms_afbc_bits(const struct format *format)
{
	const struct kms_format_support *support = support_of(format);
	const struct format_plane *block = &format->planes[0];
	const uint32_t fourcc = kms_fourcc(format);

	if (support)
		return support->afbc_bits;
	if (format->n_planes > 1 || fourcc == DRM_FORMAT_ARGB1555 || fourcc == DRM_FORMAT_BGRA5551)
		return 0;
	return 8U * block->block_bytes / (kms_is_tiled(format) ? 1 : format->hsub);
}

static bool allows_split(const struct product *product, const struct format *format)
{
	if (!format_is_yuv(format))
		return kms_afbc_bits(format) >= 24;
	if (format->hsub <= 1 && format->vsub <= 1)
		return true;
	return kms_fourcc(format) == DRM_FORMAT_YUV420_10BIT && product->id == PRODUCT_DP550;
}

bool kms_allows_pair(const struct product *product, const struct format *format, uint64_t modifier)
{
	const bool yuv = format_is_yuv(format);
	bool listed = false;

	if (modifier == DRM_FORMAT_MOD_LINEAR)
		return format_is_linear(format) && kms_fourcc(format) != DRM_FORMAT_VUY888;
	for (size_t i = 0; i < KMS_N_MODIFIERS; i++)
		listed |= kms_modifiers[i] == modifier;
	return listed && kms_afbc_bits(format) != 0 &&
	       yuv != ((modifier & AFBC_FORMAT_MOD_YTR) != 0) &&
	       (!(modifier & AFBC_FORMAT_MOD_SPLIT) || allows_split(product, format)) &&
	       (format->vsub > 1 || !(modifier & AFBC_FORMAT_MOD_CBR));
}

uint64_t kms_usual_modifier(const struct format *format)
{
	return AFBC(AFBC_FORMAT_MOD_SPARSE | (format_is_yuv(format) ? 0 : AFBC_FORMAT_MOD_YTR));
}

uint64_t kms_afbc_bytes(const struct format *format, uint32_t w, uint32_t h)
{
	const uint64_t n_blocks = div_up(w, AFBC_BLOCK) * div_up(h, AFBC_BLOCK);

	return add_sat(align_up(n_blocks * AFBC_HEADER_BYTES, 128),
		       mul_sat(n_blocks, align_up(32ULL * kms_afbc_bits(format), 128)));
}

uint32_t kms_rotation_bytes(const struct product *product, const struct format *format)
{
	const struct kms_format_support *support = support_of(format);

	return support ? support->rotation_bytes[product->id] : 0;
}

bool kms_format_rotates(const struct product *product, const struct format *format, bool afbc,
			uint32_t rotation)
{
	const bool three_bytes =
		!afbc && format->model == MODEL_RGB && format->planes[0].block_bytes == 3;

	return rotation == DRM_MODE_ROTATE_0 ||
	       (!three_bytes &&
		(!kms_rotation_swaps_axes(rotation) || kms_rotation_bytes(product, format) != 0));
}

uint64_t kms_row_bytes(const struct format *format, uint32_t plane, uint32_t w)
{
	const struct format_plane *block = &format->planes[plane];

	if (!format_is_linear(format))
		return 0;
	if (plane > 0)
		return div_up(align_up(w, format->hsub) * block->block_bytes, block->block_w);
	return div_up((uint64_t)w * block->block_bytes, (uint64_t)block->block_w * block->block_h);
}

uint32_t kms_rows(const struct format *format, uint32_t plane, uint32_t h)
{
	return plane > 0 ? (uint32_t)div_up(h, format->vsub) : h;
}
