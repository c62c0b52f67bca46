#include "scene/load/foreign_word.h"

#include <ctype.h>

#include "io/text.h"

#define ENTRY "the adf_buffers entry"
#define CONFIG "the malidp_buffers config"
#define BUFFER "the buffer"
#define CLOCKWISE "Android turns clockwise, and the hardware counter-clockwise"

/*
 * Other projects' words for each key or name in a scene. A table row is suggested wherever its
 * `name` is valid. Inside an ADF post, a row with a `home` is also suggested elsewhere, to say
 * where the key belongs.
 */
static const struct synonym {
	const char *name;
	/* The part of an ADF post's JSON in which this key is valid, or NULL. */
	const char *home;
	/*
	 * The synonyms, separated by spaces, in lower case and with only their letters and digits.
	 */
	const char *words;
	const char *remark;
} synonyms[] = {
	// clang-format off
	{ "w", ENTRY, "width fbwidth", NULL },
	{ "h", ENTRY, "height fbheight", NULL },
	{ "pitch", ENTRY, "stride strides pitches bytestride rowstride linesize bytesperline", "It is in bytes, where Android's stride is in pixels" },
	{ "offset", ENTRY, "offsets", NULL },
	{ "format", ENTRY, "fourcc pixelformat pixfmt drmformat", NULL },
	{ "fd", ENTRY, "fb fbid framebuffer buffer handle handles fds", NULL },
	{ "crop", ENTRY, "src srcx srcy srcw srch srcrect source sourcecrop sourcecropf", "It is [left, top, w, h], in whole pixels" },
	{ "overlay_engine", ENTRY, "zpos z zorder zindex plane planeid layer", "Stacking follows the engine: a higher id is on top" },
	{ "acquire_fence_ms", ENTRY, "fence infence infencefd acquirefence acquirefencefd", NULL },
	{ "display_left", CONFIG, "x left crtcx dstx destx displayx", NULL },
	{ "display_top", CONFIG, "y top crtcy dsty desty displayy", NULL },
	{ "display_width", CONFIG, "w width crtcw dstw destw displayw", "It is given before rotation" },
	{ "display_height", CONFIG, "h height crtch dsth desth displayh", "It is given before rotation" },
	{ "display_left", CONFIG, "dst dest crtc crtcpos displayframe position rect", "The rectangle is that, display_top, display_width and display_height" },
	{ "transform", CONFIG, "rotation rotate orientation flip reflect", "It turns counter-clockwise" },
	{ "layer_alpha", CONFIG, "alpha planealpha globalalpha opacity", "It is 0 to 255, and needs an alpha_mode of LAYER" },
	{ "alpha_mode", CONFIG, "blend blending blendmode pixelblendmode premultiplied", NULL },
	{ "afbc", BUFFER, "modifier modifiers compression", "Buffers are linear or AFBC; `malidp-sim convert` reads other layouts" },
	{ "flags", CONFIG, "modifier modifiers afbc", "AFBC is one of them, and is set by default for a buffer with \"afbc\": true" },
	{ "yuv", BUFFER, "colorencoding colorrange colorspace dataspace", NULL },
	{ "flags", CONFIG, "colorencoding colorrange colorspace dataspace", "YUV_BT709 and YUV_WIDE choose the matrix" },
	{ "premultiply", BUFFER, "premultiplied", NULL },
	{ "adf_buffer_index", CONFIG, "buffer index fb fbid", NULL },
	{ "device", NULL, "product", NULL },
	{ "mode", NULL, "resolution modeid modeline", NULL },
	{ "hdisplay", NULL, "w width", NULL },
	{ "vdisplay", NULL, "h height", NULL },
	{ "vrefresh", NULL, "refresh hz fps", NULL },
	{ "gamma", NULL, "gammalut", NULL },
	{ "ctm", NULL, "colortransform matrix", NULL },
	{ "rotation", NULL, "transform rotate orientation", NULL },
	{ "alpha", NULL, "layeralpha planealpha opacity", NULL },
	{ "src", NULL, "crop srcx srcy srcw srch sourcecrop", NULL },
	{ "crtc", NULL, "x y dst crtcx crtcy crtcw crtch displayframe displayleft displaytop displaywidth displayheight", NULL },

	{ "plane", NULL, "overlayengine zpos z planeid layer", "Stacking follows the plane: a higher one is on top" },
	{ "fb", NULL, "fd fbid framebuffer buffer format w h", "It is an object, with fd, format, w and h" },
	{ "blend", NULL, "alphamode pixelblendmode blendmode blending", NULL },
	{ "in_fence_ms", NULL, "acquirefencems fence infence infencefd", NULL },

	{ "rotate-0", NULL, "r0 rot0 rotate0 none normal", NULL },
	{ "rotate-90", NULL, "r90 rotate90", NULL },
	{ "rotate-180", NULL, "r180 rot180 rotate180", NULL },
	{ "rotate-270", NULL, "r270 rotate270", NULL },
	{ "rotate-270", NULL, "rot90", CLOCKWISE },
	{ "rotate-90", NULL, "rot270", CLOCKWISE },
	{ "reflect-x", NULL, "hflip fliph reflectx flipx", NULL },
	{ "reflect-y", NULL, "vflip flipv reflecty flipy", NULL },
	{ "Coverage", NULL, "pixel straight", NULL },
	{ "R0", NULL, "rot0 rotate0 none normal identity", NULL },
	{ "R90", NULL, "rotate90", NULL },
	{ "R180", NULL, "rot180 rotate180", NULL },
	{ "R270", NULL, "rotate270", NULL },
	{ "R270", NULL, "rot90", CLOCKWISE },
	{ "R90", NULL, "rot270", CLOCKWISE },
	{ "HFLIP", NULL, "fliph reflectx flipx flipped mirror", NULL },
	{ "VFLIP", NULL, "flipv reflecty flipy", NULL },
	{ "PREMULT", NULL, "premultiplied premultiply premulti", "It goes with PIXEL, as in \"PIXEL | PREMULT\"" },
	{ "PIXEL", NULL, "coverage straight", NULL },
	{ "LAYER", NULL, "plane global constant", NULL },
	{ "NONE", NULL, "opaque pixelnone", NULL },
	{ "MEMORY", NULL, "writeback", NULL },
	// clang-format on
};

