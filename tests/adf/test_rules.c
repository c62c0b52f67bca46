/*
 * Tests every ADF rule on both sides of each of its limits. A test case is a scene file with a
 * placeholder, and two values for the placeholder: one that passes and one that breaks the rule.
 * The passing value must give no diagnostic, and the breaking value must give only that rule, so
 * the test also fails if one error causes a second, redundant error.
 */
#include "io/text.h"
#include "replay/replay.h"
#include "tests/support/test.h"

struct rule_case {
	/* The name of the rule under test, a colon, and a description of the test case. */
	const char *name;
	/*
	 * Fragments of a scene file's JSON, with ' in place of ", and with @ where the value under
	 * test goes.
	 */
	const char *device, *buffers, *configs;
	const char *passes, *breaks;
};

/*
 * JSON fragments for a scene's ADF buffers, which are 64x64 by default, and for their
 * malidp_buffer_configs.
 */
#define AT(engine, format) "'overlay_engine': '" engine "', 'format': '" format "'"
#define BUF(engine, format) AT(engine, format) ", 'w': 64, 'h': 64"
#define SCREEN(engine, format) AT(engine, format) ", 'w': 640, 'h': 480"
#define C(index) "'adf_buffer_index': " #index
#define MEM(index) C(index) ", 'adf_intf_id': 'MEMORY'"
#define OUT(index) C(index) ", 'flags': 'BUFFER_OUTPUT'"
#define AFBC(index) C(index) ", 'flags': 'BUFFER_INPUT | AFBC'"
#define ROTATED(index) C(index) ", 'transform': 'R180'"
#define DP500 "'product': 'DP500'"
#define DP550 "'product': 'DP550'"
#define DP650 "'product': 'DP650'"
#define RGB "{" BUF("VIDEO1", "XRGB8888") "}"
#define SMART "{" BUF("SMART1", "ARGB8888") "}"
#define ONE "{" C(0) "}"
/*
 * SELECTED is the two malidp_buffer_configs that show buffer 0 and write that one layer back to
 * memory. TWO_LAYERS is a full-screen buffer and a 64x64 buffer.
 */
#define SELECTED "{" C(0) "}, {" MEM(0) "}"
#define TWO_LAYERS "{" SCREEN("VIDEO1", "RGB565") "}, {" BUF("GRAPHICS1", "RGB565") "}"

