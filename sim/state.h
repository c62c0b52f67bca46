/*
 * The hardware state: what the driver would write to the registers for one frame. The ADF or KMS
 * checks fill it in, and guarantee that every address in it is valid. The pixel pipeline and the
 * timing model only read it.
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

/* The device's fixed configuration: its product, synthesis options, clocks and AXI settings. */
struct hw_config {
	const struct product *product;
	uint32_t max_line_size;
	uint32_t rotation_memory; /* Size of the rotation memory in bytes. */
	uint32_t mclk_khz, aclk_khz;
	uint32_t burst_length; /* The AXI burst length in beats. */
	uint32_t outstanding;
	uint32_t bus_bits;
	uint32_t prefetch_lines;
	/* Size of each overlay engine's FIFO, and of the write-back FIFO. */
	uint32_t fifo_bytes;
};

/* The memory system that the display processor reads from and writes to. */
struct hw_memory {
	double bandwidth_mbps; /* Memory bandwidth, in 10^6 bytes a second. */
	double latency_ns;
	/* The period and length of the memory's stalls. If either is 0, the memory never stalls. */
	double stall_every_us, stall_for_us;
	/* AFBC payload size over raw size, or 0 to measure it from each buffer's content. */
	double afbc_ratio;
};

enum hw_transform {
	/*
	 * These bits of a layer's transform count quarter turns counter-clockwise. Rotation is
	 * applied after the flips.
	 */
	HW_ROTATE_MASK = 3,
	HW_HFLIP = 4,
	HW_VFLIP = 8,
};

enum hw_blend {
	BLEND_OPAQUE,
	BLEND_CONSTANT, /* Blend with the layer's constant alpha, `layer_alpha`. */
	BLEND_PIXEL,
	BLEND_PREMULTIPLIED,
};

/* The inverse gamma curve that converts a layer to linear light. */
enum hw_curve {
	CURVE_NONE,
	CURVE_SRGB,
	CURVE_POWER_22,
	N_CURVES,
};

/* What the simulator knows about a buffer's content, beyond what a real driver would be told. */
struct hw_content {
	/*
	 * A version number that identifies the buffer's exact bytes, for caching. 0 means that they
	 * may change at any time.
	 */
	uint64_t version;
	/*
	 * If the buffer was filled from a file, the offset in the buffer at which that file's data
	 * ends. Otherwise 0.
	 */
	uint64_t end;
	/*
	 * The buffer's own AFBC compression ratio, which overrides the device-wide one in struct
	 * hw_memory. 0 if unset.
	 */
	double afbc_ratio;
	/*
	 * The simulator generated the buffer's content, so any AFBC in it uses the simulator's
	 * plain (uncompressed) packing. See afbc.h.
	 */
	bool generated;
	/* The content is a stand-in, such as a test pattern, for a picture that is unavailable. */
	bool placeholder;
};

struct hw_afbc {
	bool enabled, ytr, split_block;
	/*
	 * AFBC's copy block restriction. No register holds it, but it affects the bandwidth that is
	 * estimated for a buffer in the simulator's plain (uncompressed) packing.
	 */
	bool cbr;
	/* The top left of the cropped source within the whole AFBC picture, in pixels. */
	uint32_t crop_l, crop_t;
	uint32_t blocks_w, blocks_h; /* The size of the whole AFBC picture, in superblocks. */
	struct hw_content content;
	/*
	 * The layer's cropped AFBC picture, already decoded into packed pixel words with rows
	 * `stride` words apart. NULL if the pipeline must decode the picture itself.
	 */
	const uint32_t *words;
	size_t stride;
};

/* The pixels that the screen's edges clip off each side of a layer, after rotation and scaling. */
struct hw_clip {
	uint32_t left, top, right, bottom;
};

struct hw_layer {
	/*
	 * The id of the layer's overlay engine. The SMART engine has one layer for each of its
	 * rectangles.
	 */
	uint32_t engine;
	/*
	 * The index of the layer's buffer in the ADF post or, with KMS, the number that identifies
	 * its plane in diagnostics.
	 */
	uint32_t buffer_index;
	/* The source picture after cropping. With AFBC, plane 0 starts at the first header. */
	struct surface source;
	struct hw_afbc afbc;
	uint32_t transform;
	/* Bytes of rotation memory given to the layer, or 0 if it uses none. */
	uint32_t rotation_share;
	enum yuv_encoding yuv;
	enum hw_curve curve;
	bool shown; /* False if the layer is only written back to memory, and is not on screen. */
	/*
	 * The layer's rectangle on screen, after rotation, scaling and clipping. It is never empty.
	 */
	struct rect dst;
	struct hw_clip clip;
	enum hw_blend blend;
	/* The layer blends with the black background, not with the layers below. */
	bool over_background;
	uint8_t layer_alpha;
};

/*
 * The bounding box of the SMART plane, which shows several rectangles. Pixels in the box that none
 * of those rectangles covers are filled with the colour `argb`.
 */
struct hw_smart_box {
	/*
	 * The position on screen of the SMART plane's bounding box, or an empty rectangle if there
	 * is no box.
	 */
	struct rect rect;
	uint32_t argb;
};

/*
 * The scaler's registers for one direction: the input and output sizes, the coefficient set, the
 * initial phase and the 16.16 step. docs/pixels.md has the formulas.
 */
struct hw_scale_axis {
	uint32_t in, out;
	uint32_t set, init, delta;
};

enum hw_scaler_use {
	SCALER_OFF,
	/*
	 * The scaler scales one layer for the screen, and for write-back too if that layer is the
	 * one written back.
	 */
	SCALER_DISPLAY,
	SCALER_MEMORY, /* The scaler scales only what is written back, and nothing on screen. */
};

