/*
 * The hardware state: what the driver would write to registers for one frame. Validation fills
 * it in and vouches for every address in it. Pixels and timing only read it.
 */
#ifndef SIM_STATE_H
#define SIM_STATE_H

#include <drm_mode.h>

#include "sim/afbc/afbc.h"
#include "sim/product.h"
#include "sim/surface.h"
#include "sim/yuv.h"
#include "util/rect.h"

enum {
	MAX_LAYERS = MAX_ENGINES - 1 + MAX_SMART_RECTS
};

/* How this device was built and clocked. */
struct hw_config {
	const struct product *product;
	uint32_t max_line_size;
	uint32_t rotation_memory; /* bytes */
	uint32_t mclk_khz, aclk_khz;
	uint32_t burst_length; /* beats */
	uint32_t outstanding;
	uint32_t bus_bits;
	uint32_t prefetch_lines;
	uint32_t fifo_bytes; /* for each engine, and for write-back */
};

/* The memory system behind it. */
struct hw_memory {
	double bandwidth_mbps; /* 10^6 bytes a second */
	double latency_ns;
	double stall_every_us, stall_for_us; /* no stall if either is 0 */
	double afbc_ratio;		     /* payload over raw size; 0: from the content */
};

enum hw_transform {
	HW_ROTATE_MASK = 3, /* quarter turns counter-clockwise, after the flips */
	HW_HFLIP = 4,
	HW_VFLIP = 8,
};

enum hw_blend {
	BLEND_OPAQUE,
	BLEND_CONSTANT, /* by layer_alpha */
	BLEND_PIXEL,
	BLEND_PREMULTIPLIED,
};

/* The curve that takes a layer to linear light. */
enum hw_curve {
	CURVE_NONE,
	CURVE_SRGB,
	CURVE_POWER_22,
	N_CURVES,
};

/* What the simulator knows of a buffer's bytes, beyond what a driver is told. */
struct hw_content {
	uint64_t version;  /* if not 0, it stands for these very bytes */
	uint64_t end;	   /* if not 0, where the file that filled the buffer ran out */
	double afbc_ratio; /* if not 0, in place of the memory's */
	bool generated;	   /* by the simulator, so that as AFBC it has the plain packing */
	bool placeholder;  /* it stands in for a picture that we do not have */
};

struct hw_afbc {
	bool enabled, ytr, split_block;
	bool cbr;		 /* reaches no register, but bears on the cost of plain content */
	uint32_t crop_l, crop_t; /* where the source starts in the coded picture */
	uint32_t blocks_w, blocks_h; /* superblocks in the coded picture */
	struct hw_content content;
	/* If not NULL, the cropped source already decoded, as packed words `stride` apart. */
	const uint32_t *words;
	size_t stride;
};

/* What the screen's edges take off each side of a layer, after rotation and scaling. */
struct hw_clip {
	uint32_t left, top, right, bottom;
};

struct hw_layer {
	uint32_t engine;       /* its id; the smart engine has a layer for each rectangle */
	uint32_t buffer_index; /* in the post */
	struct surface source; /* after cropping; with AFBC, plane 0 starts at the first header */
	struct hw_afbc afbc;
	uint32_t transform;
	uint32_t rotation_share; /* bytes of rotation memory; 0 if it uses none */
	enum yuv_encoding yuv;
	enum hw_curve curve;
	bool shown;	 /* false if it only goes to memory */
	struct rect dst; /* on screen, after rotation, scaling and the cut; never empty */
	struct hw_clip clip;
	enum hw_blend blend;
	bool over_background; /* blends with black, not with the layers below */
	uint8_t layer_alpha;
};

/* The part of this box that no smart rectangle covers takes its colour. */
struct hw_smart_box {
	struct rect rect; /* on screen; empty if there is none */
	uint32_t argb;
};

struct hw_scale_axis {
	uint32_t in, out;
	uint32_t set, init, delta;
};

enum hw_scaler_use {
	SCALER_OFF,
	SCALER_DISPLAY, /* scales `layer` for the screen, and for memory too if it is selected */
	SCALER_MEMORY,	/* scales what is written back, and nothing on screen */
};

struct hw_scaler {
	enum hw_scaler_use use;
	uint32_t layer; /* for SCALER_DISPLAY */
	struct hw_scale_axis h, v;
};

enum hw_writeback_kind {
	WRITEBACK_NONE,
	WRITEBACK_COMPOSITION,
	WRITEBACK_SCALED_COMPOSITION,
	WRITEBACK_LAYER,
};

struct hw_writeback {
	enum hw_writeback_kind kind;
	uint32_t layer; /* for WRITEBACK_LAYER */
	uint32_t buffer_index;
	struct surface output;
	enum yuv_encoding yuv;
};

#define HW_GAMMA_SRGB (-1.0)

enum {
	GAMMA_BITS = 12,
	GAMMA_SEGMENTS = 64,
};

/* One straight piece of a gamma table. Both have GAMMA_BITS bits. */
struct hw_gamma_segment {
	uint16_t base;
	uint16_t slope; /* in 1/256 */
};

struct hw_color {
	bool has_ctm;
	int16_t ctm[9]; /* Q3.12, by rows */
	double gamma;	/* 0 for none, HW_GAMMA_SRGB, or a power */
	bool has_table; /* in place of `gamma` */
	struct hw_gamma_segment table[GAMMA_SEGMENTS];
};

