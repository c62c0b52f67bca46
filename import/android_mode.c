/* Finds a display's mode in what `dumpsys SurfaceFlinger` prints before that display's layers. */
#include <math.h>
#include <stdlib.h>

#include "import/dump.h"
#include "sim/mode.h"

/* How well a line tells the mode in use. */
enum certainty {
	MODE_NONE,
	MODE_SIZE_ONLY,
	MODE_OFFERED,
	MODE_ACTIVE,
};

static const char *find_after(const char *text, const char *key)
{
	const char *found = text ? strstr(text, key) : NULL;

	return found ? found + strlen(key) : NULL;
}

static enum certainty read_mode_size(const char *text, uint32_t *w, uint32_t *h)
{
	const char *active = find_after(text, "activeMode="),
		   *resolution = find_after(active, "resolution=");
	const char *width = find_after(active, "width="), *height = find_after(active, "height=");
	const char *config = strstr(text, "xdpi=") ? find_after(text, ":") : NULL;
	const char *device = find_after(find_after(text, "layerStack="), ", (");

	if (resolution && read_size(resolution, w, h))
		return MODE_ACTIVE;
	if (width && height) {
		*w = (uint32_t)to_coordinate(strtod(width, NULL));
		*h = (uint32_t)to_coordinate(strtod(height, NULL));
		return MODE_ACTIVE;
	}
	/* "* 0: 1440x2560, xdpi=580.57, ydpi=575.43, refresh=16949152" */
	if (config && read_size(config, w, h))
		return *text == '*' ? MODE_ACTIVE : MODE_OFFERED;
	return device && read_size(device, w, h) ? MODE_SIZE_ONLY : MODE_NONE;
}

static double read_rate(const char *text)
{
	const char *period = find_after(text, "refresh="), *rate = find_after(text, "Rate=");

	return period ? 1e9 / strtod(period, NULL) : rate ? strtod(rate, NULL) : 60;
}

/* "Display 4619827677550801152" or "Display[0]". Other lines leave the id as it was. */
static uint64_t display_id(const char *text, uint64_t id)
{
	const bool starts = strncmp(text, "Display ", 8) == 0 || strncmp(text, "Display[", 8) == 0;

	return starts && text[8] >= '0' && text[8] <= '9' ? strtoull(text + 8, NULL, 10) : id;
}

void dump_read_android_mode(struct dump *dump)
{
	uint64_t shown = 0, display = 0;
	uint32_t best = 0;
	size_t end = 0;

	for (; end < dump->n_lines && dump->lines[end].number < dump->layers[0].line; end++)
		shown = display_id(line_trimmed(&dump->lines[end]), shown);

	for (size_t i = 0; i < end; i++) {
		const char *text = line_trimmed(&dump->lines[i]);
		uint32_t w, h;
		const enum certainty certainty = read_mode_size(text, &w, &h);

		display = display_id(text, display);
		if (certainty == MODE_NONE)
			continue;
		dump->lines[i].state = LINE_USED;

		const uint32_t score = certainty + (display == shown ? MODE_ACTIVE : 0);

		if (score > best &&
		    (mode_from_size(w, h, round(read_rate(text)), &dump->mode) == 0 ||
		     mode_from_size(w, h, 60, &dump->mode) == 0)) {
			dump->has_mode = true;
			best = score;
		}
	}
}
