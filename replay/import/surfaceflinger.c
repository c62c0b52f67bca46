/* Finds the first layer table, and the display's mode, in what `dumpsys SurfaceFlinger` prints. */
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "replay/import/table.h"
#include "replay/text.h"
#include "sim/mode.h"

struct reader {
	struct dump *dump;
	struct table header;
	bool has_header;
	bool mode_is_active;
	size_t most_bars; /* that any row has between its cells */
};

static const char *trimmed(const struct dump_line *line)
{
	return line->text + strspn(line->text, " \t");
}

/* "* 0: 1440x2560, xdpi=580.57, ydpi=575.43, refresh=16949152", or a later "resolution=". */
static bool read_mode(struct reader *reader, const char *text)
{
	const char *resolution = strstr(text, "activeMode=") ? strstr(text, "resolution=") : NULL;
	const char *colon = strstr(text, "xdpi=") ? strchr(text, ':') : NULL;
	const char *period = strstr(text, "refresh="), *rate = strstr(text, "Rate=");
	const bool active = resolution || *text == '*';
	struct dump *dump = reader->dump;
	uint32_t w, h;

	if (!(resolution && read_size(resolution + strlen("resolution="), &w, &h)) &&
	    !(colon && read_size(colon + 1, &w, &h)))
		return false;

	const double hz = period ? 1e9 / strtod(period + strlen("refresh="), NULL)
			  : rate ? strtod(rate + strlen("Rate="), NULL)
				 : 60;

	if (dump->n_layers == 0 && (!dump->has_mode || (active && !reader->mode_is_active))) {
		dump->has_mode = mode_from_size(w, h, round(hz), &dump->mode) == 0 ||
				 mode_from_size(w, h, 60, &dump->mode) == 0;
		reader->mode_is_active = active;
	}
	return true;
}

static bool is_heading(const char *text)
{
	return strcasecmp(text, "Layer name") == 0 || strncmp(text, "numHwLayers=", 12) == 0 ||
	       (strncmp(text, "Display ", 8) == 0 && strstr(text, "HWC layers"));
}

static bool read_row(const struct reader *reader, const char *text, struct row *row)
{
	return strchr(text, '|') &&
	       table_read_row(text, reader->has_header ? &reader->header : NULL, row);
}

static bool is_row(const struct reader *reader, size_t index)
{
	struct row row;

	return index < reader->dump->n_lines &&
	       read_row(reader, reader->dump->lines[index].text, &row);
}

static size_t count_bars(const char *text)
{
	size_t n = 0;

	for (; (text = strchr(text, '|')); text++)
		n++;
	return n;
}

/* The next line, if it could be the rest of this one. */
static const char *continuation(const struct reader *reader, size_t index)
{
	const struct dump *dump = reader->dump;

	if (index + 1 >= dump->n_lines || dump->lines[index + 1].state != LINE_UNKNOWN)
		return NULL;

	/* A row's tail can pass for a row, but then the two together are no longer than one. */
	const char *next = dump->lines[index + 1].text;
	const bool one_row =
		count_bars(dump->lines[index].text) + count_bars(next) <= reader->most_bars;

	return one_row || !is_row(reader, index + 1) ? next : NULL;
}

/* A terminal wraps anywhere, even inside a number; an editor wraps at a space, and drops it. */
static char *join_row(const struct reader *reader, size_t index, struct row *row)
{
	const char *rest = continuation(reader, index);

	for (int spaces = 0; rest && spaces < 2; spaces++) {
		char *joined =
			text_format("%s%*s%s", reader->dump->lines[index].text, spaces, "", rest);

		if (joined && read_row(reader, joined, row))
			return joined;
		free(joined);
	}
	return NULL;
}

/* Whether the line after an HWC1 row holds its name, or the rest of it. */
static bool name_goes_on(const struct reader *reader, size_t index, const struct row *row)
{
	const char *rest = continuation(reader, index);

	return !row->hwc2 && rest && !strchr(rest, '|') &&
	       (row->name[strspn(row->name, " \t")] == '\0' || is_row(reader, index + 2));
}