struct hw_state {
	struct hw_config config;
	struct hw_memory memory;
	struct drm_mode_modeinfo mode;
	struct hw_color color;
	uint32_t n_layers;
	struct hw_layer layers[MAX_LAYERS]; /* bottom first */
	struct hw_smart_box smart_box;
	struct hw_scaler scaler;
	struct hw_writeback writeback;
};

static inline bool transform_swaps_axes(uint32_t transform)
{
	return transform & 1;
}

/* A layer's size after rotation and before scaling. */
static inline uint32_t layer_rotated_w(const struct hw_layer *layer)
{
	return transform_swaps_axes(layer->transform) ? layer->source.h : layer->source.w;
}

static inline uint32_t layer_rotated_h(const struct hw_layer *layer)
{
	return transform_swaps_axes(layer->transform) ? layer->source.w : layer->source.h;
}

/* Where a layer would be on a screen with no edges. */
static inline struct rect layer_unclipped(const struct hw_layer *layer)
{
	const struct hw_clip *clip = &layer->clip;

	return (struct rect){ layer->dst.x - (int32_t)clip->left, layer->dst.y - (int32_t)clip->top,
			      layer->dst.w + (int32_t)(clip->left + clip->right),
			      layer->dst.h + (int32_t)(clip->top + clip->bottom) };
}

static inline bool color_has_gamma(const struct hw_color *color)
{
	return color->gamma != 0 || color->has_table;
}

/* The inputs that a segment of the gamma table covers: short ones first, where curves are steep. */
static inline uint32_t gamma_segment_length(uint32_t segment)
{
	return segment < 16 ? 1 : segment < 36 ? 4U << (segment - 16) / 4 : 128;
}

static inline const struct engine *layer_engine(const struct hw_state *state,
						const struct hw_layer *layer)
{
	return &state->config.product->engines[layer->engine];
}

/* The real layout that an AFBC layer's registers ask for. */
static inline struct afbc_layout layer_afbc_layout(const struct hw_layer *layer)
{
	return afbc_layout_of(layer->source.format,
			      (struct afbc_options){ .ytr = layer->afbc.ytr,
						     .split = layer->afbc.split_block,
						     .cbr = layer->afbc.cbr });
}

/* Whether two AFBC layers that had the same bytes would find the same picture in them. */
static inline bool layers_read_afbc_alike(const struct hw_layer *a, const struct hw_layer *b)
{
	return a->source.format == b->source.format &&
	       a->source.planes[0].offset == b->source.planes[0].offset &&
	       a->source.planes[0].size == b->source.planes[0].size &&
	       a->afbc.blocks_w == b->afbc.blocks_w && a->afbc.blocks_h == b->afbc.blocks_h &&
	       a->afbc.ytr == b->afbc.ytr && a->afbc.split_block == b->afbc.split_block &&
	       a->afbc.cbr == b->afbc.cbr && a->afbc.content.generated == b->afbc.content.generated;
}

/* Its buffer, in the packing that it has. Finding that out may read every header. */
static inline struct afbc_buffer layer_afbc_buffer(const struct hw_layer *layer)
{
	const struct surface_plane *plane = &layer->source.planes[0];
	const uint64_t end = layer->afbc.content.end;
	struct afbc_buffer buffer = {
		.layout = layer_afbc_layout(layer),
		.data = plane->memory + plane->offset,
		.size = plane->size - plane->offset,
		.blocks_w = layer->afbc.blocks_w,
		.blocks_h = layer->afbc.blocks_h,
	};

	buffer.layout.options.plain = layer->afbc.content.generated;
	afbc_detect_packing(&buffer);
	if (!buffer.layout.options.plain && end > plane->offset)
		buffer.size = MIN(buffer.size, end - plane->offset);
	return buffer;
}

/* Its payload over raw size, or 0 if that is to come from the content. */
static inline double layer_given_afbc_ratio(const struct hw_state *state,
					    const struct hw_layer *layer)
{
	const double own = layer->afbc.content.afbc_ratio;

	return own != 0 ? own : state->memory.afbc_ratio;
}

/* Whether its cost comes from content that only stands in for the real one. */
static inline bool layer_has_guessed_cost(const struct hw_state *state,
					  const struct hw_layer *layer)
{
	return layer->afbc.enabled && layer->afbc.content.placeholder &&
	       layer_given_afbc_ratio(state, layer) == 0;
}

/* The superblocks that an AFBC layer's crop touches. */
static inline struct rect layer_afbc_blocks(const struct hw_layer *layer)
{
	const uint32_t x = layer->afbc.crop_l / AFBC_BLOCK, y = layer->afbc.crop_t / AFBC_BLOCK;

	return (struct rect){
		(int32_t)x,
		(int32_t)y,
		(int32_t)(div_up(layer->afbc.crop_l + layer->source.w, AFBC_BLOCK) - x),
		(int32_t)(div_up(layer->afbc.crop_t + layer->source.h, AFBC_BLOCK) - y),
	};
}

/*
 * How to read a transformed picture. Its pixel (x, y) comes from the source at (y, x) if `swap`.
 * The source's x counts from the right if `reverse_x`, and its y from the bottom if `reverse_y`.
 */
struct orientation {
	bool swap, reverse_x, reverse_y;
};

static inline struct orientation orientation_of(uint32_t transform)
{
	const uint32_t turns = transform & HW_ROTATE_MASK;

	return (struct orientation){
		.swap = transform_swaps_axes(transform),
		.reverse_x = (turns == 1 || turns == 2) != ((transform & HW_HFLIP) != 0),
		.reverse_y = (turns >= 2) != ((transform & HW_VFLIP) != 0),
	};
}

#endif
