/*
 * Parses and prints the names of display modes. Decimals are parsed without strtod(), so that the
 * caller's locale has no effect.
 */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "sim/mode.h"

#define BLANKS " \t\n"
#define DIGITS "0123456789"

/*
 * On success, read_word(), read_integer() and read_decimal() advance `*text` past the token and the
 * blanks around it.
 */
static bool read_word(const char **text, const char *word)
{
	const char *start = *text + strspn(*text, BLANKS);

	if (strncasecmp(start, word, strlen(word)) != 0)
		return false;
	*text = start + strlen(word);
	*text += strspn(*text, BLANKS);
	return true;
}

static bool read_integer(const char **text, uint32_t *value)
{
	const char *start = *text + strspn(*text, BLANKS);
	const size_t digits = strspn(start, DIGITS);

	if (digits == 0 || digits > 9)
		return false;
	*value = (uint32_t)strtoul(start, NULL, 10);
	*text = start + digits + strspn(start + digits, BLANKS);
	return true;
}

static bool read_decimal(const char **text, double *value)
{
	uint32_t whole, fraction = 0;

	if (!read_integer(text, &whole))
		return false;

	const bool dot = read_word(text, ".");
	const double scale = pow(10, (double)strspn(*text, DIGITS));

	if (dot && !read_integer(text, &fraction))
		return false;
	*value = whole + fraction / scale;
	return true;
}

struct size_and_rate {
	uint32_t w, h;
	double hz;
	/* True if the mode name has a "p", as in 1080p50, which selects a standard timing. */
	bool standard;
};

/* Returns the width that a television mode name such as "1080p" implies, or 0 if there is none. */
static uint32_t television_width(uint32_t h)
{
	if (h == 480 || h == 576)
		return 720;
	return h % 9 == 0 ? h / 9 * 16 : 0;
}

static bool read_size_and_rate(const char *text, struct size_and_rate *parsed)
{
	*parsed = (struct size_and_rate){ .hz = 60 };
	if (!read_integer(&text, &parsed->h))
		return false;

	const bool has_width = read_word(&text, "x");

	parsed->w = has_width ? parsed->h : television_width(parsed->h);
	if (has_width && !read_integer(&text, &parsed->h))
		return false;
	parsed->standard = read_word(&text, "p");
	if (read_word(&text, "@") || (parsed->standard && *text)) {
		if (!read_decimal(&text, &parsed->hz))
			return false;
		read_word(&text, "Hz");
	}
	return *text == '\0' && (has_width || parsed->standard);
}

static int read_standard_id(const char *text, bool dmt, struct drm_mode_modeinfo *mode)
{
	char *end;
	const bool hex = read_word(&text, "0x");
	const unsigned long id = strtoul(text, &end, hex ? 16 : 10);
	const char *rest = end;

	if (dmt)
		read_word(&rest, "RB");
	if (end == text || rest[strspn(rest, BLANKS)] != '\0')
		return -EINVAL;
	for (const struct mode_timing *row = mode_table; row < mode_table + mode_table_size;
	     row++) {
		if (row->id == id && (row->standard != MODE_CTA) == dmt) {
			*mode = mode_from_timing(row);
			return 0;
		}
	}
	return -ENOENT;
}

static bool read_modeline_flags(const char *text, uint32_t *flags)
{
	static const struct {
		const char *word;
		uint32_t flag;
	} words[] = {
		{ "+hsync", DRM_MODE_FLAG_PHSYNC },   { "-hsync", DRM_MODE_FLAG_NHSYNC },
		{ "+vsync", DRM_MODE_FLAG_PVSYNC },   { "-vsync", DRM_MODE_FLAG_NVSYNC },
		{ "+csync", DRM_MODE_FLAG_PCSYNC },   { "-csync", DRM_MODE_FLAG_NCSYNC },
		{ "composite", DRM_MODE_FLAG_CSYNC }, { "interlace", DRM_MODE_FLAG_INTERLACE },
	};

	/* In Xorg's log a modeline ends with a remark in parentheses, which is ignored. */
	while (*text && !strchr("(#", *text)) {
		size_t i = 0;

		while (i < ARRAY_SIZE(words) && !read_word(&text, words[i].word))
			i++;
		if (i == ARRAY_SIZE(words))
			return false;
		*flags |= words[i].flag;
	}
	return true;
}

