#include "scene/modifier.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>
#include <xf86drm.h>

#include "io/spelling.h"
#include "io/text.h"

#define AFBC_16X16 DRM_FORMAT_MOD_ARM_AFBC(AFBC_FORMAT_MOD_BLOCK_SIZE_16x16)
/* The AFBC modifier flags that do not change where headers and payloads lie in a buffer. */
#define AFBC_HARMLESS                                                                              \
	(AFBC_FORMAT_MOD_YTR | AFBC_FORMAT_MOD_SPLIT | AFBC_FORMAT_MOD_SPARSE |                    \
	 AFBC_FORMAT_MOD_CBR | AFBC_FORMAT_MOD_SC)

const struct known_modifier known_modifiers[] = {
	{ "LINEAR", DRM_FORMAT_MOD_LINEAR, LAYOUT_LINEAR, "rows, a pitch apart" },
	{ "ARM_AFBC", AFBC_16X16, LAYOUT_AFBC,
	  "16x16 superblocks; may add | YTR, SPARSE, SPLIT, CBR, SC" },
	{ "INTEL_X_TILED", I915_FORMAT_MOD_X_TILED, LAYOUT_INTEL_X,
	  "512 bytes x 8 rows, as on gen 8 and later" },
	{ "INTEL_Y_TILED", I915_FORMAT_MOD_Y_TILED, LAYOUT_INTEL_Y,
	  "128 bytes x 32 rows, in columns of 16 bytes" },
	{ "VIVANTE_TILED", DRM_FORMAT_MOD_VIVANTE_TILED, LAYOUT_VIVANTE, "4x4 pixels" },
	{ "VIVANTE_SUPER_TILED", DRM_FORMAT_MOD_VIVANTE_SUPER_TILED, LAYOUT_VIVANTE_SUPER,
	  "64x64 pixels, in groups of 2x4 tiles" },
	{ "SAMSUNG_16_16_TILE", DRM_FORMAT_MOD_SAMSUNG_16_16_TILE, LAYOUT_SAMSUNG_16,
	  "16x16 pixels in every plane" },
	{ "NVIDIA_TEGRA_TILED", DRM_FORMAT_MOD_NVIDIA_TEGRA_TILED, LAYOUT_TEGRA,
	  "16 bytes x 16 rows" },
	{ "ALLWINNER_TILED", DRM_FORMAT_MOD_ALLWINNER_TILED, LAYOUT_ALLWINNER,
	  "32 bytes x 32 rows in every plane" },
	{ "BROADCOM_VC4_T_TILED", DRM_FORMAT_MOD_BROADCOM_VC4_T_TILED, LAYOUT_VC4_T,
	  "32x32 pixels of 32 bits" },
	{ "BROADCOM_SAND32", DRM_FORMAT_MOD_BROADCOM_SAND32, LAYOUT_SAND,
	  "columns of 32 bytes; may add (HEIGHT)" },
	{ "BROADCOM_SAND64", DRM_FORMAT_MOD_BROADCOM_SAND64, LAYOUT_SAND, "columns of 64 bytes" },
	{ "BROADCOM_SAND128", DRM_FORMAT_MOD_BROADCOM_SAND128, LAYOUT_SAND,
	  "columns of 128 bytes" },
	{ "BROADCOM_SAND256", DRM_FORMAT_MOD_BROADCOM_SAND256, LAYOUT_SAND,
	  "columns of 256 bytes" },
};

const size_t n_known_modifiers = ARRAY_SIZE(known_modifiers);

/*
 * Writes a modifier's name as "VENDOR_NAME". Returns false if libdrm has no name for the modifier.
 */
static bool libdrm_name(uint64_t modifier, char *text, size_t size)
{
	char *vendor = drmGetFormatModifierVendor(modifier),
	     *name = drmGetFormatModifierName(modifier);
	const bool named = name != NULL;

	snprintf(text, size, "%s%s%s", vendor ? vendor : "unknown vendor", name ? "_" : "",
		 name ? name : "");
	free(vendor);
	free(name);
	return named;
}

void modifier_name(uint64_t modifier, char *text, size_t size)
{
	libdrm_name(modifier, text, size);
	text_append(text, size, " (0x%016" PRIx64 ")", modifier);
}

