#include "io/spelling.h"

#include <ctype.h>
#include <strings.h>

#include "driver/rule.h"
#include "import/android.h"
#include "sim/product.h"

/* Twice Levenshtein's distance, in any letter case, between the starts of two words. */
static size_t edit_distance(const char *a, const char *b)
{
	enum {
		LONGEST = 64
	};
	const size_t a_length = strnlen(a, LONGEST), b_length = strnlen(b, LONGEST);
	size_t row[LONGEST + 1];

	for (size_t j = 0; j <= b_length; j++)
		row[j] = 2 * j;
	for (size_t i = 0; i < a_length; i++) {
		size_t diagonal = row[0];

		row[0] += 2;
		for (size_t j = 0; j < b_length; j++) {
			const size_t change =
				diagonal +
				(tolower((uint8_t)a[i]) == tolower((uint8_t)b[j]) ? 0 : 2);

			diagonal = row[j + 1];
			row[j + 1] = MIN(change, MIN(row[j], row[j + 1]) + 2);
		}
	}
	return row[b_length];
}

void spelling_offer(struct spelling *spelling, const char *candidate)
{
	const char *given = spelling->given;
	const bool same_start = tolower((uint8_t)*given) == tolower((uint8_t)*candidate);
	size_t distance = edit_distance(given, candidate) + !same_start;

	/* Part of a long name, as "engine" is of "overlay_engine", counts as a slip of 1.5 letters.
	 */
	if (strlen(given) >= 3 && strcasestr(candidate, given))
		distance = MIN(distance, 3);
	if (strlen(candidate) == 1 && same_start)
		distance = MIN(distance, 5);
	if (!spelling->best || distance < spelling->distance)
		*spelling = (struct spelling){ given, candidate, distance };
}

/* Other tools name channels in byte order, so the nearest spelling would be the wrong format. */
static const char *foreign_format_name(const char *given)
{
	static const char *const names[][2] = {
		{ "bgra", "ARGB8888" },
		{ "rgba", "ABGR8888" },
		{ "argb", "BGRA8888" },
		{ "abgr", "RGBA8888" },
		{ "bgr0", "XRGB8888" },
		{ "rgb0", "XBGR8888" },
		{ "0rgb", "BGRX8888" },
		{ "0bgr", "RGBX8888" },
		{ "bgrx", "XRGB8888" },
		{ "rgbx", "XBGR8888" },
		{ "rgb24", "BGR888" },
		{ "bgr24", "RGB888" },
		{ "x2rgb10le", "XRGB2101010" },
		{ "x2bgr10le", "XBGR2101010" },
		{ "rgba64le", "ABGR16161616" },
		{ "rgb555le", "XRGB1555" },
		{ "bgr555le", "XBGR1555" },
		{ "yuyv422", "YUYV" },
		{ "uyvy422", "UYVY" },
		{ "yvyu422", "YVYU" },
		{ "yuy2", "YUYV" },
		{ "i420", "YUV420" },
		{ "gray", "R8" },
	};
	const struct format *android = strchr(given, '_') ? android_format(given) : NULL;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (strcasecmp(given, names[i][0]) == 0)
			return names[i][1];
	}
	return android ? android->name : NULL;
}

const char *nearest_format_name(const char *given)
{
	const char *prefix = strcasestr(given, "FORMAT_");
	struct spelling spelling = { .given = prefix ? prefix + strlen("FORMAT_") : given };
	const char *foreign = foreign_format_name(spelling.given);

	if (foreign)
		return foreign;
	for (size_t i = 0; i < format_table_size; i++) {
		spelling_offer(&spelling, format_table[i].name);
		if (format_table[i].drm_name)
			spelling_offer(&spelling, format_table[i].drm_name);
	}
	return spelling.best;
}

const char *nearest_product_name(const char *given)
{
	struct spelling spelling = { .given = given };

	for (size_t i = 0; i < N_PRODUCTS; i++)
		spelling_offer(&spelling, product_table[i].name);
	return spelling.best;
}

const char *nearest_rule_name(const char *given)
{
	struct spelling spelling = { .given = given };

	for (size_t i = 0; i < N_RULES; i++)
		spelling_offer(&spelling, rule_table[i].name);
	return spelling.best;
}
