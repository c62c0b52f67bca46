/*
 * The table of validation rules, which `malidp-sim explain` prints. docs/rules.md and
 * docs/kms-rules.md are generated from it.
 */
#include <errno.h>

#include "driver/rule.h"

enum {
	WARNING = 0
};

// clang-format off
const struct rule rule_table[N_RULES] = {
	[RULE_CUSTOM_DATA] = {
		.name = "custom-data", .error = EINVAL, .flags = RULE_FOR_ADF | RULE_NOT_RECORDED,
		.when = "The custom data's size, or the config size that it states, is not "
			"exactly right, or a list is too long. No scene can do this.",
		.fix = "Pass MALIDP_CUSTOM_DATA_SIZE(n), and set sizeof_malidp_buffer_config.",
	},
	[RULE_BAD_HANDLE] = {
		.name = "bad-handle", .error = EBADF, .flags = RULE_FOR_ADF | RULE_NOT_RECORDED,
		.when = "An fd or acquire_fence is not a valid handle of this device, or an "
			"output's memory is read-only. No scene can do this.",
		.fix = "Allocate or import the buffer, and put the handle that you get in fd.",
	},
	[RULE_UNKNOWN_BITS] = {
		.name = "unknown-bits", .error = EINVAL,
		.flags = RULE_FOR_ADF | RULE_NOT_RECORDED,
		.when = "flags, alpha_mode or transform has a bit that means nothing.",
		.fix = "Use the MALIDP_* names, because the numbers of the flags and alpha modes "
			"are not Arm's.",
	},
	[RULE_POST_EMPTY] = {
		.name = "post-empty", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "adf_buffers or malidp_buffers is empty.",
		.fix = "Give at least one ADF buffer and one config for it.",
	},
	[RULE_OVERLAY_UNKNOWN] = {
		.name = "overlay-unknown", .error = ENOENT, .flags = RULE_FOR_ADF,
		.when = "The product has no such overlay engine. An output must name a valid "
			"engine too.",
		.fix = "Pick an engine that `info` lists.",
	},
	[RULE_INTERFACE_UNKNOWN] = {
		.name = "interface-unknown", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "The interface is neither PRIMARY nor MEMORY.",
		.fix = "Use PRIMARY for the screen and MEMORY for write-back.",
	},
	[RULE_BUFFER_INDEX] = {
		.name = "buffer-index", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "adf_buffer_index is past the end of the ADF buffers.",
		.fix = "Count the buffers from 0.",
	},
	[RULE_BUFFER_UNUSED] = {
		.name = "buffer-unused", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "An ADF buffer has no config that refers to it.",
		.fix = "Add a config for it, or leave the buffer out.",
	},
	[RULE_NO_INPUT] = {
		.name = "no-input", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "The post has no input buffer.",
		.fix = "Add a config without BUFFER_OUTPUT.",
	},
	[RULE_CONFIG_DUPLICATE] = {
		.name = "config-duplicate", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "A buffer has two configs for one interface.",
		.fix = "To show the same memory twice, list it twice among the ADF buffers.",
	},
	[RULE_CONFIG_MISMATCH] = {
		.name = "config-mismatch", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "A buffer's two configs differ in flags, transform, alpha mode, layer "
			"alpha or AFBC crop. "
			"The API document allows this; the driver does not.",
		.fix = "A layer is read once for both interfaces, so only its rectangle may "
			"differ. The MEMORY config inherits nothing: repeat the fields.",
	},
	[RULE_OVERLAY_FORMAT] = {
		.name = "overlay-format", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "The engine does not support the input's format.",
		.fix = "Move the layer to an engine that supports its format, or convert it. "
			"Only video engines support YUV, and the smart layer supports only 8888 "
			"formats.",
	},
	[RULE_OVERLAY_FEATURE] = {
		.name = "overlay-feature", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "The engine cannot transform, decode AFBC or scale for the display as the "
			"layer needs.",
		.fix = "Move the layer to an engine that has the feature.",
	},
	[RULE_OVERLAY_FULL] = {
		.name = "overlay-full", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "An engine has more inputs than its n_supported_layers.",
		.fix = "Move some inputs to other engines, or composite them on the GPU.",
	},
	[RULE_PLANE_COUNT] = {
		.name = "plane-count", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "n_planes is not the format's number of planes, or not 1 with AFBC.",
		.fix = "Give one offset and one pitch for each plane.",
	},
	[RULE_SUBSAMPLING] = {
		.name = "subsampling", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "w or h is 0, or not a multiple of the chroma subsampling. Formats that "
			"exist only as AFBC are exempt.",
		.fix = "Crop to even sizes.",
	},
	[RULE_PITCH_SHORT] = {
		.name = "pitch-short", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "A pitch is less than the bytes of a row (for Y0L2 and X0L0, a row of 2x2 "
			"tiles). This applies with AFBC too, unless the format exists only as "
			"AFBC. The API document does not mention that.",
		.fix = "Give the pitch in bytes, not pixels.",
	},
	[RULE_BUFFER_SMALL] = {
		.name = "buffer-small", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "The last row ends past the end of memory. With AFBC, also if there is no "
			"room for a header and a full slot for each superblock.",
		.fix = "Allocate more, or check the offset, pitch and height.",
	},
	[RULE_PITCH_ALIGN] = {
		.name = "pitch-align", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "Without AFBC, a pitch is not a multiple of 8 (DP650: 16, and 64 at R90 and "
			"R270). Outputs count too.",
		.fix = "Pad the rows. For a raw file with unpadded rows, set `repack`: a larger "
			"pitch alone shears the picture.",
	},
	[RULE_OFFSET_ALIGN] = {
		.name = "offset-align", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "An AFBC offset is not a multiple of 16. With two or three planes: the "
			"first offset is odd, or the last two differ modulo 8.",
		.fix = "Move the planes, or crop by a multiple of 8 pixels.",
	},
	[RULE_CHROMA_PITCH] = {
		.name = "chroma-pitch", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "The two chroma planes have different pitches, which only DP500 allows.",
		.fix = "Give them the same pitch.",
	},
	[RULE_AFBC_SIZE] = {
		.name = "afbc-size", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "w plus the left and right crop, or h plus the top and bottom crop, is not "
			"a multiple of 16.",
		.fix = "Count the padding as crop: 1080 lines need an afbc_crop_b of 8.",
	},
	[RULE_AFBC_CROP] = {
		.name = "afbc-crop", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "An AFBC crop is not a multiple of the chroma subsampling.",
		.fix = "Crop by even amounts.",
	},
	[RULE_AFBC_FORMAT] = {
		.name = "afbc-format", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "The format does not support AFBC, or AFBC_SPLITBLK is set and the format "
			"does not support split block.",
		.fix = "Pick a format that `formats` lists with that support. Use a format with "
			"alpha in place of one with X.",
	},
	[RULE_AFBC_FLAG] = {
		.name = "afbc-flag", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "AFBC_YTR, AFBC_SPLITBLK or a format that exists only as AFBC is used "
			"without the AFBC flag.",
		.fix = "Add AFBC, or clear the other flag.",
	},
	[RULE_TRANSFORM_FORMAT] = {
		.name = "transform-format", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "A linear RGB888, BGR888, Y0L2 or (assumed) X0L0 buffer is rotated or "
			"flipped.",
		.fix = "Use a 32-bit format, NV12 or P010, or AFBC.",
	},
	[RULE_SIZE_RANGE] = {
		.name = "size-range", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "A buffer's w or h, or an input's display width or height, is below 2 "
			"(DP650: 4) or above max_line_size.",
		.fix = "Crop a layer that is too large, and pad one that is too small with "
			"transparent pixels.",
	},
	[RULE_OFF_SCREEN] = {
		.name = "off-screen", .error = ENOSPC, .flags = RULE_FOR_ADF,
		.when = "A layer's rectangle extends off screen. The hardware does not clip.",
		.fix = "Crop the source and the rectangle. At R90 and R270, display_height is "
			"the width on screen.",
	},
	[RULE_ALPHA_PREMULT] = {
		.name = "alpha-premult", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "PREMULT is set without PIXEL.",
		.fix = "Set PIXEL together with PREMULT.",
	},
	[RULE_ALPHA_FORMAT] = {
		.name = "alpha-format", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "PIXEL is set for a format that has no alpha.",
		.fix = "Use NONE or LAYER, or a format with alpha.",
	},
	[RULE_SRGB] = {
		.name = "srgb", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "SRGB is set on an output, a YUV format or an engine that lacks it (all "
			"of DP500's), or with FORCE_NO_IGAMMA.",
		.fix = "Clear the SRGB flag.",
	},
	[RULE_SMART_UNIFORM] = {
		.name = "smart-uniform", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "The smart layer's inputs differ in format, flags, alpha mode or layer "
			"alpha.",
		.fix = "The rectangles share one set of registers: give them the same values, or "
			"move one to another engine.",
	},
	[RULE_SMART_OVERLAP] = {
		.name = "smart-overlap", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "Two smart rectangles overlap. They may touch.",
		.fix = "Crop one, or move it to another engine.",
	},
	[RULE_SMART_ORDER] = {
		.name = "smart-order", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "In the order of the ADF buffers, smart rectangles are not sorted by "
			"left, then top. "
			"The API document does not mention this.",
		.fix = "Sort the ADF buffers.",
	},
	[RULE_SMART_BBOX] = {
		.name = "smart-bbox", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "A smart rectangle extends outside the bounding box.",
		.fix = "Enlarge the box, or make it all zero to get the union of the rectangles.",
	},
	[RULE_ROTATION_MEMORY] = {
		.name = "rotation-memory", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "A layer needs more than its share of rotation memory. Inputs with AFBC, "
			"R90, R180 or R270 share the memory in engine order: one input gets all "
			"of it, two get half each, and three get a half and two quarters. Each "
			"needs its width after rotation times 32 bytes (24 for 8-bit 4:2:0; on "
			"DP500, its bits per pixel).",
		.fix = "Put the widest layer on the lowest engine, or rotate or compress fewer "
			"layers.",
	},
	[RULE_SCALER_COUNT] = {
		.name = "scaler-count", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "The post needs more scaling operations than there are scalers. A layer "
			"scaled for the display counts, and so does a scaled write-back, unless "
			"it writes that layer at the same size.",
		.fix = "Use the scaler for one operation, and let the GPU scale the rest.",
	},
	[RULE_SCALER_CLOCK] = {
		.name = "scaler-clock", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "A layer is scaled down for the display, and mclk is too slow to read its "
			"lines in time.",
		.fix = "Raise mclk, or shrink the layer less.",
	},
	[RULE_OUTPUT_COUNT] = {
		.name = "output-count", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "The post has more than one output buffer.",
		.fix = "Write back one buffer in each post.",
	},
	[RULE_OUTPUT_INTERFACE] = {
		.name = "output-interface", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "An output targets PRIMARY.",
		.fix = "Target MEMORY.",
	},
	[RULE_OUTPUT_LAYOUT] = {
		.name = "output-layout", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "An output has a transform or AFBC.",
		.fix = "Write-back is linear and cannot rotate or flip, so transform the inputs "
			"instead.",
	},
	[RULE_OUTPUT_FORMAT] = {
		.name = "output-format", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "Write-back cannot produce the format.",
		.fix = "Pick an output format that `info` lists.",
	},
	[RULE_WRITEBACK_NO_OUTPUT] = {
		.name = "writeback-no-output", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "An input targets MEMORY, but there is no output buffer.",
		.fix = "Add an ADF buffer and a config with BUFFER_OUTPUT.",
	},
	[RULE_WRITEBACK_NO_INPUT] = {
		.name = "writeback-no-input", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "There is an output, but no input targets MEMORY.",
		.fix = "Give every input a MEMORY config to write the composition, or just one "
			"to write that layer.",
	},
	[RULE_WRITEBACK_PARTIAL] = {
		.name = "writeback-partial", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "The post writes back a composition, but an input lacks one of the two "
			"interfaces.",
		.fix = "Give every input both configs, or only one of them a MEMORY config.",
	},
	[RULE_WRITEBACK_SIZE] = {
		.name = "writeback-size", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "A single layer is written back, and its MEMORY rectangle is not the size "
			"of the output buffer.",
		.fix = "Make the two sizes equal. At R90 and R270, display_height is the width.",
	},
	[RULE_WRITEBACK_LAYER] = {
		.name = "writeback-layer", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "A single layer is written back, and its engine cannot scale, so it has "
			"no path to memory.",
		.fix = "Move the layer to an engine that can scale, or write back the "
			"composition.",
	},
	[RULE_WRITEBACK_LAYOUT] = {
		.name = "writeback-layout", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "In a composition, a MEMORY rectangle differs from the PRIMARY one. In a "
			"scaled one, a left, top, width or height is neither floor(primary x "
			"output / mode) nor one more.",
		.fix = "Scale every rectangle by the same factor, rounding down.",
	},
	[RULE_WRITEBACK_ALPHA] = {
		.name = "writeback-alpha", .error = EINVAL, .flags = RULE_FOR_ADF,
		.when = "An unscaled composition is written in a format with alpha while a layer "
			"uses the scaler.",
		.fix = "Write to a format with X in place of A.",
	},
	[RULE_WRITEBACK_UPSCALE] = {
		.name = "writeback-upscale", .error = WARNING, .flags = RULE_FOR_ADF,
		.when = "The scaler enlarges for write-back only. The API document allows this "
			"(its Example 4 does it), but the 2015 driver rejects it.",
		.fix = "On a board, write back at the source's size or less.",
	},
	[RULE_WRITEBACK_SPECIAL_CASE] = {
		.name = "writeback-special-case", .error = WARNING, .flags = RULE_FOR_ADF,
		.when = "The only input fills the screen, and its MEMORY rectangle does not fit "
			"the output. The API document says that the composition is written at the "
			"output's size; the 2015 driver rejects the post or writes something "
			"else.",
		.fix = "Give the MEMORY config the output's size.",
	},
	[RULE_WRITEBACK_PATH_BUSY] = {
		.name = "writeback-path-busy", .error = WARNING, .flags = RULE_FOR_ADF,
		.when = "A single layer is written back unscaled while a layer is scaled for the "
			"display. The API document allows this, but the 2015 driver rejects it.",
		.fix = "On a board, write back and scale in separate posts.",
	},
	[RULE_OUTPUT_OVERLAY] = {
		.name = "output-overlay", .error = WARNING, .flags = RULE_FOR_ADF,
		.when = "The engine that the output names does not support the output's format as "
			"an input. The API document says that the engine does not matter, but the "
			"2015 driver rejects the post.",
		.fix = "Name VIDEO1, which takes every output format.",
	},
	[RULE_MEMORY_ONLY_LAYER] = {
		.name = "memory-only-layer", .error = WARNING, .flags = RULE_FOR_ADF,
		.when = "An input has no PRIMARY config. It is written back and not shown, as the "
			"API document has it; the 2015 driver shows it too.",
		.fix = "On a board, expect the layer to appear on screen.",
	},
	[RULE_ALPHA_IGNORED] = {
		.name = "alpha-ignored", .error = WARNING, .flags = RULE_FOR_ADF,
		.when = "PIXEL and LAYER are both set, with a layer_alpha below 255. The hardware "
			"cannot combine them, and pixel alpha wins.",
		.fix = "Fade the pixels on the GPU, or use LAYER alone.",
	},
	[RULE_OUTPUT_RECT] = {
		.name = "output-rect", .error = WARNING, .flags = RULE_FOR_ADF,
		.when = "The output config's display size differs from its buffer's size, and is "
			"ignored.",
		.fix = "The output's size is the ADF buffer's w and h.",
	},
	[RULE_SRGB_NO_GAMMA] = {
		.name = "srgb-no-gamma", .error = WARNING, .flags = RULE_FOR_ADF,
		.when = "SRGB converts a layer to linear light, and no output gamma converts it "
			"back, so it looks dark.",
		.fix = "Set display.gamma to \"srgb\".",
	},
	[RULE_AFBC_OPAQUE] = {
		.name = "afbc-opaque", .error = WARNING, .flags = RULE_FOR_BOTH,
		.when = "An AFBC buffer has subblocks that are compressed with YTR (or in a build "
			"without afbc-coding), subblocks that do not decode, or headers that point "
			"outside it. They are drawn as a magenta hatch, and their sizes still count "
			"for timing.",
		.fix = "For YTR, supply the picture as a PNG with \"afbc\": true. Otherwise check "
			"the format, the offset and the flags.",
	},
	[RULE_AFBC_LAYOUT] = {
		.name = "afbc-layout", .error = WARNING, .flags = RULE_FOR_BOTH,
		.when = "AFBC bytes from a file or a caller are in a layout that no public sample "
			"shows: 5:5:5:1, 10-bit RGB, VUY101010 or split YUV. Or they have no coded "
			"subblock and so are read in our plain packing, which is Arm's only for "
			"unsplit 32-bit RGBA.",
		.fix = "Compare the picture with an uncompressed copy. The plain packing is right "
			"for buffers that `convert` made.",
	},
	[RULE_UNDERRUN] = {
		.name = "underrun", .error = WARNING, .flags = RULE_FOR_BOTH,
		.when = "In the timing model a layer's FIFO runs empty, or the scaler falls "
			"behind. A board would flicker.",
		.fix = "Read fewer bytes on those lines (AFBC, fewer or narrower layers, less "
			"shrinking), or give the display more bandwidth or priority.",
	},
	[RULE_OVERRUN] = {
		.name = "overrun", .error = WARNING, .flags = RULE_FOR_BOTH,
		.when = "In the timing model the write-back FIFO fills up, or the scaler falls "
			"behind. A board would lose pixels.",
		.fix = "Write a smaller or narrower format, or give the display more bandwidth.",
	},

	/* The KMS rules. A KMS rule shares an ADF rule's name only if it has the same meaning. */
	[RULE_KMS_FB_FLAGS] = {
		.name = "fb-flags", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "ADDFB2's flags have a bit other than INTERLACED and MODIFIERS. Only a "
			"program can do this.",
		.fix = "Clear the other bits.",
	},
	[RULE_KMS_FB_SIZE] = {
		.name = "fb-size", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "A framebuffer's width or height is below 2 (DP650: 4) or above "
			"max_line_size. The whole framebuffer counts, not the part that is shown.",
		.fix = "Pad a framebuffer that is too small. For one that is too large, make a "
			"framebuffer of only the part that you show.",
	},
	[RULE_KMS_FB_FORMAT] = {
		.name = "fb-format", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "DRM has no format with this code. It does not know Arm's own codes, such "
			"as MXYV and M12A.",
		.fix = "Use the code from drm_fourcc.h.",
	},
	[RULE_KMS_AFBC_ONLY] = {
		.name = "afbc-only", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "A format that this driver takes only as AFBC has the linear modifier.",
		.fix = "Give it an AFBC modifier, or use a linear format such as NV12.",
	},
	[RULE_KMS_FB_HANDLE] = {
		.name = "fb-handle", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "A plane of the format has the handle 0, or an AFBC framebuffer has one "
			"that is not known. Only a program can do this.",
		.fix = "Give a handle for each of the format's planes, even if they are all the "
			"same.",
	},
	[RULE_KMS_FB_RANGE] = {
		.name = "fb-range", .error = ERANGE, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "A framebuffer's plane ends at or past 4 GiB.",
		.fix = "Check the offset and the pitch.",
	},
	[RULE_KMS_PITCH_SHORT] = {
		.name = "pitch-short", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "A pitch is less than the bytes of one row of pixels, with AFBC too. For "
			"X0L2 and X0L0 that is 2 bytes a pixel: half of the pitch that ADF has.",
		.fix = "Give the pitch in bytes, not pixels.",
	},
	[RULE_KMS_FB_SLOTS] = {
		.name = "fb-slots", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "ADDFB2's four slots do not agree: a modifier is given without the "
			"MODIFIERS flag, the planes' modifiers differ, or a slot past the "
			"format's planes is in use.",
		.fix = "Set DRM_MODE_FB_MODIFIERS, give each plane the same modifier, and zero "
			"the other slots.",
	},
	[RULE_KMS_FB_MODIFIER] = {
		.name = "fb-modifier", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "The modifier is not allowed with the format. The driver takes 16x16 AFBC "
			"only: with YTR for RGB and without it for YUV; SPLIT only with SPARSE, "
			"and for RGB of 3 bytes or more or YUV that is not subsampled; CBR only "
			"for 4:2:0.",
		.fix = "Pick a pair that `formats --driver kms` lists.",
	},
	[RULE_KMS_AFBC_OFFSET] = {
		.name = "afbc-offset", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "An AFBC framebuffer's offset is not 0.",
		.fix = "Give the framebuffer a buffer of its own.",
	},
	[RULE_KMS_AFBC_SIZE] = {
		.name = "afbc-size", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "An AFBC framebuffer's width or height is not a multiple of 16.",
		.fix = "Count the padding in the framebuffer, and crop it off with the source "
			"rectangle: 1080 lines need a height of 1088.",
	},
	[RULE_KMS_AFBC_PITCH] = {
		.name = "afbc-pitch", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "An AFBC framebuffer's pitch is not exactly its width times the format's "
			"bits, over 8.",
		.fix = "Do not pad the pitch: the hardware never uses it.",
	},
	[RULE_KMS_BUFFER_SMALL] = {
		.name = "buffer-small", .error = EINVAL,
		.flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "The framebuffer's last row ends past the end of its buffer. With AFBC, "
			"also if there is no room for the headers and a full slot for each "
			"superblock, each rounded up to 128 bytes.",
		.fix = "Allocate more, or check the offset, pitch and height.",
	},
	[RULE_KMS_HANDLE_UNKNOWN] = {
		.name = "handle-unknown", .error = ENOENT,
		.flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "A linear framebuffer names a handle that this DRM file does not have. "
			"Only a program can do this.",
		.fix = "Handles belong to one open file: pass buffers between files with PRIME.",
	},
	[RULE_KMS_COMMIT_FLAGS] = {
		.name = "commit-flags", .error = EINVAL,
		.flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "The client has not set the ATOMIC capability, or a commit or flip has a "
			"flag that is unknown, ASYNC, or TEST_ONLY with an event. Only a program "
			"can do this.",
		.fix = "Set DRM_CLIENT_CAP_ATOMIC first, and leave the event out of a test.",
	},
	[RULE_KMS_PROPERTY_UNKNOWN] = {
		.name = "property-unknown", .error = ENOENT,
		.flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "The object does not exist or has no such property. The smart plane has "
			"no rotation, not even rotate-0, and only video planes have "
			"COLOR_ENCODING and COLOR_RANGE.",
		.fix = "Set only the properties that the plane lists.",
	},
	[RULE_KMS_PROPERTY_VALUE] = {
		.name = "property-value", .error = EINVAL,
		.flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "A property is read-only, or its value is out of range. rotation needs "
			"exactly one of rotate-0, -90, -180 and -270, even to reflect.",
		.fix = "Keep to the property's range: a reflection alone is rotate-0 | "
			"reflect-x.",
	},
	[RULE_KMS_PLANE_INCOMPLETE] = {
		.name = "plane-incomplete", .error = EINVAL,
		.flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "A plane has only one of FB_ID and CRTC_ID. Only a program can do this.",
		.fix = "Set both properties to show the plane, or clear both to turn it off.",
	},
	[RULE_KMS_PLANE_FORMAT] = {
		.name = "plane-format", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "The plane does not list the framebuffer's format.",
		.fix = "Use a plane that lists the format, or convert the buffer. Only video "
			"planes support YUV, and the smart plane supports only 8888 formats.",
	},
	[RULE_KMS_CRTC_RANGE] = {
		.name = "crtc-range", .error = ERANGE, .flags = RULE_FOR_KMS,
		.when = "CRTC_X + CRTC_W or CRTC_Y + CRTC_H is 2^31 or more.",
		.fix = "Check for a negative number that was stored as unsigned.",
	},
	[RULE_KMS_SRC_OUTSIDE] = {
		.name = "src-outside", .error = ENOSPC, .flags = RULE_FOR_KMS,
		.when = "The source rectangle, with its fractions, ends outside the framebuffer.",
		.fix = "Keep the source rectangle inside the framebuffer. The SRC properties are "
			"in 16.16 fixed point, so shift pixels left by 16.",
	},
	[RULE_KMS_CRTC_STATE] = {
		.name = "crtc-state", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "The CRTC is active with no mode, has a mode but no connector or the "
			"reverse, or is asked for an event or a fence while it stays off; or "
			"write-back has no active CRTC, or a fence but no framebuffer. Only a "
			"program can do this.",
		.fix = "Set ACTIVE, MODE_ID and the connector's CRTC_ID in one commit.",
	},
	[RULE_KMS_MODE_BAD] = {
		.name = "mode-bad", .error = EINVAL, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "A new mode is malformed, interlaced (which is not modelled), larger than "
			"max_line_size or faster than mclk. Only a program can do this.",
		.fix = "Use one of the connector's modes.",
	},
	[RULE_KMS_WRITEBACK_FB_SIZE] = {
		.name = "writeback-fb-size", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "The write-back framebuffer is not the size of the mode.",
		.fix = "Give the framebuffer the mode's size: this driver never scales for "
			"write-back.",
	},
	[RULE_KMS_WRITEBACK_MODIFIER] = {
		.name = "writeback-modifier", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "The write-back framebuffer has a modifier.",
		.fix = "Use a linear framebuffer.",
	},
	[RULE_KMS_OUTPUT_FORMAT] = {
		.name = "output-format", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "Write-back cannot produce the format. Under KMS that includes the 8888 "
			"formats with alpha.",
		.fix = "Pick a write-back format that `info --driver kms` lists.",
	},
	[RULE_KMS_PITCH_ALIGN] = {
		.name = "pitch-align", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "A linear pitch is not a multiple of 8 (DP650: 16, and 64 at rotate-90 "
			"and rotate-270). The pitch of X0L2 and X0L0 counts double. The rule "
			"applies to write-back too.",
		.fix = "Pad the rows. For a raw file with unpadded rows, set `repack`: a larger "
			"pitch alone shears the picture.",
	},
	[RULE_KMS_TILE_SIZE] = {
		.name = "tile-size", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "An X0L2 or X0L0 framebuffer has an odd width or height.",
		.fix = "Pad it to whole 2x2 tiles.",
	},
	[RULE_KMS_TILE_CROP] = {
		.name = "tile-crop", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "The source of an X0L2 or X0L0 plane starts at an odd x or y.",
		.fix = "Start at a whole 2x2 tile.",
	},
	[RULE_KMS_CRTC_SIZE] = {
		.name = "crtc-size", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "CRTC_W or CRTC_H is below 2 (DP650: 4) or above max_line_size, whatever "
			"part is on screen.",
		.fix = "Crop a larger plane, and pad a smaller one with transparent pixels.",
	},
	[RULE_KMS_SRC_EMPTY] = {
		.name = "src-empty", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "SRC_W or SRC_H is 0. Mainline divides by zero here; we reject the "
			"commit.",
		.fix = "Set the source rectangle, in 16.16 fixed point.",
	},
	[RULE_KMS_CHROMA_PITCH] = {
		.name = "chroma-pitch", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "The two chroma planes have different pitches, which only DP500 allows.",
		.fix = "Give them the same pitch.",
	},
	[RULE_KMS_PLANE_SCALING] = {
		.name = "plane-scaling", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "The plane cannot scale, and CRTC_W x CRTC_H is not the source's size in "
			"whole pixels, swapped at rotate-90 and rotate-270.",
		.fix = "Make the sizes agree, or use a plane that can scale.",
	},
	[RULE_KMS_PLANE_ROTATION] = {
		.name = "plane-rotation", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "Plane 1 of DP650 is rotated or reflected without AFBC.",
		.fix = "Use a video plane, or AFBC.",
	},
	[RULE_KMS_ROTATION_FORMAT] = {
		.name = "rotation-format", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "The format does not support the rotation: linear RGB888 and BGR888 "
			"support only rotate-0, and rotate-90 and rotate-270 need a format for "
			"which the product has a rotation memory layout.",
		.fix = "Use a 32-bit RGB format, NV12 or P010.",
	},
	[RULE_KMS_PLANE_AFBC] = {
		.name = "plane-afbc", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "The smart plane is given AFBC.",
		.fix = "Use another plane.",
	},
	[RULE_KMS_ALPHA_BLEND] = {
		.name = "alpha-blend", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "alpha is below 65535 for a format with alpha, and the blend mode is not "
			"None. The hardware applies plane alpha or pixel alpha but not both, and "
			"Pre-multiplied is the default.",
		.fix = "Set the blend mode to None, which ignores the pixels' alpha, or fade the "
			"pixels themselves.",
	},
	[RULE_KMS_ROTATION_MEMORY] = {
		.name = "rotation-memory", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "A plane at rotate-90 or rotate-270 needs more than its share of rotation "
			"memory: CRTC_W times 32 bytes, or fewer for some formats. Such planes "
			"and AFBC planes share the memory, lowest first: each takes half of what "
			"is left, and the last takes all of it. A single plane gets one bank.",
		.fix = "Put the widest rotated framebuffer on the lowest plane, or rotate or "
			"compress fewer planes.",
	},
	[RULE_KMS_GAMMA_LUT] = {
		.name = "gamma-lut", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "GAMMA_LUT does not have 4096 entries, or has an entry whose red, green "
			"and blue differ.",
		.fix = "Give one curve of 4096 entries for all three. Tint with the CTM.",
	},
	[RULE_KMS_CTM_RANGE] = {
		.name = "ctm-range", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "A CTM coefficient is below -4 or at least 4, or is negative with a "
			"magnitude below 1/4096.",
		.fix = "Keep to that range, and clear the sign bit of a zero.",
	},
	[RULE_KMS_SCALER_COUNT] = {
		.name = "scaler-count", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "More than one plane is scaled. A plane at rotate-90 or rotate-270 counts "
			"as scaled if its CRTC_W and CRTC_H are not swapped.",
		.fix = "Use the scaler for one plane, and let the GPU scale the rest.",
	},
	[RULE_KMS_SCALER_CLOCK] = {
		.name = "scaler-clock", .error = EINVAL, .flags = RULE_FOR_KMS,
		.when = "mclk is too slow for the scaled plane. Enlarging counts too, and DP500 "
			"needs 1.5 times the pixel clock for any scaling.",
		.fix = "Raise mclk, or scale the plane less.",
	},
	[RULE_KMS_MODESET] = {
		.name = "modeset-needed", .error = EINVAL,
		.flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "The commit changes the mode, ACTIVE, the display's connector or "
			"GAMMA_LUT without ALLOW_MODESET. Only a program can do this.",
		.fix = "Set DRM_MODE_ATOMIC_ALLOW_MODESET. For this driver a new gamma table is "
			"a modeset.",
	},
	[RULE_KMS_FLIP] = {
		.name = "flip-refused", .error = EINVAL,
		.flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "A legacy page flip changes the format. Only a program can do this.",
		.fix = "Use SETCRTC, or an atomic commit.",
	},
	[RULE_KMS_BUSY] = {
		.name = "commit-busy", .error = EBUSY, .flags = RULE_FOR_KMS | RULE_NOT_RECORDED,
		.when = "A NONBLOCK commit or a page flip comes before the last one has reached "
			"the screen, or a page flip finds the primary plane off. Only a program "
			"can do this.",
		.fix = "Wait for the flip event.",
	},
	[RULE_KMS_PLANE_CUT] = {
		.name = "plane-cut", .error = WARNING, .flags = RULE_FOR_KMS,
		.when = "A plane is partly or wholly off screen. We clip it at the edge, as DRM "
			"intends, and count only the visible part for timing. The driver passes "
			"it to the hardware unclipped, and no source says what that shows.",
		.fix = "For a board, clip the plane and its source yourself.",
	},
	[RULE_KMS_BT2020] = {
		.name = "bt2020-limited", .error = WARNING, .flags = RULE_FOR_KMS,
		.when = "A YUV plane is BT.2020 with limited range. Mainline's matrix does not "
			"expand that range, so black is grey and white is dim.",
		.fix = "Use full range, or BT.709.",
	},
	[RULE_KMS_CHROMA_SWAP] = {
		.name = "chroma-swap", .error = WARNING, .flags = RULE_FOR_KMS,
		.when = "The source of a linear YUYV or UYVY plane starts at an odd x. The driver "
			"only moves the address, so Cb and Cr change places.",
		.fix = "Start at an even x.",
	},
};
// clang-format on
