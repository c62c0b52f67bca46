#include "import/android/android.h"

#include <malidp-sim/adf.h>
#include <stdio.h>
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
	unsigned long bits = strtoul(text, &end, skip_prefix(text, "0x") ? 16 : base);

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

	/*
	 * Android and Mali-DP both flip before they rotate, but Android rotates clockwise and
	 * Mali-DP counter-clockwise.
	 */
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
	const unsigned long number = strchr(text, ' ') ? 0 : strtoul(text, NULL, 16);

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

/*
 * Returns the first layer that has no blend mode yet and has the given name, or the given frame if
 * `name` is NULL. Returns NULL if no layer matches.
 */
static struct dump_layer *find_layer(struct dump *dump, const char *name, struct rect frame)
{
	for (size_t i = 0; i < dump->n_layers; i++) {
		struct dump_layer *layer = &dump->layers[i];
		const char *end = skip_prefix(name, layer->name);

		if (!layer->alpha_mode &&
		    (name ? end && *end == ')' : rect_equal(frame, layer->frame)))
			return layer;
	}
	return NULL;
}

/*
 * An HWC2 table has no blend modes, but two other sections may. The HWC2-on-HWC1 adapter lists the
 * blend modes by display frame, bottom layer first. From Android 10 on, the composition state lists
 * them under headings such as "* Layer 0x7b5c (name)".
 */
void android_read_blends(struct dump *dump)
{
	struct dump_layer *layer = NULL;

	for (size_t i = 0; i < dump->n_lines; i++) {
		const char *text = line_trimmed(&dump->lines[i]);
		const char *edges = skip_prefix(text, "Display frame [LTRB]:"),
			   *name = find_after(skip_prefix(text, "Layer 0x"), " ("),
			   *blend = find_after(text, "Blend mode: ");
		char word[16];
		double n[4];

		if (name) {
			layer = find_layer(dump, name, (struct rect){ 0 });
		} else if (edges && read_numbers(&edges, n, 4) == 4) {
			layer = find_layer(dump, NULL,
					   (struct rect){ to_coordinate(n[0]), to_coordinate(n[1]),
							  to_coordinate(n[2] - n[0]),
							  to_coordinate(n[3] - n[1]) });
		} else if (layer && (blend || (blend = find_after(text, "blend=")))) {
			snprintf(word, sizeof(word), "%.*s", (int)strcspn(blend, " ,("), blend);
			android_blend(word, &layer->alpha_mode);
			layer = NULL;
		}
	}
}
