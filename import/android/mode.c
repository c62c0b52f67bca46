/*
 * Finds a display's mode in what `dumpsys SurfaceFlinger` prints. Each Android version prints the
 * mode differently: in one line, as a list of modes with the active mode's id or rate elsewhere, or
 * as a size in one section and a rate in another.
 */
#include <math.h>
#include <stdlib.h>

#include "import/android/android.h"

/* How certain it is that a line of the dump describes the active display mode. */
enum certainty {
	MODE_NONE,
	MODE_SIZE_ONLY,
	MODE_OFFERED,
	/*
	 * A listed display mode whose refresh rate matches the rate that another line of the dump
	 * gives.
	 */
	MODE_FITS,
	MODE_ACTIVE,
};

/* What the dump says about the active display mode outside its list of modes. */
struct mode_clues {
	double id; /* The active mode's id, or -1 if unknown. */
	double hz; /* The active mode's refresh rate, or 0 if unknown. */
	/*
	 * Whether the refresh rate comes from the dump's "activeMode=" line, which takes precedence
	 * over a vsync period.
	 */
	bool hz_from_active_mode;
};

/*
 * Returns the number that follows `key` and any "=", ":" or spaces, or `fallback` if there is none.
 */
static double number_after(const char *text, const char *key, double fallback)
{
	const char *value = find_after(text, key);

	if (value) {
		value += strspn(value, "=: \t");
		read_numbers(&value, &fallback, 1);
	}
	return fallback;
}

/* Returns the refresh rate in Hz that a line gives as a rate or a period, or 0 if it gives none. */
static double read_rate(const char *text)
{
	static const char *const periods[] = { "minFrameIntervalNs", "refresh=", "VSYNC period" };
	static const char *const rates[] = { "peakRefreshRate", "refreshRate", "vsyncRate",
					     "refresh-rate", " @ " };
	double value;

	for (size_t i = 0; i < ARRAY_SIZE(periods); i++) {
		if ((value = number_after(text, periods[i], 0)) > 0)
			return 1e9 / value;
	}
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		if ((value = number_after(text, rates[i], 0)) > 0)
			return value;
	}
	return 0;
}

static bool read_numbers_as_size(const char *text, size_t count, struct dump_mode *mode)
{
	double n[4];

	if (!text || read_numbers(&text, n, count) != count || n[count - 2] < 1 || n[count - 1] < 1)
		return false;
	mode->w = (uint32_t)to_coordinate(n[count - 2]);
	mode->h = (uint32_t)to_coordinate(n[count - 1]);
	return true;
}

/*
 * Reads a mode's size from a line such as "{id=1, hwcId=1, resolution=1080x2400, ...", which may
 * have "width=1080, height=2400" in place of the resolution.
 */
static bool read_listed_size(const char *text, struct dump_mode *mode)
{
	const char *resolution = find_after(text, "resolution=");

	if (resolution)
		return read_size(resolution, &mode->w, &mode->h);
	mode->w = (uint32_t)to_coordinate(fmax(number_after(text, "width=", 0), 0));
	mode->h = (uint32_t)to_coordinate(fmax(number_after(text, "height=", 0), 0));
	return mode->w && mode->h && strstr(text, "{id=");
}

/* Reads a display's size from a line that describes the display device and lists no mode. */
static bool read_display_size(const char *text, struct dump_mode *mode)
{
	const char *device = find_after(find_after(text, "layerStack="), ", (");
	const char *space = find_after(find_after(text, "displaySpace="), "Rect");

	if (device && read_size(device, &mode->w, &mode->h))
		return true;
	if (read_numbers_as_size(space, 4, mode))
		return true;
	if (!strstr(text, "ANativeWindow="))
		return false;
	return read_numbers_as_size(skip_prefix(text, "size="), 2, mode);
}

static enum certainty read_mode(const char *text, const struct mode_clues *clues,
				struct dump_mode *mode)
{
	const char *config = strstr(text, "xdpi=") ? find_after(text, ":") : NULL;
	bool active = *text == '*';