struct hw_scaler {
	enum hw_scaler_use use;
	uint32_t layer; /* The index of the scaled layer, if `use` is SCALER_DISPLAY. */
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
	/* The index of the layer that is written back, if `kind` is WRITEBACK_LAYER. */
	uint32_t layer;
	uint32_t buffer_index;
	struct surface output;
	enum yuv_encoding yuv;
};

#define HW_GAMMA_SRGB (-1.0)

enum {
	GAMMA_BITS = 12,
	GAMMA_SEGMENTS = 64,
};

/* One linear segment of the output gamma table. Both fields are GAMMA_BITS bits wide. */
struct hw_gamma_segment {
	uint16_t base;
	/* The gamma curve's rise in output for each step of input, in units of 1/256. */
	uint16_t slope;
};

struct hw_color {
	bool has_ctm;
	int16_t ctm[9]; /* The colour transformation matrix, row by row, in Q3.12 fixed point. */
	double gamma;	/* The output gamma: an exponent, HW_GAMMA_SRGB, or 0 for none. */
	bool has_table; /* If set, the output gamma comes from `table` and `gamma` is ignored. */
	struct hw_gamma_segment table[GAMMA_SEGMENTS];
};

struct hw_state {
	struct hw_config config;
	struct hw_memory memory;
	struct drm_mode_modeinfo mode;
	struct hw_color color;
	uint32_t n_layers;
	struct hw_layer layers[MAX_LAYERS]; /* The layers in stacking order, bottom first. */
	struct hw_smart_box smart_box;
	struct hw_scaler scaler;
	struct hw_writeback writeback;
};

static inline bool transform_swaps_axes(uint32_t transform)
{
	return transform & 1;
}

/* layer_rotated_w() and layer_rotated_h() give a layer's size after rotation, before scaling. */
static inline uint32_t layer_rotated_w(const struct hw_layer *layer)
{
	return transform_swaps_axes(layer->transform) ? layer->source.h : layer->source.w;
}

static inline uint32_t layer_rotated_h(const struct hw_layer *layer)
{
	return transform_swaps_axes(layer->transform) ? layer->source.w : layer->source.h;
}

/* Returns a layer's destination rectangle as it was before being clipped to the screen. */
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

/*
 * Returns how many input values a segment of the gamma table covers. The first segments are the
 * shortest, because gamma curves are steepest near black.
 */
static inline uint32_t gamma_segment_length(uint32_t segment)
{
	if (segment < 16)
		return 1;
	if (segment < 36)
		return 4U << (segment - 16) / 4;
	return 128;
}

static inline const struct engine *layer_engine(const struct hw_state *state,
						const struct hw_layer *layer)
{
	return &state->config.product->engines[layer->engine];
}

/*
 * Returns the AFBC layout that a layer's registers select, even if its buffer has the simulator's
 * plain (uncompressed) packing.
 */
static inline struct afbc_layout layer_afbc_layout(const struct hw_layer *layer)
{
	return afbc_layout_of(layer->source.format,
			      (struct afbc_options){ .ytr = layer->afbc.ytr,
						     .split = layer->afbc.split_block,
						     .cbr = layer->afbc.cbr });
}

/* Returns whether two AFBC layers would decode the same bytes to the same picture. */
static inline bool layers_read_afbc_alike(const struct hw_layer *a, const struct hw_layer *b)
{
	return a->source.format == b->source.format &&
	       a->source.planes[0].offset == b->source.planes[0].offset &&
	       a->source.planes[0].size == b->source.planes[0].size &&
	       a->afbc.blocks_w == b->afbc.blocks_w && a->afbc.blocks_h == b->afbc.blocks_h &&
	       a->afbc.ytr == b->afbc.ytr && a->afbc.split_block == b->afbc.split_block &&
	       a->afbc.cbr == b->afbc.cbr && a->afbc.content.generated == b->afbc.content.generated;
}

/*
 * Describes an AFBC layer's buffer for decoding. Detecting whether the buffer has Arm's real
 * packing or the simulator's plain one may read every header.
 */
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

/*
 * Returns the AFBC compression ratio (payload size over raw size) that was configured for a layer,
 * or 0 if the ratio must be measured from the content.
 */
static inline double layer_given_afbc_ratio(const struct hw_state *state,
					    const struct hw_layer *layer)
{
	const double own = layer->afbc.content.afbc_ratio;

	return own != 0 ? own : state->memory.afbc_ratio;
}

/*
 * Returns whether a layer's AFBC bandwidth is only a guess, because it is measured from a
 * placeholder picture such as a test pattern.
 */
static inline bool layer_has_guessed_cost(const struct hw_state *state,
					  const struct hw_layer *layer)
{
	return layer->afbc.enabled && layer->afbc.content.placeholder &&
	       layer_given_afbc_ratio(state, layer) == 0;
}

/* Returns the rectangle of superblocks that an AFBC layer's cropped source touches. */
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
 * Maps a flipped and rotated picture back to its source. Pixel (x, y) comes from the source at (y,
 * x) if `swap` is set. The source's x counts from the right if `reverse_x` is set, and its y from
 * the bottom if `reverse_y` is set.
 */
struct orientation {
	bool swap, reverse_x, reverse_y;
};

static inline struct orientation orientation_of(uint32_t transform)
{
	const uint32_t quarter_turns = transform & HW_ROTATE_MASK;

	return (struct orientation){
		.swap = transform_swaps_axes(transform),
		.reverse_x =
			(quarter_turns == 1 || quarter_turns == 2) != ((transform & HW_HFLIP) != 0),
		.reverse_y = (quarter_turns >= 2) != ((transform & HW_VFLIP) != 0),
	};
}

#endif