/* An HWC2 row's name is on the line before it. */
static const char *name_before(struct dump *dump, size_t index)
{
	while (index > 0 && *trimmed(&dump->lines[index - 1]) == '\0')
		index--;
	if (index == 0 || dump->lines[index - 1].state != LINE_UNKNOWN)
		return "";
	dump->lines[index - 1].state = LINE_USED;
	return dump->lines[index - 1].text;
}

static void add_row(struct dump *dump, size_t index, struct row *row)
{
	const char *name = row->hwc2 ? name_before(dump, index) : row->name;
	struct dump_layer *layer = &row->layer;

	dump->kind = row->hwc2 ? "SurfaceFlinger HWC2 table" : "SurfaceFlinger HWC1 table";
	if (row->is_target) {
		dump->target = layer->frame;
		return;
	}
	if (row->hwc2)
		dump_guess(dump, "an HWC2 table gives no format or blend mode: every layer is "
				 "taken as premultiplied RGBA_8888");
	else if (!layer->alpha_mode)
		dump_guess(dump,
			   "line %zu: the blend mode is not known, and is taken as premultiplied",
			   index + 1);
	if (row->hwc2 || layer->solid)
		layer->format = format_from_fourcc(DRM_FORMAT_ABGR8888);
	if (!layer->alpha_mode)
		layer->alpha_mode = MALIDP_ALPHA_MODE_PIXEL | MALIDP_ALPHA_MODE_PREMULT;
	layer->line = (uint32_t)index + 1;
	dump_add_layer(dump, layer, name, strlen(name));
}

/* Returns the number of lines that the row takes: 0 if there is none here. */
static size_t take_row(const struct reader *reader, size_t index)
{
	struct row row, longer;
	const bool whole = read_row(reader, reader->dump->lines[index].text, &row);
	const char *rest = continuation(reader, index);
	const bool number_goes_on =
		whole && !row.closed && rest &&
		(!row.hwc2 || rest[strspn(rest, "0123456789.")] == '\0' || strchr(rest, '|'));
	const bool may_join = whole ? number_goes_on || name_goes_on(reader, index, &row)
				    : strchr(reader->dump->lines[index].text, '|') != NULL;
	char *joined = may_join ? join_row(reader, index, &longer) : NULL;

	if (whole || joined)
		add_row(reader->dump, index, joined ? &longer : &row);
	free(joined);
	return joined ? 2 : whole;
}

void dump_read_surfaceflinger(struct dump *dump)
{
	struct reader reader = { .dump = dump };

	for (size_t i = 0; i < dump->n_lines; i++) {
		const size_t bars = is_row(&reader, i) ? count_bars(dump->lines[i].text) : 0;

		reader.most_bars = MAX(reader.most_bars, bars);
	}

	for (size_t i = 0; i < dump->n_lines; i++) {
		struct dump_line *line = &dump->lines[i];
		struct table table;

		if (line->state != LINE_UNKNOWN)
			continue;

		const bool header =
			strchr(line->text, '|') && table_read_header(line->text, &table);

		if (dump->n_layers > 0 && (header || is_heading(trimmed(line)) ||
					   (!rect_empty(dump->target) && is_row(&reader, i)))) {
			dump_guess(dump, "another table starts at line %zu; only the first is used",
				   i + 1);
			dump->n_lines = i;
		} else if (header) {
			reader.header = table;
			reader.has_header = true;
			line->state = LINE_USED;
		} else if (is_heading(trimmed(line)) || read_mode(&reader, trimmed(line))) {
			line->state = LINE_USED;
		} else {
			for (size_t n = take_row(&reader, i); n > 0; n--)
				line[n - 1].state = LINE_USED;
		}
	}
	if (dump->n_layers > 0)
		dump_guess(dump, "the table gives no buffer sizes, pitches or layer alpha: each "
				 "buffer ends where its crop does, with aligned rows");
}