/* Parses a modeline's clock in MHz, four horizontal and four vertical timings, and flags. */
static bool read_modeline_numbers(const char *text, struct drm_mode_modeinfo *mode)
{
	uint16_t *const fields[] = { &mode->hdisplay,  &mode->hsync_start, &mode->hsync_end,
				     &mode->htotal,    &mode->vdisplay,	   &mode->vsync_start,
				     &mode->vsync_end, &mode->vtotal };
	double mhz;

	*mode = (struct drm_mode_modeinfo){ 0 };
	if (!read_decimal(&text, &mhz) || mhz > 1e6)
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
		uint32_t value;

		if (!read_integer(&text, &value) || value == 0 || value > UINT16_MAX)
			return false;
		*fields[i] = (uint16_t)value;
	}
	mode->clock = (uint32_t)lround(mhz * 1000);
	mode->vrefresh = mode_vrefresh(mode);
	snprintf(mode->name, sizeof(mode->name), "%ux%u", mode->hdisplay, mode->vdisplay);
	return read_modeline_flags(text, &mode->flags);
}

/* Parses an X11 modeline. The "Modeline" keyword and the mode's name are both optional. */
static bool read_modeline(const char *text, struct drm_mode_modeinfo *mode)
{
	read_word(&text, "Modeline");
	if (read_modeline_numbers(text, mode))
		return true;
	if (read_word(&text, "\""))
		text += strcspn(text, "\"");
	return read_modeline_numbers(text + strcspn(text, BLANKS), mode);
}

int mode_from_name(const char *name, struct drm_mode_modeinfo *mode)
{
	struct size_and_rate parsed;
	struct drm_mode_modeinfo line;

	if (read_word(&name, "VIC"))
		return read_standard_id(name, false, mode);
	if (read_word(&name, "DMT"))
		return read_standard_id(name, true, mode);
	if (read_modeline(name, &line)) {
		*mode = line;
		return 0;
	}
	if (!read_size_and_rate(name, &parsed))
		return -EINVAL;
	if (!parsed.standard)
		return mode_from_size(parsed.w, parsed.h, parsed.hz, mode);
	if (!mode_find_standard(parsed.w, parsed.h, parsed.hz, mode))
		return -ENOENT;
	return 0;
}

static bool name_gives_timing(const char *name, const struct drm_mode_modeinfo *mode)
{
	struct drm_mode_modeinfo named;

	if (mode_from_name(name, &named) != 0)
		return false;
	return mode_same_timing(mode, &named);
}

bool mode_to_name(const struct drm_mode_modeinfo *mode, char name[static MODE_NAME_SIZE])
{
	const uint32_t w = mode->hdisplay, h = mode->vdisplay;
	const uint32_t hz = mode_vrefresh(mode);
	/*
	 * The refresh rate divided by 1.001 is written without a trailing zero: 59.94, but 23.976.
	 */
	const uint32_t slower = (uint32_t)lround(hz * 1000 / 1.001),
		       tens = slower % 10 == 0 ? 10 : 1;

	snprintf(name, MODE_NAME_SIZE, "%ux%up%u", w, h, hz);
	if (name_gives_timing(name, mode))
		return true;
	snprintf(name, MODE_NAME_SIZE, "%ux%up%u.%u", w, h, slower / 1000, slower % 1000 / tens);
	if (name_gives_timing(name, mode))
		return true;
	for (const struct mode_timing *row = mode_table; row < mode_table + mode_table_size;
	     row++) {
		if (row->clock_khz != mode->clock)
			continue;
		snprintf(name, MODE_NAME_SIZE, row->standard == MODE_CTA ? "VIC %u" : "DMT 0x%02x",
			 row->id);
		if (name_gives_timing(name, mode))
			return true;
	}
	snprintf(name, MODE_NAME_SIZE, "%ux%u@%u", w, h, mode->vrefresh);
	return name_gives_timing(name, mode);
}

bool mode_name_misses_standard(const char *name, char standard[static MODE_NAME_SIZE])
{
	struct size_and_rate parsed;
	struct drm_mode_modeinfo mode;

	if (!read_size_and_rate(name, &parsed) || parsed.standard)
		return false;
	if (!mode_find_standard(parsed.w, parsed.h, parsed.hz, &mode))
		return false;
	if (name_gives_timing(name, &mode))
		return false;
	return mode_to_name(&mode, standard);
}