// clang-format off
static const struct rule_case cases[] = {
	{ "post-empty: no configs", DP550, RGB, "@", ONE, "" },
	{ "post-empty: no buffers", DP550, "@", ONE, RGB, "" },
	{ "overlay-unknown: past the last id", DP500, "{" BUF("@", "XRGB8888") "}", ONE, "2", "3" },
	{ "overlay-unknown: another product's name", DP550, "{" BUF("@", "XRGB8888") "}", ONE, "VIDEO2", "GRAPHICS2" },
	{ "overlay-unknown: on an output", DP550, RGB ", {" BUF("@", "XRGB8888") "}", SELECTED ", {" OUT(1) "}", "3", "4" },
	{ "interface-unknown: 2", DP550, RGB, "{" C(0) ", 'adf_intf_id': @}", "0", "2" },
	{ "buffer-index: one past the end", DP550, RGB, "{'adf_buffer_index': @}", "0", "1" },
	{ "buffer-index: on a bounding box", DP550, SMART, ONE ", {'adf_buffer_index': @, 'flags': 'SMART_BBOX'}", "0", "1" },
	{ "unknown-bits: in a transform", DP550, RGB, "{" C(0) ", 'transform': @}", "15", "16" },
	{ "buffer-unused: a second buffer", DP550, RGB ", " SMART, ONE "@", ", {" C(1) "}", "" },
	{ "no-input: only an output", DP550, RGB, "{" C(0) ", 'flags': '@'}", "", "BUFFER_OUTPUT" },
	{ "config-duplicate: twice on PRIMARY", DP550, RGB, ONE "@", "", ", " ONE },
	{ "config-mismatch: flags", DP550, RGB ", " RGB, ONE ", {" MEM(0) ", 'flags': 'BUFFER_INPUT@'}, {" OUT(1) "}", "", "|YUV_WIDE" },
	{ "config-mismatch: transform", DP550, RGB ", " RGB, ONE ", {" MEM(0) ", 'transform': '@'}, {" OUT(1) "}", "R0", "R90" },
	{ "config-mismatch: alpha mode", DP550, RGB ", " RGB, ONE ", {" MEM(0) ", 'alpha_mode': '@'}, {" OUT(1) "}", "NONE", "LAYER" },
	{ "config-mismatch: layer alpha", DP550, RGB ", " RGB, ONE ", {" MEM(0) ", 'layer_alpha': @}, {" OUT(1) "}", "255", "254" },
	{ "config-mismatch: crop counts only with AFBC", DP550, "{" BUF("VIDEO1", "RGB565") "}, " RGB,
	  "{" C(0) ", 'flags': '@'}, {" MEM(0) ", 'flags': '@', 'afbc_crop_l': 16}, {" OUT(1) "}", "BUFFER_INPUT", "AFBC" },
	{ "overlay-format: YUV on graphics", DP550, "{" BUF("@", "NV12") "}", ONE, "VIDEO2", "GRAPHICS1" },
	{ "overlay-format: smart takes only 8888", DP550, "{" BUF("SMART1", "@") "}", ONE, "BGRX8888", "ARGB2101010" },
	{ "overlay-format: DP550 adds RGBA8888", "'product': '@'", "{" BUF("VIDEO1", "RGBA8888") "}", ONE, "DP550", "DP500" },
	{ "overlay-format: DP550 adds P010", "'product': '@'", "{" BUF("VIDEO1", "P010") "}", ONE, "DP550", "DP500" },
	{ "overlay-format: DP650 adds X0L0", "'product': '@'", "{" BUF("VIDEO1", "X0L0") "}", ONE, "DP650", "DP550" },
	{ "overlay-format: a DRM name, and a DRM format that none has", DP550, "{" BUF("VIDEO1", "@") "}", ONE, "XVYU2101010", "NV21" },
	{ "overlay-format: an unknown code", DP550, "{" BUF("VIDEO1", "@") "}", ONE, "0x34325258", "0x12345678" },
	{ "overlay-feature: DP500 scaling", DP500, "{" BUF("@", "RGB565") "}", "{" C(0) ", 'display_width': 65}", "GRAPHICS1", "GRAPHICS2" },
	{ "overlay-feature: smart scaling", DP550, SMART, "{" C(0) ", 'display_height': @}", "64", "65" },
	{ "overlay-feature: smart flips", DP550, SMART, "{" C(0) ", 'transform': '@'}", "R0", "VFLIP" },
	{ "overlay-feature: smart AFBC", DP550, "{" BUF("@", "ARGB8888") "}", "{" AFBC(0) "}", "GRAPHICS1", "SMART1" },
	{ "overlay-feature: DP650 rotates graphics only as AFBC", DP650, "{" BUF("GRAPHICS1", "ARGB8888") "}", "{" ROTATED(0) ", 'flags': '@'}", "AFBC", "BUFFER_INPUT" },
	{ "overlay-full: two on one engine", DP550, RGB ", {" BUF("@", "RGB565") "}", ONE ", {" C(1) "}", "VIDEO2", "VIDEO1" },
	{ "overlay-full: a fifth smart rectangle", DP550, SMART ", " SMART ", " SMART ", " SMART ", {" BUF("@", "ARGB8888") "}",
	  ONE ", {" C(1) ", 'display_left': 64}, {" C(2) ", 'display_left': 128}, {" C(3) ", 'display_left': 192}, {" C(4) ", 'display_left': 256}", "VIDEO1", "SMART1" },
	{ "plane-count: NV12", DP550, "{" BUF("VIDEO1", "NV12") ", 'n_planes': @}", ONE, "2", "1" },
	{ "plane-count: too many", DP550, "{" BUF("VIDEO1", "RGB565") ", 'n_planes': @}", "{" AFBC(0) "}", "1", "255" },
	{ "subsampling: odd width", DP550, "{" AT("VIDEO1", "YUYV") ", 'w': @, 'h': 63}", ONE, "64", "63" },
	{ "subsampling: odd height", DP550, "{" AT("VIDEO1", "NV12") ", 'w': 64, 'h': @}", ONE, "64", "63" },
	{ "pitch-short: RGB", DP550, "{" BUF("VIDEO1", "RGB888") ", 'pitch': @}", ONE, "192", "184" },
	{ "pitch-short: chroma", DP550, "{" BUF("VIDEO1", "NV12") ", 'pitch': [64, @]}", ONE, "64", "56" },
	{ "pitch-short: tiles", DP550, "{" BUF("VIDEO1", "Y0L2") ", 'pitch': @}", ONE, "256", "248" },
	{ "pitch-short: with AFBC, but for formats that are only that", DP550, "{" BUF("VIDEO1", "@") ", 'pitch': 8}", "{" AFBC(0) "}", "NV16AFBC", "YUYV" },
	{ "buffer-small: the last row needs no padding", DP550, "{" BUF("VIDEO1", "RGB565") ", 'offset': 6, 'pitch': 200, 'fd': {'size': @}}", ONE, "12734", "12733" },
	{ "buffer-small: the chroma plane", DP550, "{" BUF("VIDEO1", "NV12") ", 'fd': {'size': @}}", ONE, "6144", "6143" },
	{ "buffer-small: AFBC slots", DP550, "{" AT("VIDEO1", "YUV10_420AFBC") ", 'w': 48, 'h': 16, 'offset': 16, 'fd': {'size': @}}", "{" AFBC(0) "}", "1616", "1615" },
	{ "buffer-small: a sum that wraps in 32 bits", DP550, "{" BUF("VIDEO1", "RGB565") ", 'offset': @, 'fd': {'size': 8192}}", ONE, "0", "4294967232" },
	{ "pitch-align: 8", DP550, "{" BUF("VIDEO1", "RGB565") ", 'pitch': @}", ONE, "136", "132" },
	{ "pitch-align: 16 on DP650", DP650, "{" BUF("VIDEO1", "RGB565") ", 'pitch': @}", "{" ROTATED(0) "}", "144", "136" },
	{ "pitch-align: 64 on DP650 at R270", DP650, "{" BUF("VIDEO1", "RGB565") ", 'pitch': @}", "{" C(0) ", 'transform': 'R270'}", "192", "160" },
	{ "pitch-align: not with AFBC", DP550, "{" BUF("VIDEO1", "RGB565") ", 'pitch': 130}", "{" C(0) ", 'flags': '@'}", "AFBC", "BUFFER_INPUT" },
	{ "pitch-align: an output", DP550, RGB ", {" BUF("VIDEO1", "XRGB8888") ", 'pitch': @}", SELECTED ", {" OUT(1) "}", "264", "260" },
	{ "offset-align: AFBC", DP550, "{" BUF("VIDEO1", "RGB565") ", 'offset': @}", "{" AFBC(0) "}", "16", "8" },
	{ "offset-align: an odd first plane", DP550, "{" BUF("VIDEO1", "YUV420") ", 'offset': [@, 8000, 16000]}", ONE, "2", "1" },
	{ "offset-align: two planes modulo 8", DP550, "{" BUF("VIDEO1", "NV12") ", 'offset': [2, @]}", ONE, "8002", "8000" },
	{ "offset-align: the last two of three", DP550, "{" BUF("VIDEO1", "YUV420") ", 'offset': [0, 8003, @]}", ONE, "16003", "16000" },
	{ "chroma-pitch: only DP500 has two", "'product': '@'", "{" BUF("VIDEO1", "YUV420") ", 'pitch': [64, 32, 48]}", ONE, "DP500", "DP550" },
	{ "afbc-size: width", DP550, "{" BUF("VIDEO1", "RGB565") "}", "{" AFBC(0) ", 'afbc_crop_l': 5, 'afbc_crop_r': @}", "11", "12" },
	{ "afbc-size: height", DP550, "{" AT("VIDEO1", "RGB565") ", 'w': 64, 'h': 56}", "{" AFBC(0) ", 'afbc_crop_b': @}", "8", "0" },
	{ "afbc-crop: odd rows of 4:2:0", DP550, "{" BUF("VIDEO1", "@") "}", "{" AFBC(0) ", 'afbc_crop_t': 1, 'afbc_crop_b': 15}", "NV16AFBC", "NV12AFBC" },
	{ "afbc-crop: odd columns of 4:2:2", DP550, "{" BUF("VIDEO1", "@") "}", "{" AFBC(0) ", 'afbc_crop_l': 1, 'afbc_crop_r': 15}", "XYUV", "UYVY" },
	{ "afbc-format: no alpha", DP550, "{" BUF("VIDEO1", "@") "}", "{" AFBC(0) "}", "ARGB8888", "XRGB8888" },
	{ "afbc-format: no split block on DP500", "'product': '@'", "{" BUF("VIDEO1", "ARGB8888") "}", "{" C(0) ", 'flags': 'AFBC | AFBC_SPLITBLK'}", "DP550", "DP500" },
	{ "afbc-format: split block from 24 bits", DP550, "{" BUF("VIDEO1", "@") "}", "{" C(0) ", 'flags': 'AFBC | AFBC_SPLITBLK'}", "RGB888", "RGB565" },
	{ "afbc-format: 10-bit 4:2:0 splits only on DP550", "'product': '@'", "{" BUF("VIDEO1", "YUV10_420AFBC") "}", "{" C(0) ", 'flags': 'AFBC | AFBC_SPLITBLK'}", "DP550", "DP650" },
	{ "afbc-flag: YTR alone", DP550, "{" BUF("VIDEO1", "RGB565") "}", "{" C(0) ", 'flags': '@AFBC_YTR'}", "AFBC | ", "" },
	{ "afbc-flag: a format that is only AFBC", DP550, "{" BUF("VIDEO1", "NV12AFBC") "}", "{" C(0) ", 'flags': '@'}", "AFBC", "BUFFER_INPUT" },
	{ "transform-format: RGB888 unless AFBC", DP550, "{" BUF("VIDEO1", "RGB888") "}", "{" C(0) ", 'transform': 'HFLIP', 'flags': '@'}", "AFBC", "BUFFER_INPUT" },
	{ "transform-format: tiles", DP650, "{" BUF("VIDEO1", "@") "}", "{" ROTATED(0) "}", "P010", "X0L0" },
	{ "size-range: 2", DP550, "{" AT("VIDEO1", "RGB565") ", 'w': @, 'h': 8}", ONE, "2", "1" },
	{ "size-range: 4 on DP650", DP650, "{" AT("VIDEO1", "RGB565") ", 'w': 8, 'h': @}", ONE, "4", "3" },
	{ "size-range: max_line_size", DP550 ", 'max_line_size': 1280", "{" AT("VIDEO1", "RGB565") ", 'w': @, 'h': 8}", "{" C(0) ", 'display_width': 640}", "1280", "1281" },
	{ "size-range: a display size", DP550, RGB, "{" C(0) ", 'display_width': @}", "2", "1" },
	{ "off-screen: right", DP550, RGB, "{" C(0) ", 'display_left': @}", "576", "577" },
	{ "off-screen: bottom, after rotation", DP550, "{" AT("VIDEO1", "RGB565") ", 'w': @, 'h': 600}", "{" C(0) ", 'transform': 'R90'}", "480", "481" },
	{ "alpha-premult: without PIXEL", DP550, SMART, "{" C(0) ", 'alpha_mode': '@ | PREMULT'}", "PIXEL", "LAYER" },
	{ "alpha-format: X is not alpha", DP550, "{" BUF("VIDEO1", "@") "}", "{" C(0) ", 'alpha_mode': 'PIXEL'}", "ABGR1555", "XRGB8888" },
	{ "alpha-format: nor are Y0L2's bits", DP550, "{" BUF("VIDEO1", "Y0L2") "}", "{" C(0) ", 'alpha_mode': '@'}", "LAYER", "PIXEL" },
	{ "alpha-format: on an output", DP550, RGB ", {" BUF("VIDEO1", "@") "}", SELECTED ", {" OUT(1) ", 'alpha_mode': 'PIXEL'}", "ARGB8888", "RGB888" },
	{ "srgb: not on DP500", "'product': '@'}, 'display': {'gamma': 'srgb'", RGB, "{" C(0) ", 'flags': 'SRGB'}", "DP550", "DP500" },
	{ "srgb: not on YUV", DP550 "}, 'display': {'gamma': 'srgb'", "{" BUF("VIDEO1", "@") "}", "{" C(0) ", 'flags': 'SRGB'}", "RGB565", "NV12" },
	{ "srgb: not with FORCE_NO_IGAMMA", DP550, RGB, "{" C(0) ", 'flags': 'FORCE_NO_IGAMMA@'}", "", " | SRGB" },
	{ "srgb: not on an output", DP550, RGB ", " RGB, SELECTED ", {" C(1) ", 'flags': 'BUFFER_OUTPUT@'}", "", " | SRGB" },
	{ "smart-uniform: format", DP550, SMART ", {" BUF("SMART1", "@") "}", ONE ", {" C(1) ", 'display_top': 64}", "ARGB8888", "ABGR8888" },
	{ "smart-uniform: flags", DP550, SMART ", " SMART, ONE ", {" C(1) ", 'display_top': 64, 'flags': 'BUFFER_INPUT@'}", "", " | FORCE_NO_IGAMMA" },
	{ "smart-uniform: alpha mode", DP550, SMART ", " SMART, ONE ", {" C(1) ", 'display_top': 64, 'alpha_mode': '@'}", "NONE", "PIXEL" },
	{ "smart-uniform: layer alpha", DP550, SMART ", " SMART, ONE ", {" C(1) ", 'display_top': 64, 'layer_alpha': @}", "255", "254" },
	{ "smart-overlap: touching is fine", DP550, SMART ", " SMART, ONE ", {" C(1) ", 'display_left': @, 'display_top': 63}", "64", "63" },
	{ "smart-order: by left", DP550, SMART ", " SMART, "{" C(0) ", 'display_left': 10}, {" C(1) ", 'display_left': @, 'display_top': 100}", "10", "9" },
	{ "smart-order: then by top", DP550, SMART ", " SMART, "{" C(0) ", 'display_top': 100}, {" C(1) ", 'display_top': @}", "164", "36" },
	{ "smart-bbox: one pixel short", DP550, SMART, ONE ", {" C(0) ", 'flags': 'SMART_BBOX', 'display_width': 64, 'display_height': @}", "64", "63" },
	{ "smart-bbox: all zero is the union", DP550, SMART, ONE ", {" C(0) ", 'flags': 'SMART_BBOX', 'display_left': @}", "0", "1" },
	{ "rotation-memory: one gets all", DP550 ", 'rotation_memory': @", RGB, "{" ROTATED(0) "}", "2048", "2047" },
	{ "rotation-memory: flips need none", DP550 ", 'rotation_memory': 0", RGB, "{" C(0) ", 'transform': '@'}", "HFLIP | VFLIP", "R180" },
	{ "rotation-memory: two get half", DP550 ", 'rotation_memory': @", RGB ", {" BUF("VIDEO2", "RGB565") "}", "{" ROTATED(0) "}, {" AFBC(1) "}", "4096", "4094" },
	{ "rotation-memory: of three, the lowest gets half", DP550 ", 'rotation_memory': 8192",
	  "{" BUF("VIDEO2", "RGB565") "}, {" BUF("GRAPHICS1", "RGB565") "}, {" AT("VIDEO1", "RGB565") ", 'w': @, 'h': 8}",
	  "{" ROTATED(0) "}, {" ROTATED(1) "}, {" ROTATED(2) "}", "128", "129" },
	{ "rotation-memory: and the others a quarter", DP550 ", 'rotation_memory': 8192",
	  "{" AT("VIDEO2", "RGB565") ", 'w': @, 'h': 8}, {" BUF("GRAPHICS1", "RGB565") "}, " RGB, "{" ROTATED(0) "}, {" ROTATED(1) "}, {" ROTATED(2) "}", "64", "65" },
	{ "rotation-memory: h counts at R90", DP550 ", 'rotation_memory': 2048", "{" AT("VIDEO1", "RGB565") ", 'w': 400, 'h': @}", "{" C(0) ", 'transform': 'R90'}", "64", "65" },
	{ "rotation-memory: 24 for NV12", DP650 ", 'rotation_memory': @", "{" BUF("VIDEO1", "NV12") "}", "{" ROTATED(0) "}", "1536", "1535" },
	{ "rotation-memory: DP500 goes by bits", DP500 ", 'rotation_memory': @", "{" BUF("VIDEO1", "RGB565") "}", "{" ROTATED(0) "}", "1024", "1023" },
	{ "rotation-memory: DP500 counts 32 for XYUV", DP500 ", 'rotation_memory': @", "{" BUF("VIDEO1", "XYUV") "}", "{" AFBC(0) "}", "2048", "2047" },
	{ "scaler-count: two layers", DP550, TWO_LAYERS, "{" C(0) ", 'display_width': 600}, {" C(1) ", 'display_width': @}", "64", "65" },
	{ "scaler-count: one layer at two sizes", DP550, RGB ", {" AT("VIDEO1", "XRGB8888") ", 'w': 32, 'h': 64}",
	  "{" C(0) ", 'display_width': @}, {" MEM(0) ", 'display_width': 32}, {" OUT(1) "}", "32", "34" },
	{ "scaler-clock: DP550", DP550 ", 'mclk_khz': @", "{" AT("VIDEO1", "RGB565") ", 'w': 1000, 'h': 900}",
	  "{" C(0) ", 'display_width': 500, 'display_height': 450}", "63096", "63095" },
	{ "scaler-clock: DP500 needs at least 1.5", DP500 ", 'mclk_khz': @", RGB, "{" C(0) ", 'display_width': 63}", "37763", "37762" },
	{ "scaler-clock: DP500 rounds down", DP500 ", 'mclk_khz': @", "{" AT("VIDEO1", "RGB565") ", 'w': 1000, 'h': 900}",
	  "{" C(0) ", 'display_width': 500, 'display_height': 450}", "93148", "93147" },
	{ "scaler-clock: only when shrinking", DP500 ", 'mclk_khz': 25175", RGB, "{" C(0) ", 'display_width': 128, 'display_height': @}", "64", "63" },
	{ "output-count: two", DP550, RGB ", " RGB ", {" BUF("VIDEO2", "XRGB8888") "}", SELECTED ", {" OUT(1) "}, {" C(2) ", 'flags': '@'}", "BUFFER_INPUT", "BUFFER_OUTPUT" },
	{ "output-interface: PRIMARY", DP550, RGB ", " RGB, SELECTED ", {" OUT(1) ", 'adf_intf_id': '@'}", "MEMORY", "PRIMARY" },
	{ "output-layout: a transform", DP550, RGB ", " RGB, SELECTED ", {" OUT(1) ", 'transform': '@'}", "R0", "HFLIP" },
	{ "output-layout: AFBC", DP550, RGB ", " RGB, SELECTED ", {" C(1) ", 'flags': 'BUFFER_OUTPUT@'}", "", " | AFBC" },
	{ "output-format: no 16-bit formats", DP550, RGB ", {" BUF("VIDEO1", "@") "}", SELECTED ", {" OUT(1) "}", "NV12", "RGB565" },
	{ "output-format: DP550 adds RGB888", "'product': '@'", RGB ", {" BUF("VIDEO1", "RGB888") "}", SELECTED ", {" OUT(1) "}", "DP550", "DP500" },
	{ "writeback-no-output: a MEMORY config alone", DP550, RGB, "@", ONE, SELECTED },
	{ "writeback-no-input: an output alone", DP550, RGB ", " RGB, "@, {" OUT(1) "}", SELECTED, ONE },
	{ "writeback-partial: one of three left out", DP550, TWO_LAYERS ", " SMART ", {" SCREEN("VIDEO1", "RGB888") "}",
	  SELECTED ", {" C(1) "}, {" MEM(1) "}, {" C(2) "}, {" OUT(3) "}@", ", {" MEM(2) "}", "" },
	{ "writeback-size: one pixel off", DP550, TWO_LAYERS ", {" AT("VIDEO1", "RGB888") ", 'w': @, 'h': 64}", ONE ", {" C(1) "}, {" MEM(1) "}, {" OUT(2) "}", "64", "63" },
	{ "writeback-layer: no path from the smart layer", DP550, "{" BUF("@", "XRGB8888") "}, " RGB, SELECTED ", {" OUT(1) "}", "VIDEO2", "SMART1" },
	{ "writeback-layout: a composition is exact", DP550, TWO_LAYERS ", {" SCREEN("VIDEO1", "RGB888") "}",
	  SELECTED ", {" C(1) "}, {" MEM(1) ", 'display_left': @}, {" OUT(2) "}", "0", "1" },
	{ "writeback-layout: a scaled one may be one more", DP550, TWO_LAYERS ", {" AT("VIDEO1", "RGB888") ", 'w': 320, 'h': 480}",
	  ONE ", {" MEM(0) ", 'display_width': 320}, {" C(1) ", 'display_left': 11}, {" MEM(1) ", 'display_width': 32, 'display_left': @}, {" OUT(2) "}", "6", "7" },
	{ "writeback-layout: but not one less", DP550, TWO_LAYERS ", {" AT("VIDEO1", "RGB888") ", 'w': 320, 'h': 480}",
	  ONE ", {" MEM(0) ", 'display_width': 320}, {" C(1) ", 'display_left': 11}, {" MEM(1) ", 'display_width': 32, 'display_left': @}, {" OUT(2) "}", "5", "4" },
	{ "writeback-alpha: while a layer is scaled", DP550, TWO_LAYERS ", {" SCREEN("VIDEO1", "@") "}",
	  SELECTED ", {" C(1) ", 'display_width': 80}, {" MEM(1) ", 'display_width': 80}, {" OUT(2) "}", "XRGB8888", "ARGB8888" },
	{ "writeback-upscale: a layer", DP550, RGB ", {" AT("VIDEO1", "RGB888") ", 'w': 32, 'h': @}",
	  ONE ", {" MEM(0) ", 'display_width': 32, 'display_height': @}, {" OUT(1) "}", "64", "65" },
	{ "writeback-special-case: a lone full-screen layer", DP550, "{" SCREEN("VIDEO1", "RGB565") "}, {" AT("VIDEO1", "RGB888") ", 'w': 320, 'h': 480}",
	  ONE ", {" MEM(0) ", 'display_width': @}, {" OUT(1) "}", "321", "640" },
	{ "writeback-path-busy: another layer is scaled", DP550, TWO_LAYERS ", " RGB,
	  "{" C(0) ", 'display_width': @}, {" C(1) "}, {" MEM(1) "}, {" OUT(2) "}", "640", "600" },
	{ "output-overlay: NV12 named on graphics", DP550, RGB ", {" BUF("@", "NV12") "}", SELECTED ", {" OUT(1) "}", "VIDEO2", "GRAPHICS1" },
	{ "memory-only-layer: no PRIMARY config", DP550, RGB ", " RGB, "@, {" OUT(1) "}", SELECTED, "{" MEM(0) "}" },
	{ "alpha-ignored: both kinds of alpha", DP550, SMART, "{" C(0) ", 'alpha_mode': 'PIXEL | LAYER', 'layer_alpha': @}", "255", "254" },
	{ "output-rect: another size", DP550, RGB ", " RGB, SELECTED ", {" OUT(1) ", 'display_width': @}", "64", "63" },
	{ "srgb-no-gamma: nothing encodes", DP550 "}, 'display': {@", RGB, "{" C(0) ", 'flags': 'SRGB'}", "'gamma': 2.2", "" },
	{ "afbc-layout: a file that is not 32-bit RGBA", DP550, "{" AT("VIDEO1", "@") ", 'w': 16, 'h': 16, 'fd': {'raw': 'tests/data/frames.yuv', 'afbc': true}}", ONE, "ABGR8888", "RGB565" },
};
// clang-format on