/*
 * Returns whether `given` is one of `words`, ignoring letter case, punctuation and any C prefix
 * such as DRM_MODE_.
 */
static bool is_among(const char *given, const char *words)
{
	static const char *const prefixes[] = { "drmmodeblend",
						"drmmode",
						"haltransform",
						"hwctransform",
						"hwc2transform",
						"nativewindowtransform",
						"hwcblending",
						"hwc2blendmode",
						"blendmode",
						"transform",
						"" };
	char plain[64] = "", padded[160];

	for (size_t length = 0; *given && length < sizeof(plain) - 1; given++) {
		if (isalnum((uint8_t)*given))
			plain[length++] = (char)tolower((uint8_t)*given);
	}
	snprintf(padded, sizeof(padded), " %s ", words);
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		const size_t length = strlen(prefixes[i]);
		char word[sizeof(plain) + 2];

		if (strncmp(plain, prefixes[i], length) != 0)
			continue;
		snprintf(word, sizeof(word), " %s ", plain + length);
		if (strstr(padded, word))
			return true;
	}
	return false;
}

static struct advice advise_synonym(const struct synonym *row, bool elsewhere)
{
	struct advice advice = advice_to_use(row->name, "\"");

	if (elsewhere)
		text_append(advice.text, sizeof(advice.text), " That key belongs in %s.",
			    row->home);
	if (row->remark)
		text_append(advice.text, sizeof(advice.text), " %s.", row->remark);
	return advice;
}

struct advice advise_word(const struct spelling *spelling)
{
	const struct synonym *end = synonyms + ARRAY_SIZE(synonyms);
	const char *given = spelling->given;
	const bool in_post = spelling_was_offered(spelling, "overlay_engine") ||
			     spelling_was_offered(spelling, "adf_buffer_index");

	for (const struct synonym *row = synonyms; row < end; row++) {
		if (spelling_was_offered(spelling, row->name) && is_among(given, row->words))
			return advise_synonym(row, false);
	}
	for (const struct synonym *row = synonyms; in_post && row < end; row++) {
		if (row->home && (strcmp(given, row->name) == 0 || is_among(given, row->words)))
			return advise_synonym(row, true);
	}
	if (!spelling_was_offered(spelling, "R90") || !strpbrk(given, "123456789"))
		return spelling_advice(spelling, "\"");

	/*
	 * An unknown rotation name could mean clockwise or counter-clockwise, so the error does not
	 * suggest the closest spelling.
	 */
	struct advice advice = advice_to_choose(spelling);

	text_append(advice.text, sizeof(advice.text),
		    "; turns are counter-clockwise, after any flip");
	return advice;
}
