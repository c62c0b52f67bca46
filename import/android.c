#include "import/android.h"

#include <malidp-sim/adf.h>
#include <stdlib.h>
#include <strings.h>

bool android_transform(const char *text, int base, uint32_t *transform)
{
	enum {
		FLIP_H = 1,
		FLIP_V = 2,
		ROT_90 = 4
	};
	char *end;
	unsigned long bits = strtoul(text, &end, base);

	if (end == text || *end != '\0') {
		bits = (strcasestr(text, "FLIP_H") || strcasestr(text, "FlipH") ? FLIP_H : 0) ^
		       (strcasestr(text, "FLIP_V") || strcasestr(text, "FlipV") ? FLIP_V : 0) ^
		       (strstr(text, "90") ? ROT_90 : 0) ^
		       (strstr(text, "180") ? FLIP_H | FLIP_V : 0) ^
		       (strstr(text, "270") ? FLIP_H | FLIP_V | ROT_90 : 0);
		if (bits == 0 && !strcasestr(text, "none") && !strcasestr(text, "ROT_0") &&
		    !strcasestr(text, "identity"))
			return false;
	}

	/* Both flip first, but Android then turns clockwise, and Mali-DP the other way. */
	const bool both_flips = (bits & (FLIP_H | FLIP_V)) == (FLIP_H | FLIP_V);

	*transform = ((bits & ROT_90 ? MALIDP_TRANSFORM_R270 : 0) +
		      (both_flips ? MALIDP_TRANSFORM_R180 : 0)) %
		     4;
	if (!both_flips)
		*transform |= (bits & FLIP_H ? MALIDP_TRANSFORM_HFLIP : 0) |
			      (bits & FLIP_V ? MALIDP_TRANSFORM_VFLIP : 0);
	return bits <= (FLIP_H | FLIP_V | ROT_90);
}

bool android_blend(const char *text, uint32_t *alpha_mode)
{
	const unsigned long number = strtoul(text, NULL, 16);

	if (number == 0x100 || strcasecmp(text, "none") == 0)
		*alpha_mode = MALIDP_ALPHA_MODE_NONE;
	else if (number == 0x105 || strncasecmp(text, "premult", 7) == 0)
		*alpha_mode = MALIDP_ALPHA_MODE_PIXEL | MALIDP_ALPHA_MODE_PREMULT;
	else if (number == 0x405 || strcasecmp(text, "coverage") == 0)
		*alpha_mode = MALIDP_ALPHA_MODE_PIXEL;
	else
		return false;
	return true;
}