static void append_filled(char *text, size_t size, const char *part, const char *value)
{
	for (; *part; part++) {
		if (*part == '@')
			append_filled(text, size, value, "");
		else
			text_append(text, size, "%c", *part == '\'' ? '"' : *part);
	}
}

/*
 * Checks a test case's scene with `value` substituted for the placeholder, and writes the names of
 * the broken rules to `rules` without repeats. Returns 0 or the negative errno.
 */
static int check_case(const struct rule_case *test, const char *value, char *rules, size_t size)
{
	const char *parts[] = { "{'device': {",
				test->device,
				"}, 'adf_buffers': [",
				test->buffers,
				"], 'malidp_buffers': [",
				test->configs,
				"]}" };
	const struct malidp_diagnostic *diagnostic;
	char text[4096] = "";
	struct error error;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		append_filled(text, sizeof(text), parts[i], value);

	struct scene *scene = scene_parse(text, "case", NULL, &error);
	struct replay *replay = scene ? replay_create(scene, &error) : NULL;

	if (!replay || !replay_step(replay, REPLAY_VALIDATE, &error))
		fail_msg("%s", error.text);
	*rules = '\0';
	for (uint32_t i = 0; (diagnostic = malidp_device_get_diagnostic(replay->device, i)); i++) {
		assert_true(*diagnostic->where && *diagnostic->message && *diagnostic->hint);
		if (!strstr(rules, diagnostic->rule))
			text_append(rules, size, "%s:", diagnostic->rule);
	}

	const int err = malidp_device_get_result(replay->device)->error;

	replay_destroy(replay);
	scene_destroy(scene);
	return err;
}

