/* The rule table, from which `explain` and the manual's page on rules come. */
#include <errno.h>

#include "driver/rule.h"

enum {
	WARNING = 0
};

// clang-format off
const struct rule rule_table[N_RULES] = {
	[RULE_CUSTOM_DATA] = {
		.name = "custom-data", .error = EINVAL,
		.when = "The custom data's size, or the config size that it states, is not "
			"exactly right, or a list is too long. Only the C API can do this.",
		.mend = "Pass MALIDP_CUSTOM_DATA_SIZE(n), and set sizeof_malidp_buffer_config.",
	},
	[RULE_BAD_HANDLE] = {
		.name = "bad-handle", .error = EBADF,
		.when = "An fd or acquire_fence is not a live handle of this device, or an "
			"output's memory is read-only. Only the C API can do this.",
		.mend = "Allocate or import the buffer, and put the handle that you get in fd.",
	},
	[RULE_UNKNOWN_BITS] = {
		.name = "unknown-bits", .error = EINVAL,
		.when = "flags, alpha_mode or transform has a bit that means nothing.",
		.mend = "Use the names: the numbers behind flags and alpha modes are not Arm's.",
	},
	[RULE_POST_EMPTY] = {
		.name = "post-empty", .error = EINVAL,
		.when = "One of the two lists is empty.",
		.mend = "Give at least one ADF buffer and one config for it.",
	},
	[RULE_OVERLAY_UNKNOWN] = {
		.name = "overlay-unknown", .error = ENOENT,
		.when = "The product has no such engine. An output must name a valid one too.",
		.mend = "Pick an engine that `info` lists.",
	},
	[RULE_INTERFACE_UNKNOWN] = {
		.name = "interface-unknown", .error = EINVAL,
		.when = "The interface is neither PRIMARY nor MEMORY.",
		.mend = "Use PRIMARY for the screen and MEMORY for write-back.",
	},
	[RULE_BUFFER_INDEX] = {
		.name = "buffer-index", .error = EINVAL,
		.when = "adf_buffer_index is past the end of the ADF buffers.",
		.mend = "Count the buffers from 0.",
	},
	[RULE_BUFFER_UNUSED] = {
		.name = "buffer-unused", .error = EINVAL,
		.when = "No config refers to an ADF buffer.",
		.mend = "Add a config for it, or leave the buffer out.",
	},
	[RULE_NO_INPUT] = {
		.name = "no-input", .error = EINVAL,
		.when = "The post has nothing to read.",
		.mend = "Add a config without BUFFER_OUTPUT.",
	},
	[RULE_CONFIG_DUPLICATE] = {
		.name = "config-duplicate", .error = EINVAL,
		.when = "A buffer has two configs for one interface.",
		.mend = "To show the same memory twice, list it twice among the ADF buffers.",
	},
	[RULE_CONFIG_MISMATCH] = {
		.name = "config-mismatch", .error = EINVAL,
		.when = "A buffer's two configs differ in flags, transform, alpha mode, layer "
			"alpha or AFBC crop.",
		.mend = "A layer is read once for both interfaces, so only its rectangle may "
			"differ. The MEMORY config inherits nothing: repeat the fields.",
	},
	[RULE_OVERLAY_FORMAT] = {
		.name = "overlay-format", .error = EINVAL,
		.when = "The engine does not take the input's format.",
		.mend = "Move it to an engine that does, or convert it. Only video engines take "
			"YUV, and the smart layer only 8888 formats.",
	},
	[RULE_OVERLAY_FEATURE] = {
		.name = "overlay-feature", .error = EINVAL,
		.when = "The engine cannot transform, decode AFBC or scale for the display as the "
			"layer needs.",
		.mend = "Move the layer to an engine that can.",
	},
	[RULE_OVERLAY_FULL] = {
		.name = "overlay-full", .error = EINVAL,
		.when = "An engine has more inputs than its n_supported_layers.",
		.mend = "Spread them over the engines, or let the GPU merge some.",
	},
	[RULE_PLANE_COUNT] = {
		.name = "plane-count", .error = EINVAL,
		.when = "n_planes is not the format's number of planes, or not 1 with AFBC.",
		.mend = "Give that many offsets and pitches.",
	},
	[RULE_SUBSAMPLING] = {
		.name = "subsampling", .error = EINVAL,
		.when = "w or h is 0, or no multiple of the chroma subsampling. Formats that "
			"exist only as AFBC are exempt.",
		.mend = "Crop to even sizes.",
	},
	[RULE_PITCH_SHORT] = {
		.name = "pitch-short", .error = EINVAL,
		.when = "A pitch is less than the bytes of a row (for Y0L2 and X0L0, a row of 2x2 "
			"tiles). This holds with AFBC too, unless the format exists only as AFBC.",
		.mend = "Give the pitch in bytes, not pixels.",
	},
	[RULE_BUFFER_SMALL] = {
		.name = "buffer-small", .error = EINVAL,
		.when = "The last row ends past the end of memory. With AFBC, also if there is no "
			"room for a header and a full slot for each superblock.",
		.mend = "Allocate more, or check the offset, pitch and height.",
	},
	[RULE_PITCH_ALIGN] = {
		.name = "pitch-align", .error = EINVAL,
		.when = "Without AFBC, a pitch is no multiple of 8 (DP650: 16, and 64 at R90 and "
			"R270). Outputs count too.",
		.mend = "Pad the rows. For a raw file with tight rows, set `repack`.",
	},
	[RULE_OFFSET_ALIGN] = {
		.name = "offset-align", .error = EINVAL,
		.when = "An AFBC offset is no multiple of 16. With two or three planes: the first "
			"offset is odd, or the last two differ modulo 8.",
		.mend = "Move the planes, or crop by a multiple of 8 pixels.",
	},
	[RULE_CHROMA_PITCH] = {
		.name = "chroma-pitch", .error = EINVAL,
		.when = "The two chroma planes have different pitches, which only DP500 allows.",
		.mend = "Give them the same pitch.",
	},
	[RULE_AFBC_SIZE] = {
		.name = "afbc-size", .error = EINVAL,
		.when = "w plus the left and right crop, or h plus the top and bottom crop, is no "
			"multiple of 16.",
		.mend = "Count the padding as crop: 1080 lines need an afbc_crop_b of 8.",
	},
	[RULE_AFBC_CROP] = {
		.name = "afbc-crop", .error = EINVAL,
		.when = "An AFBC crop is no multiple of the chroma subsampling.",
		.mend = "Crop by even amounts.",
	},
	[RULE_AFBC_FORMAT] = {
		.name = "afbc-format", .error = EINVAL,
		.when = "The format has no AFBC, or no split block where that is asked for.",
		.mend = "Pick one that `formats` marks for it. Use a format with alpha in place "
			"of one with X.",
	},
	[RULE_AFBC_FLAG] = {
		.name = "afbc-flag", .error = EINVAL,
		.when = "AFBC_YTR, AFBC_SPLITBLK or a format that exists only as AFBC is used "
			"without the AFBC flag.",
		.mend = "Add AFBC, or drop the other flag.",
	},
	[RULE_TRANSFORM_FORMAT] = {
		.name = "transform-format", .error = EINVAL,
		.when = "A linear RGB888, BGR888, Y0L2 or (assumed) X0L0 buffer is rotated or "
			"flipped.",
		.mend = "Use a 32-bit format, NV12 or P010, or AFBC.",
	},
	[RULE_SIZE_RANGE] = {
		.name = "size-range", .error = EINVAL,
		.when = "A buffer's w or h, or an input's display width or height, is below 2 "
			"(DP650: 4) or above max_line_size.",
		.mend = "Crop a larger one, and pad a smaller one with transparent pixels.",
	},
	[RULE_OFF_SCREEN] = {
		.name = "off-screen", .error = ENOSPC,
		.when = "A rectangle on the display leaves the mode. The hardware does not clip.",
		.mend = "Crop the source and the rectangle. At R90 and R270, display_height is "
			"the width on screen.",
	},
	[RULE_ALPHA_PREMULT] = {
		.name = "alpha-premult", .error = EINVAL,
		.when = "PREMULT is set without PIXEL.",
		.mend = "Use PIXEL with it.",
	},
	[RULE_ALPHA_FORMAT] = {
		.name = "alpha-format", .error = EINVAL,
		.when = "PIXEL is set for a format that has no alpha.",
		.mend = "Use NONE or LAYER, or a format with alpha.",
	},
	[RULE_SRGB] = {
		.name = "srgb", .error = EINVAL,
		.when = "SRGB is set on an output, a YUV format or an engine that lacks it (all "
			"of DP500's), or with FORCE_NO_IGAMMA.",
		.mend = "Drop the flag.",
	},
	[RULE_SMART_UNIFORM] = {
		.name = "smart-uniform", .error = EINVAL,
		.when = "The smart layer's inputs differ in format, flags, alpha mode or layer "
			"alpha.",
		.mend = "They share one set of registers: make them alike, or move one to another "
			"engine.",
	},
	[RULE_SMART_OVERLAP] = {
		.name = "smart-overlap", .error = EINVAL,
		.when = "Two smart rectangles overlap. They may touch.",
		.mend = "Crop one, or move it to another engine.",
	},
	[RULE_SMART_ORDER] = {
		.name = "smart-order", .error = EINVAL,
		.when = "In the order of the ADF buffers, smart rectangles are not sorted by "
			"left, then top.",
		.mend = "Sort the ADF buffers.",
	},
	[RULE_SMART_BBOX] = {
		.name = "smart-bbox", .error = EINVAL,
		.when = "A smart rectangle leaves the bounding box.",
		.mend = "Enlarge the box, or make it all zero to get the union of the rectangles.",
	},
	[RULE_ROTATION_MEMORY] = {
		.name = "rotation-memory", .error = EINVAL,
		.when = "A layer needs more than its share of rotation memory. Inputs with AFBC, "
			"R90, R180 or R270 share it in engine order: all for one, half each for "
			"two, a half and two quarters for three. Each needs its width after "
			"rotation times 32 bytes (24 for 8-bit 4:2:0; on DP500, its bits per "
			"pixel).",
		.mend = "Put the widest layer on the lowest engine, or rotate or compress fewer "
			"layers.",
	},
	[RULE_SCALER_COUNT] = {
		.name = "scaler-count", .error = EINVAL,
		.when = "The post scales more things than there are scalers. A layer scaled for "
			"the display counts, and so does a scaled write-back, unless it is of "
			"that layer at the same size.",
		.mend = "Spend the scaler on one, and let the GPU scale the rest.",
	},
	[RULE_SCALER_CLOCK] = {
		.name = "scaler-clock", .error = EINVAL,
		.when = "A layer is scaled down for the display, and mclk is too slow to read its "
			"lines in time.",
		.mend = "Raise mclk, or shrink the layer less.",
	},
	[RULE_OUTPUT_COUNT] = {
		.name = "output-count", .error = EINVAL,
		.when = "The post has more than one output buffer.",
		.mend = "Write back one in each post.",
	},
	[RULE_OUTPUT_INTERFACE] = {
		.name = "output-interface", .error = EINVAL,
		.when = "An output targets PRIMARY.",
		.mend = "Target MEMORY.",
	},
	[RULE_OUTPUT_LAYOUT] = {
		.name = "output-layout", .error = EINVAL,
		.when = "An output has a transform or AFBC.",
		.mend = "Write-back is linear and upright: transform the inputs.",
	},
	[RULE_OUTPUT_FORMAT] = {
		.name = "output-format", .error = EINVAL,
		.when = "Write-back cannot produce the format.",
		.mend = "Pick an output format that `info` lists.",
	},
	[RULE_WRITEBACK_NO_OUTPUT] = {
		.name = "writeback-no-output", .error = EINVAL,
		.when = "An input targets MEMORY, but there is no output buffer.",
		.mend = "Add an ADF buffer and a config with BUFFER_OUTPUT.",
	},
	[RULE_WRITEBACK_NO_INPUT] = {
		.name = "writeback-no-input", .error = EINVAL,
		.when = "There is an output, but no input targets MEMORY.",
		.mend = "Give every input a MEMORY config to write the composition, or just one "
			"to write that layer.",
	},
	[RULE_WRITEBACK_PARTIAL] = {
		.name = "writeback-partial", .error = EINVAL,
		.when = "The post writes back a composition, but an input lacks one of the two "
			"interfaces.",
		.mend = "Give every input both configs, or only one of them a MEMORY config.",
	},
	[RULE_WRITEBACK_SIZE] = {
		.name = "writeback-size", .error = EINVAL,
		.when = "A selected layer's rectangle on MEMORY is not the size of the output "
			"buffer.",
		.mend = "Make them equal. At R90 and R270, display_height is the width.",
	},
	[RULE_WRITEBACK_LAYER] = {
		.name = "writeback-layer", .error = EINVAL,
		.when = "The selected layer's engine cannot scale, and so has no path to memory.",
		.mend = "Move the layer to an engine that can scale, or write back the "
			"composition.",
	},
	[RULE_WRITEBACK_LAYOUT] = {
		.name = "writeback-layout", .error = EINVAL,
		.when = "In a composition, a MEMORY rectangle differs from the PRIMARY one. In a "
			"scaled one, a left, top, width or height is neither floor(primary x "
			"output / mode) nor one more.",
		.mend = "Scale every rectangle by the same factor, rounding down.",
	},
	[RULE_WRITEBACK_ALPHA] = {
		.name = "writeback-alpha", .error = EINVAL,
		.when = "An unscaled composition goes to a format with alpha while a layer holds "
			"the scaler.",
		.mend = "Write to a format with X in place of A.",
	},
	[RULE_WRITEBACK_UPSCALE] = {
		.name = "writeback-upscale", .error = WARNING,
		.when = "The scaler enlarges for memory only. The API document allows it (its "
			"Example 4 does it), but the 2015 driver refuses.",
		.mend = "On a board, write back at the source's size or less.",
	},
	[RULE_WRITEBACK_SPECIAL_CASE] = {
		.name = "writeback-special-case", .error = WARNING,
		.when = "The only input fills the screen, and its MEMORY rectangle does not fit "
			"the output. The API document says that the composition is written at the "
			"output's size; the 2015 driver refuses or writes something else.",
		.mend = "Give the MEMORY config the output's size.",
	},
	[RULE_WRITEBACK_PATH_BUSY] = {
		.name = "writeback-path-busy", .error = WARNING,
		.when = "A selected layer is written unscaled while a layer is scaled for the "
			"display. The API document allows it, but the 2015 driver refuses.",
		.mend = "On a board, do these in separate posts.",
	},
	[RULE_OUTPUT_OVERLAY] = {
		.name = "output-overlay", .error = WARNING,
		.when = "The engine that the output names does not take its format as input. The "
			"API document says that the engine does not matter, but the 2015 driver "
			"refuses.",
		.mend = "Name VIDEO1, which takes every output format.",
	},
	[RULE_MEMORY_ONLY_LAYER] = {
		.name = "memory-only-layer", .error = WARNING,
		.when = "An input has no PRIMARY config. It is written back and not shown, as the "
			"API document has it; the 2015 driver shows it too.",
		.mend = "On a board, expect it on screen.",
	},
	[RULE_ALPHA_IGNORED] = {
		.name = "alpha-ignored", .error = WARNING,
		.when = "PIXEL and LAYER are both set, with a layer_alpha below 255. The hardware "
			"cannot combine them, and pixel alpha wins.",
		.mend = "Fade the pixels on the GPU, or use LAYER alone.",
	},
	[RULE_OUTPUT_RECT] = {
		.name = "output-rect", .error = WARNING,
		.when = "The output config's display size is not its buffer's. It is ignored.",
		.mend = "The output's size is the ADF buffer's w and h.",
	},
	[RULE_SRGB_NO_GAMMA] = {
		.name = "srgb-no-gamma", .error = WARNING,
		.when = "SRGB takes a layer to linear light, and no output gamma takes it back, "
			"so it looks dark.",
		.mend = "Set display.gamma to \"srgb\".",
	},
	[RULE_AFBC_OPAQUE] = {
		.name = "afbc-opaque", .error = WARNING,
		.when = "An AFBC buffer has compressed subblocks, whose coding is not public, or "
			"headers that point outside it. They are drawn as a magenta hatch, and "
			"their sizes still count for timing.",
		.mend = "Supply the picture as a PNG with \"afbc\": true. If it is all hatch, "
			"check the offset and the flag.",
	},
	[RULE_AFBC_LAYOUT] = {
		.name = "afbc-layout", .error = WARNING,
		.when = "AFBC bytes from a file or a caller are in a format other than 32-bit "
			"RGBA, or split block. For those the packing of raw subblocks is our own, "
			"not Arm's.",
		.mend = "Expect the right picture only from buffers that `convert` made.",
	},
	[RULE_UNDERRUN] = {
		.name = "underrun", .error = WARNING,
		.when = "In the timing model a layer's FIFO runs empty, or the scaler falls "
			"behind. A board would flicker.",
		.mend = "Read fewer bytes on those lines (AFBC, fewer or narrower layers, less "
			"shrinking), or give the display more bandwidth or priority.",
	},
	[RULE_OVERRUN] = {
		.name = "overrun", .error = WARNING,
		.when = "In the timing model the write-back FIFO fills up, or the scaler falls "
			"behind. A board would lose pixels.",
		.mend = "Write a smaller or narrower format, or give the display more bandwidth.",
	},
};
// clang-format on
