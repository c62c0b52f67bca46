#include "driver/rule.h"

#include <errno.h>
#include <strings.h>

enum {
	WARNING = 0
};

const struct rule rule_table[N_RULES] = {
	[RULE_CUSTOM_DATA] = { "custom-data", EINVAL,
			       "The custom data's size, or the config size that it states, is not "
			       "exactly right, or a list is too long. Only the C API can do this.",
			       "Pass MALIDP_CUSTOM_DATA_SIZE(n), and set "
			       "sizeof_malidp_buffer_config." },
	[RULE_BAD_HANDLE] = { "bad-handle", EBADF,
			      "An fd or acquire_fence is not a live handle of this device, or an "
			      "output's memory is read-only. Only the C API can do this.",
			      "Allocate or import the buffer, and put the handle that you get in "
			      "fd." },
	[RULE_UNKNOWN_BITS] = { "unknown-bits", EINVAL,
				"flags, alpha_mode or transform has a bit that means nothing.",
				"Use the names: the numbers behind flags and alpha modes are not "
				"Arm's." },
	[RULE_POST_EMPTY] = { "post-empty", EINVAL, "One of the two lists is empty.",
			      "Give at least one ADF buffer and one config for it." },
	[RULE_OVERLAY_UNKNOWN] = { "overlay-unknown", ENOENT,
				   "The product has no such engine. An output must name a valid "
				   "one too.",
				   "Pick an engine that `info` lists." },
	[RULE_INTERFACE_UNKNOWN] = { "interface-unknown", EINVAL,
				     "The interface is neither PRIMARY nor MEMORY.",
				     "Use PRIMARY for the screen and MEMORY for write-back." },
	[RULE_BUFFER_INDEX] = { "buffer-index", EINVAL,
				"adf_buffer_index is past the end of the ADF buffers.",
				"Count the buffers from 0." },
	[RULE_BUFFER_UNUSED] = { "buffer-unused", EINVAL, "No config refers to an ADF buffer.",
				 "Add a config for it, or leave the buffer out." },
	[RULE_NO_INPUT] = { "no-input", EINVAL, "The post has nothing to read.",
			    "Add a config without BUFFER_OUTPUT." },
	[RULE_CONFIG_DUPLICATE] = { "config-duplicate", EINVAL,
				    "A buffer has two configs for one interface.",
				    "To show the same memory twice, list it twice among the ADF "
				    "buffers." },
	[RULE_CONFIG_MISMATCH] = { "config-mismatch", EINVAL,
				   "A buffer's two configs differ in flags, transform, alpha mode, "
				   "layer alpha or AFBC crop.",
				   "A layer is read once for both interfaces, so only its "
				   "rectangle may differ. The MEMORY config inherits nothing: "
				   "repeat the fields." },
	[RULE_OVERLAY_FORMAT] = { "overlay-format", EINVAL,
				  "The engine does not take the input's format.",
				  "Move it to an engine that does, or convert it. Only video "
				  "engines take YUV, and the smart layer only 8888 formats." },
	[RULE_OVERLAY_FEATURE] = { "overlay-feature", EINVAL,
				   "The engine cannot transform, decode AFBC or scale for the "
				   "display as the layer needs.",
				   "Move the layer to an engine that can." },
	[RULE_OVERLAY_FULL] = { "overlay-full", EINVAL,
				"An engine has more inputs than its n_supported_layers.",
				"Spread them over the engines, or let the GPU merge some." },
	[RULE_PLANE_COUNT] = { "plane-count", EINVAL,
			       "n_planes is not the format's number of planes, or not 1 with AFBC.",
			       "Give that many offsets and pitches." },
	[RULE_SUBSAMPLING] = { "subsampling", EINVAL,
			       "w or h is 0, or no multiple of the chroma subsampling. Formats "
			       "that exist only as AFBC are exempt.",
			       "Crop to even sizes." },
	[RULE_PITCH_SHORT] = { "pitch-short", EINVAL,
			       "A pitch is less than the bytes of a row (for Y0L2 and X0L0, a row "
			       "of 2x2 tiles). This holds with AFBC too, unless the format exists "
			       "only as AFBC.",
			       "Give the pitch in bytes, not pixels." },
	[RULE_BUFFER_SMALL] = { "buffer-small", EINVAL,
				"The last row ends past the end of memory. With AFBC, also if "
				"there is no room for a header and a full slot for each "
				"superblock.",
				"Allocate more, or check the offset, pitch and height." },
	[RULE_PITCH_ALIGN] = { "pitch-align", EINVAL,
			       "Without AFBC, a pitch is no multiple of 8 (DP650: 16, and 64 at "
			       "R90 and R270). Outputs count too.",
			       "Pad the rows. For a raw file with tight rows, set `repack`." },
	[RULE_OFFSET_ALIGN] = { "offset-align", EINVAL,
				"An AFBC offset is no multiple of 16. With two or three planes: "
				"the first offset is odd, or the last two differ modulo 8.",
				"Move the planes, or crop by a multiple of 8 pixels." },
	[RULE_CHROMA_PITCH] = { "chroma-pitch", EINVAL,
				"The two chroma planes have different pitches, which only DP500 "
				"allows.",
				"Give them the same pitch." },
	[RULE_AFBC_SIZE] = { "afbc-size", EINVAL,
			     "w plus the left and right crop, or h plus the top and bottom crop, "
			     "is no multiple of 16.",
			     "Count the padding as crop: 1080 lines need an afbc_crop_b of 8." },
	[RULE_AFBC_CROP] = { "afbc-crop", EINVAL,
			     "An AFBC crop is no multiple of the chroma subsampling.",
			     "Crop by even amounts." },
	[RULE_AFBC_FORMAT] = { "afbc-format", EINVAL,
			       "The format has no AFBC, or no split block where that is asked for.",
			       "Pick one that `formats` marks for it. Use a format with alpha in "
			       "place of one with X." },
	[RULE_AFBC_FLAG] = { "afbc-flag", EINVAL,
			     "AFBC_YTR, AFBC_SPLITBLK or a format that exists only as AFBC is used "
			     "without the AFBC flag.",
			     "Add AFBC, or drop the other flag." },
	[RULE_TRANSFORM_FORMAT] = { "transform-format", EINVAL,
				    "A linear RGB888, BGR888, Y0L2 or (assumed) X0L0 buffer is "
				    "rotated or flipped.",
				    "Use a 32-bit format, NV12 or P010, or AFBC." },
	[RULE_SIZE_RANGE] = { "size-range", EINVAL,
			      "A buffer's w or h, or an input's display width or height, is below "
			      "2 (DP650: 4) or above max_line_size.",
			      "Crop a larger one, and pad a smaller one with transparent pixels." },
	[RULE_OFF_SCREEN] = { "off-screen", ENOSPC,
			      "A rectangle on the display leaves the mode. The hardware does not "
			      "clip.",
			      "Crop the source and the rectangle. At R90 and R270, display_height "
			      "is the width on screen." },
	[RULE_ALPHA_PREMULT] = { "alpha-premult", EINVAL, "PREMULT is set without PIXEL.",
				 "Use PIXEL with it." },
	[RULE_ALPHA_FORMAT] = { "alpha-format", EINVAL,
				"PIXEL is set for a format that has no alpha.",
				"Use NONE or LAYER, or a format with alpha." },
	[RULE_SRGB] = { "srgb", EINVAL,
			"SRGB is set on an output, a YUV format or an engine that lacks it (all of "
			"DP500's), or with FORCE_NO_IGAMMA.",
			"Drop the flag." },
	[RULE_SMART_UNIFORM] = { "smart-uniform", EINVAL,
				 "The smart layer's inputs differ in format, flags, alpha mode or "
				 "layer alpha.",
				 "They share one set of registers: make them alike, or move one to "
				 "another engine." },
	[RULE_SMART_OVERLAP] = { "smart-overlap", EINVAL,
				 "Two smart rectangles overlap. They may touch.",
				 "Crop one, or move it to another engine." },
	[RULE_SMART_ORDER] = { "smart-order", EINVAL,
			       "In the order of the ADF buffers, smart rectangles are not sorted "
			       "by left, then top.",
			       "Sort the ADF buffers." },
	[RULE_SMART_BBOX] = { "smart-bbox", EINVAL, "A smart rectangle leaves the bounding box.",
			      "Enlarge the box, or make it all zero to get the union of the "
			      "rectangles." },
	[RULE_ROTATION_MEMORY] = { "rotation-memory", EINVAL,
				   "A layer needs more than its share of rotation memory. Inputs "
				   "with AFBC, R90, R180 or R270 share it in engine order: all for "
				   "one, half each for two, a half and two quarters for three. "
				   "Each needs its width after rotation times 32 bytes (24 for "
				   "8-bit 4:2:0; on DP500, its bits per pixel).",
				   "Put the widest layer on the lowest engine, or rotate or "
				   "compress fewer layers." },
	[RULE_SCALER_COUNT] = { "scaler-count", EINVAL,
				"The post scales more things than there are scalers. A layer "
				"scaled for the display counts, and so does a scaled write-back, "
				"unless it is of that layer at the same size.",
				"Spend the scaler on one, and let the GPU scale the rest." },
	[RULE_SCALER_CLOCK] = { "scaler-clock", EINVAL,
				"A layer is scaled down for the display, and mclk is too slow to "
				"read its lines in time.",
				"Raise mclk, or shrink the layer less." },
	[RULE_OUTPUT_COUNT] = { "output-count", EINVAL, "The post has more than one output buffer.",
				"Write back one in each post." },
	[RULE_OUTPUT_INTERFACE] = { "output-interface", EINVAL, "An output targets PRIMARY.",
				    "Target MEMORY." },
	[RULE_OUTPUT_LAYOUT] = { "output-layout", EINVAL, "An output has a transform or AFBC.",
				 "Write-back is linear and upright: transform the inputs." },
	[RULE_OUTPUT_FORMAT] = { "output-format", EINVAL, "Write-back cannot produce the format.",
				 "Pick an output format that `info` lists." },
	[RULE_WRITEBACK_NO_OUTPUT] = { "writeback-no-output", EINVAL,
				       "An input targets MEMORY, but there is no output buffer.",
				       "Add an ADF buffer and a config with BUFFER_OUTPUT." },
	[RULE_WRITEBACK_NO_INPUT] = { "writeback-no-input", EINVAL,
				      "There is an output, but no input targets MEMORY.",
				      "Give every input a MEMORY config to write the composition, "
				      "or just one to write that layer." },
	[RULE_WRITEBACK_PARTIAL] = { "writeback-partial", EINVAL,
				     "The post writes back a composition, but an input lacks one "
				     "of the two interfaces.",
				     "Give every input both configs, or only one of them a MEMORY "
				     "config." },
	[RULE_WRITEBACK_SIZE] = { "writeback-size", EINVAL,
				  "A selected layer's rectangle on MEMORY is not the size of the "
				  "output buffer.",
				  "Make them equal. At R90 and R270, display_height is the "
				  "width." },
	[RULE_WRITEBACK_LAYER] = { "writeback-layer", EINVAL,
				   "The selected layer's engine cannot scale, and so has no path "
				   "to memory.",
				   "Move the layer to an engine that can scale, or write back the "
				   "composition." },
	[RULE_WRITEBACK_LAYOUT] = { "writeback-layout", EINVAL,
				    "In a composition, a MEMORY rectangle differs from the PRIMARY "
				    "one. In a scaled one, a left, top, width or height is neither "
				    "floor(primary x output / mode) nor one more.",
				    "Scale every rectangle by the same factor, rounding down." },
	[RULE_WRITEBACK_ALPHA] = { "writeback-alpha", EINVAL,
				   "An unscaled composition goes to a format with alpha while a "
				   "layer holds the scaler.",
				   "Write to a format with X in place of A." },
	[RULE_WRITEBACK_UPSCALE] = { "writeback-upscale", WARNING,
				     "The scaler enlarges for memory only. The API document allows "
				     "it (its Example 4 does it), but the 2015 driver refuses.",
				     "On a board, write back at the source's size or less." },
	[RULE_WRITEBACK_SPECIAL_CASE] = { "writeback-special-case", WARNING,
					  "The only input fills the screen, and its MEMORY "
					  "rectangle does not fit the output. The API document "
					  "says that the composition is written at the output's "
					  "size; the 2015 driver refuses or writes something else.",
					  "Give the MEMORY config the output's size." },
	[RULE_WRITEBACK_PATH_BUSY] = { "writeback-path-busy", WARNING,
				       "A selected layer is written unscaled while a layer is "
				       "scaled for the display. The API document allows it, but "
				       "the 2015 driver refuses.",
				       "On a board, do these in separate posts." },
	[RULE_OUTPUT_OVERLAY] = { "output-overlay", WARNING,
				  "The engine that the output names does not take its format as "
				  "input. The API document says that the engine does not matter, "
				  "but the 2015 driver refuses.",
				  "Name VIDEO1, which takes every output format." },
	[RULE_MEMORY_ONLY_LAYER] = { "memory-only-layer", WARNING,
				     "An input has no PRIMARY config. It is written back and not "
				     "shown, as the API document has it; the 2015 driver shows it "
				     "too.",
				     "On a board, expect it on screen." },
	[RULE_ALPHA_IGNORED] = { "alpha-ignored", WARNING,
				 "PIXEL and LAYER are both set, with a layer_alpha below 255. The "
				 "hardware cannot combine them, and pixel alpha wins.",
				 "Fade the pixels on the GPU, or use LAYER alone." },
	[RULE_OUTPUT_RECT] = { "output-rect", WARNING,
			       "The output config's display size is not its buffer's. It is "
			       "ignored.",
			       "The output's size is the ADF buffer's w and h." },
	[RULE_SRGB_NO_GAMMA] = { "srgb-no-gamma", WARNING,
				 "SRGB takes a layer to linear light, and no output gamma takes it "
				 "back, so it looks dark.",
				 "Set display.gamma to \"srgb\"." },
	[RULE_AFBC_OPAQUE] = { "afbc-opaque", WARNING,
			       "An AFBC buffer has compressed subblocks, whose coding is not "
			       "public, or headers that point outside it. They are drawn as a "
			       "magenta hatch, and their sizes still count for timing.",
			       "Supply the picture as a PNG with \"afbc\": true. If it is all "
			       "hatch, check the offset and the flag." },
	[RULE_AFBC_LAYOUT] = { "afbc-layout", WARNING,
			       "AFBC bytes from a file or a caller are in a format other than "
			       "32-bit RGBA, or split block. For those the packing of raw "
			       "subblocks is our own, not Arm's.",
			       "Expect the right picture only from buffers that `convert` made." },
	[RULE_UNDERRUN] = { "underrun", WARNING,
			    "In the timing model a layer's FIFO runs empty, or the scaler falls "
			    "behind. A board would flicker.",
			    "Read fewer bytes on those lines (AFBC, fewer or narrower layers, less "
			    "shrinking), or give the display more bandwidth or priority." },
	[RULE_OVERRUN] = { "overrun", WARNING,
			   "In the timing model the write-back FIFO fills up, or the scaler falls "
			   "behind. A board would lose pixels.",
			   "Write a smaller or narrower format, or give the display more "
			   "bandwidth." },
};

const struct rule *rule_from_name(const char *name)
{
	char dashed[32] = "";

	for (size_t i = 0; name[i] != '\0' && i + 1 < sizeof(dashed); i++)
		dashed[i] = (char)(name[i] == '_' ? '-' : name[i]);
	for (size_t i = 0; i < N_RULES; i++) {
		if (strcasecmp(dashed, rule_table[i].name) == 0)
			return &rule_table[i];
	}
	return NULL;
}

const char *errno_name(int error)
{
	switch (error) {
	case EBADF:
		return "EBADF";
	case ENOENT:
		return "ENOENT";
	case ENOMEM:
		return "ENOMEM";
	case ENOSPC:
		return "ENOSPC";
	default:
		return "EINVAL";
	}
}