static void run_case(void **state)
{
	const struct rule_case *test = &cases[*(const size_t *)*state];
	char rule[64], reported[256];

	snprintf(rule, sizeof(rule), "%.*s", (int)strcspn(test->name, ":"), test->name);
	assert_int_equal(check_case(test, test->passes, reported, sizeof(reported)), 0);
	assert_string_equal(reported, "");

	const int err = check_case(test, test->breaks, reported, sizeof(reported));

	assert_int_equal(err, -rule_from_name(rule)->error);
	text_append(rule, sizeof(rule), ":");
	assert_string_equal(reported, rule);
}

/* Five ADF rules have no test case in this file, because they need the C API, pixels or timing. */
TEST(every_rule_has_a_case)
{
	for (const struct rule *rule = rule_table; rule < rule_table + N_RULES; rule++) {
		bool found =
			!rule_applies(rule, false) ||
			strstr("custom-data bad-handle afbc-opaque underrun overrun", rule->name);

		for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
			found |= strncmp(cases[i].name, rule->name, strlen(rule->name)) == 0 &&
				 cases[i].name[strlen(rule->name)] == ':';
		if (!found)
			fail_msg("%s has no case", rule->name);
	}
}

TEST(all_errors_are_reported_and_the_first_in_the_table_gives_the_errno)
{
	const struct rule_case test = {
		.device = DP550,
		.buffers = "{" BUF("@", "XRGB8888") ", 'pitch': 260}",
		.configs = "{" C(0) ", 'display_left': 600, 'alpha_mode': 'PIXEL'}"
	};
	const struct rule_case placed = { .device = DP550,
					  .buffers = RGB,
					  .configs = test.configs };
	char reported[256];

	assert_string_equal(errno_name(-check_case(&test, "9", reported, sizeof(reported))),
			    "ENOENT");
	assert_string_equal(reported, "overlay-unknown:pitch-align:off-screen:alpha-format:");
	assert_string_equal(errno_name(-check_case(&test, "0", reported, sizeof(reported))),
			    "EINVAL");
	assert_string_equal(errno_name(-check_case(&placed, "", reported, sizeof(reported))),
			    "ENOSPC");
}

int main(void)
{
	static size_t numbers[ARRAY_SIZE(cases)];
	struct CMUnitTest tests[2 + ARRAY_SIZE(cases)] = {
		cmocka_unit_test(every_rule_has_a_case),
		cmocka_unit_test(
			all_errors_are_reported_and_the_first_in_the_table_gives_the_errno),
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		numbers[i] = i;
		tests[2 + i] = (struct CMUnitTest){ .name = cases[i].name,
						    .test_func = run_case,
						    .initial_state = &numbers[i] };
	}
	return cmocka_run_group_tests(tests, NULL, NULL);
}