/* Returns whether `given` is a modifier's name, with or without the vendor prefix. */
static bool names_match(const char *given, const char *name)
{
	const char *underscore = strchr(name, '_');

	return strcasecmp(given, name) == 0 ||
	       (underscore && strcasecmp(given, underscore + 1) == 0 &&
		strcasecmp(given, "TILED") != 0);
}

/* Modifier names that drm_fourcc.h defines but libdrm does not print. */
static const struct {
	const char *name;
	uint64_t value;
} aliases[] = {
	{ "NONE", DRM_FORMAT_MOD_LINEAR },
	{ "INVALID", DRM_FORMAT_MOD_INVALID },
	{ "GENERIC_16_16_TILE", DRM_FORMAT_MOD_SAMSUNG_16_16_TILE },
	{ "NVIDIA_16BX2_BLOCK_ONE_GOB", DRM_FORMAT_MOD_NVIDIA_16BX2_BLOCK(0) },
	{ "NVIDIA_16BX2_BLOCK_TWO_GOB", DRM_FORMAT_MOD_NVIDIA_16BX2_BLOCK(1) },
	{ "NVIDIA_16BX2_BLOCK_FOUR_GOB", DRM_FORMAT_MOD_NVIDIA_16BX2_BLOCK(2) },
	{ "NVIDIA_16BX2_BLOCK_EIGHT_GOB", DRM_FORMAT_MOD_NVIDIA_16BX2_BLOCK(3) },
	{ "NVIDIA_16BX2_BLOCK_SIXTEEN_GOB", DRM_FORMAT_MOD_NVIDIA_16BX2_BLOCK(4) },
	{ "NVIDIA_16BX2_BLOCK_THIRTYTWO_GOB", DRM_FORMAT_MOD_NVIDIA_16BX2_BLOCK(5) },
};

static bool find_name(const char *given, uint64_t *modifier)
{
	enum {
		VENDORS = 16,
		CODES = 32
	};
	char name[128];

	for (size_t i = 0; i < ARRAY_SIZE(aliases); i++) {
		*modifier = aliases[i].value;
		if (strcasecmp(given, aliases[i].name) == 0)
			return true;
	}
	for (size_t i = 0; i < n_known_modifiers; i++) {
		*modifier = known_modifiers[i].value;
		if (names_match(given, known_modifiers[i].name))
			return true;
	}
	/*
	 * Unsupported modifiers are looked up in libdrm too, so that they are rejected with a
	 * reason and not as unknown names.
	 */
	for (uint64_t i = 0; i <= (uint64_t)VENDORS * CODES; i++) {
		*modifier = i == 0 ? DRM_FORMAT_MOD_ARM_16X16_BLOCK_U_INTERLEAVED
				   : (i - 1) / CODES << 56 | (i - 1) % CODES;
		if (libdrm_name(*modifier, name, sizeof(name)) && names_match(given, name))
			return true;
	}
	return false;
}

static bool add_afbc_flags(char *text, uint64_t *modifier)
{
	static const char *const flags[] = { "YTR", "SPLIT", "SPARSE", "CBR", "TILED",
					     "SC",  "DB",    "BCH",    "USM" };
	static const char *const sizes[] = { "16X16", "32X8", "64X4", "32X8_64X4" };
	char *rest = NULL;

	for (const char *word = strtok_r(text, " |,()", &rest); word;
	     word = strtok_r(NULL, " |,()", &rest)) {
		const uint64_t before = *modifier;
		bool known = false;

		for (size_t i = 0; i < ARRAY_SIZE(flags) && !known; i++) {
			known = text_ends_with(word, flags[i]);
			*modifier = before | (known ? AFBC_FORMAT_MOD_YTR << i : 0);
		}
		for (size_t i = ARRAY_SIZE(sizes); i > 0 && !known; i--) {
			known = text_ends_with(word, sizes[i - 1]);
			*modifier = (before & ~(uint64_t)AFBC_FORMAT_MOD_BLOCK_SIZE_MASK) | i;
		}
		if (!known)
			return false;
	}
	return true;
}

static bool is_sand(uint64_t modifier)
{
	const uint64_t kind = fourcc_mod_broadcom_mod(modifier);

	return kind >= DRM_FORMAT_MOD_BROADCOM_SAND32 && kind <= DRM_FORMAT_MOD_BROADCOM_SAND256;
}