	*mode = (struct dump_mode){ .hz = read_rate(text) };
	if (read_listed_size(text, mode)) {
		active = strstr(text, "activeMode=") || strstr(text, "Current mode") ||
			 (clues->id >= 0 && number_after(text, "{id=", -1) == clues->id);
	} else if (strstr(text, " Hz, DPI")) {
		/* This form of mode line reads "* 480 x 800 @ 78.0 Hz, DPI: 79.7 x 239.1". */
		if (!read_size(text + active, &mode->w, &mode->h))
			return MODE_NONE;
	} else if (!config || !read_size(config, &mode->w, &mode->h)) {
		/*
		 * The line is not a display configuration such as "* 0: 1440x2560, xdpi=580.57,
		 * refresh=16949152".
		 */
		return read_display_size(text, mode) ? MODE_SIZE_ONLY : MODE_NONE;
	}
	if (active)
		return MODE_ACTIVE;
	return fabs(mode->hz - clues->hz) < 0.1 ? MODE_FITS : MODE_OFFERED;
}

static bool read_clues(const char *text, bool of_this_display, struct mode_clues *clues)
{
	const char *active = find_after(text, "activeMode=");
	const double id = number_after(text, "activeModeId",
				       number_after(find_after(active, "{"), "id=", -1));
	/*
	 * In "activeMode=60.00 Hz (120.00 Hz)", the render rate comes first and the display's
	 * refresh rate is in brackets.
	 */
	const double hz = active && *active != '{'
				  ? number_after(active, "(", number_after(active, "", 0))
				  : read_rate(text);

	if (of_this_display && id >= 0 && clues->id < 0)
		clues->id = id;
	if (hz > 0 && of_this_display && active && !clues->hz_from_active_mode) {
		clues->hz = hz;
		clues->hz_from_active_mode = true;
	} else if (hz > 0 && (strstr(text, "refresh-rate") || strstr(text, "VSYNC period"))) {
		clues->hz = clues->hz > 0 ? clues->hz : hz;
		return true;
	}
	return active || id >= 0;
}

/*
 * Returns the display id in a heading such as "Display 4619827677550801152" or "Display[0]". For
 * any other line, returns `id` unchanged.
 */
static uint64_t display_id(const char *text, uint64_t id)
{
	static const char *const starts[] = { "Display ", "Display[", "Virtual Display ",
					      "+ DisplayDevice{", "DisplayDevice{" };

	for (size_t i = 0; i < ARRAY_SIZE(starts); i++) {
		const char *number = skip_prefix(text, starts[i]);

		if (number && *number >= '0' && *number <= '9')
			return strtoull(number, NULL, 10);
	}
	return id;
}

void android_read_mode(struct dump *dump)
{
	struct mode_clues clues = { .id = -1 };
	struct rect extent = { 0 };
	uint64_t shown = 0, display = 0;
	uint32_t best = 0;

	for (size_t i = 0; i < dump->n_lines && dump->lines[i].number < dump->layers[0].line; i++)
		shown = display_id(line_trimmed(&dump->lines[i]), shown);
	for (size_t i = 0; i < dump->n_layers; i++)
		extent = rect_union(extent, dump->layers[i].frame);

	/*
	 * Lines before the first display heading are taken to describe the display that has the
	 * layers.
	 */
	display = shown;
	for (size_t i = 0; i < dump->n_lines; i++) {
		const char *text = line_trimmed(&dump->lines[i]);

		display = display_id(text, display);
		if (read_clues(text, display == shown, &clues))
			dump->lines[i].state = LINE_USED;
	}

	dump->mode.hz = clues.hz;
	display = shown;
	for (size_t i = 0; i < dump->n_lines; i++) {
		const char *text = line_trimmed(&dump->lines[i]);
		struct dump_mode mode;
		const enum certainty certainty = read_mode(text, &clues, &mode);

		display = display_id(text, display);
		if (certainty == MODE_NONE)
			continue;
		dump->lines[i].state = LINE_USED;

		/*
		 * If two display modes are equally likely to be the active one, prefer the mode
		 * whose size the layers fill exactly.
		 */
		const bool filled = rect_equal(extent, (struct rect){ 0, 0, mode.w, mode.h });
		const uint32_t score = 2 * (certainty + (display == shown) * MODE_ACTIVE) + filled;

		if (score <= best)
			continue;
		best = score;
		dump->mode = mode;
		if (clues.hz > 0 && (certainty <= MODE_OFFERED || mode.hz == 0))
			dump->mode.hz = clues.hz;
	}
}
