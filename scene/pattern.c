#include "scene/pattern.h"

const char *const pattern_names[N_NAMED_PATTERNS] = {
	"bars", "checker", "gradient", "zoneplate", "testcard", "noise",
};

enum {
	WHITE = 0xffffff,
	GREY = 0x010101
};

static const uint32_t bar_colors[8] = { 0xffffff, 0xffff00, 0x00ffff, 0x00ff00,
					0xff00ff, 0xff0000, 0x0000ff, 0x000000 };

/* Returns a linear ramp that is 0 at the first of `length` pixels and `top` at the last. */
static uint32_t ramp(uint32_t at, uint32_t length, uint32_t top)
{
	return length > 1 ? (uint32_t)((uint64_t)at * top / (length - 1)) : 0;
}

/*
 * Draws a zone plate: concentric rings whose frequency reaches one cycle in two pixels at the ends
 * of the picture's longer axis.
 */
static uint16_t zoneplate(const struct pattern *pattern, uint32_t x, uint32_t y)
{
	const int64_t dx = 2LL * x + 1 - pattern->w, dy = 2LL * y + 1 - pattern->h;
	const int64_t phase = (dx * dx + dy * dy) * 8192 / MAX(pattern->w, pattern->h) % 65536;
	const int64_t t = phase < 32768 ? 32768 - phase : phase - 32768;

	/*
	 * The polynomial 3t^2 - 2t^3 is within 1% of a raised cosine, and needs no floating point.
	 */
	return (uint16_t)((t * t * (3LL * 32768 - 2 * t) >> 15) * 65535 >> 30);
}

static uint32_t noise(uint32_t seed, uint32_t x, uint32_t y)
{
	uint64_t z = ((uint64_t)seed << 32 | y << 16 | x) * 0x9e3779b97f4a7c15ULL;

	z = (z ^ (z >> 32)) * 0xd6e8feb86659fd93ULL;
	return (uint32_t)(z >> 40);
}

/*
 * Returns whether a pixel is in the test card's label. The label is an F, which looks different
 * under every flip and rotation, followed by the card's number.
 */
static bool in_label(const struct pattern *pattern, uint32_t x, uint32_t y)
{
	/* In the bitmap of a test card's glyph, each octal digit is one row of three cells. */
	static const uint16_t glyphs[] = { 075557, 026227, 071747, 071717, 055711, 074717,
					   074757, 071111, 075757, 075717, 074644 };
	const uint32_t number = pattern->variant % 100, n = number < 10 ? 2 : 3;
	const uint32_t text[3] = { 10, number < 10 ? number : number / 10, number % 10 };
	const uint32_t cell = MAX(MIN(pattern->w, pattern->h) / 16, 1);
	const int64_t left = (int64_t)x - ((int64_t)pattern->w - (4 * n - 1) * cell) / 2;
	const int64_t top = (int64_t)y - ((int64_t)pattern->h - 7 * cell) / 2;

	if (left < 0 || top < 0 || left >= 4 * n * cell || top >= 5 * cell)
		return false;

	const uint32_t column = (uint32_t)left / cell, row = (uint32_t)top / cell;

	return column % 4 < 3 && (glyphs[text[column / 4]] >> (14 - 3 * row - column % 4) & 1);
}

/*
 * Returns a pixel of the test card as 0xRRGGBB. Sets `*solid` for the card's markings, which stay
 * opaque in a translucent card.
 */
static uint32_t testcard(const struct pattern *pattern, uint32_t x, uint32_t y, bool *solid)
{
	static const uint32_t tints[8] = { 0x24508c, 0x9c4a1c, 0x22703c, 0x6c3c90,
					   0x147078, 0x942c48, 0x6c6c20, 0x48505c };
	static const uint32_t corners[4] = { 0xff2020, 0x20e020, 0x2060ff, 0xffe020 };
	const uint32_t w = pattern->w, h = pattern->h, side = MIN(w, h);
	const uint32_t edge_x = MIN(x, w - 1 - x), edge_y = MIN(y, h - 1 - y);
	const int64_t dx = 2LL * x + 1 - w, dy = 2LL * y + 1 - h, distance = dx * dx + dy * dy;
	const int64_t outer = side * 7 / 8, inner = outer - MAX(side / 64, 2);
	const uint32_t strip = side / 16, strip_left = (w - side / 2) / 2;
	const uint32_t strip_x = x - strip_left, strip_y = y - (h / 2 + 2 * strip);

	*solid = true;
	if (MIN(edge_x, edge_y) < (side < 32 ? 1U : 2U) || in_label(pattern, x, y) ||
	    (distance < outer * outer && distance >= inner * inner))
		return WHITE;
	if (MAX(edge_x, edge_y) < side / 8)
		return corners[(dy > 0) * 2 + (dx > 0)];
	if (strip_x < side / 2 && strip_y < 2 * strip)
		return strip_y < strip ? bar_colors[strip_x * 8 / (side / 2)]
				       : GREY * ramp(strip_x, side / 2, 255);

	*solid = false;
	return tints[pattern->variant % 8] + (x % 32 == 0 || y % 32 == 0 ? 0x40 * GREY : 0);
}

/* Returns a pixel as 0xRRGGBB, for the patterns that have 8 bits per channel. */
static uint32_t color_at(const struct pattern *pattern, uint32_t x, uint32_t y, bool *solid)
{
	switch (pattern->kind) {
	case PATTERN_BARS:
		return bar_colors[x * 8 / pattern->w];
	case PATTERN_CHECKER:
		return (x / 16 + y / 16) % 2 ? 0 : WHITE;
	case PATTERN_TESTCARD:
		return testcard(pattern, x, y, solid);
	case PATTERN_NOISE:
		return noise(pattern->variant, x, y);
	default:
		return pattern->color >> 8;
	}
}

void pattern_rows(const void *context, uint32_t y, uint16_t *rgba)
{
	const struct pattern *pattern = context;
	const uint32_t half = pattern->w / 2;

	for (uint32_t x = 0; x < pattern->w; x++, rgba += 4) {
		bool solid = false;
		const uint32_t color = color_at(pattern, x, y, &solid);

		for (uint32_t c = 0; c < 3; c++)
			rgba[c] = (uint16_t)((color >> (16 - 8 * c) & 255) * 257);
		rgba[3] = pattern->kind == PATTERN_SOLID ? (uint16_t)((pattern->color & 255) * 257)
							 : UINT16_MAX;

		if (pattern->kind == PATTERN_ZONEPLATE)
			rgba[0] = rgba[1] = rgba[2] = zoneplate(pattern, x, y);
		if (pattern->kind == PATTERN_GRADIENT) {
			rgba[0] = (uint16_t)ramp(x, pattern->w, UINT16_MAX);
			rgba[1] = (uint16_t)ramp(y, pattern->h, UINT16_MAX);
			rgba[2] = UINT16_MAX - rgba[0];
		}
		if (pattern->translucent && !solid && x >= half)
			rgba[3] = (uint16_t)(rgba[3] *
					     (255 - ramp(x - half, pattern->w - half, 223)) / 255);
	}
}