static bool parse_name(const char *text, uint64_t *modifier)
{
	const char *prefix = strcasestr(text, "FORMAT_MOD_");
	const char *start = prefix ? prefix + strlen("FORMAT_MOD_") : text;
	const int length = (int)strcspn(start, " |,(");
	char name[128], rest[256], *end;

	snprintf(name, sizeof(name), "%.*s", length, start);
	snprintf(rest, sizeof(rest), "%s", start + length);
	for (char *dash = name; (dash = strchr(dash, '-'));)
		*dash = '_';
	if (text_ends_with(name, "_COL_HEIGHT"))
		name[strlen(name) - strlen("_COL_HEIGHT")] = '\0';
	/* libdrm prints an AFBC modifier in the form "ARM_BLOCK_SIZE=16x16,MODE=YTR|SPARSE". */
	if (strcasestr(name, "BLOCK_SIZE=")) {
		*modifier = AFBC_16X16;
		snprintf(rest, sizeof(rest), "%s", start);
	} else if (!find_name(name, modifier)) {
		return false;
	}
	if (*modifier == AFBC_16X16)
		return add_afbc_flags(rest, modifier);
	if (!is_sand(*modifier) || *rest != '(')
		return *rest == '\0';

	const unsigned long long height = strtoull(rest + 1, &end, 10);

	*modifier |= height << 8;
	return height <= INT32_MAX && strcmp(end, ")") == 0;
}

bool modifier_parse(const char *text, uint64_t *modifier, struct error *error)
{
	struct spelling spelling = { .given = text };
	char *end;

	errno = 0;
	*modifier = strtoull(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
	if (*text >= '0' && *text <= '9' && *end == '\0' && errno == 0)
		return true;
	if (parse_name(text, modifier))
		return true;
	for (size_t i = 0; i < n_known_modifiers; i++)
		spelling_offer(&spelling, known_modifiers[i].name);

	const struct advice all = advice_to_choose(&spelling);

	for (size_t i = 0; i < n_known_modifiers; i++) {
		const char *underscore = strchr(known_modifiers[i].name, '_');

		if (underscore && strcmp(underscore, "_TILED") != 0)
			spelling_offer(&spelling, underscore + 1);
	}
	return fail_with(error, "unknown modifier \"%.200s\"; %s", text,
			 spelling_is_close(&spelling) ? advice_to_use(spelling.best, "").text
						      : all.text);
}

static const char *why_unsupported(uint64_t modifier, const char *name)
{
	const uint64_t vendor = modifier >> 56, arm_type = modifier >> 52 & 0xf;

	if (modifier == DRM_FORMAT_MOD_INVALID)
		return "it stands for no layout at all";
	if (vendor == DRM_FORMAT_MOD_VENDOR_ARM && arm_type == DRM_FORMAT_MOD_ARM_TYPE_AFBC)
		return "of AFBC, only 16x16 superblocks with headers in raster order are known";
	if (strstr(name, "CCS") || strstr(name, "COMPRESSED") || strstr(name, "DCC") ||
	    vendor == DRM_FORMAT_MOD_VENDOR_AMLOGIC ||
	    (vendor == DRM_FORMAT_MOD_VENDOR_ARM && arm_type != DRM_FORMAT_MOD_ARM_TYPE_MISC))
		return "it is compressed, in a way that is not public";
	if (strstr(name, "SPLIT"))
		return "it has a second base address, which one file cannot give";
	return "drm_fourcc.h does not state its layout fully enough to implement without guessing";
}

bool modifier_layout(uint64_t modifier, enum layout *layout, struct error *error)
{
	uint64_t plain = modifier;
	char name[512];

	if (is_sand(modifier))
		plain = fourcc_mod_broadcom_mod(modifier);
	else if ((modifier & ~AFBC_HARMLESS) == AFBC_16X16)
		plain = AFBC_16X16;
	for (size_t i = 0; i < n_known_modifiers; i++) {
		*layout = known_modifiers[i].layout;
		if (known_modifiers[i].value == plain)
			return true;
	}
	modifier_name(modifier, name, sizeof(name));
	return fail_with(error, "the modifier %s is not supported: %s", name,
			 why_unsupported(modifier, name));
}
