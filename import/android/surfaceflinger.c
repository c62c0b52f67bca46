#include "import/android/surfaceflinger.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "import/android/android.h"
#include "import/android/table.h"
#include "io/text.h"

enum {
	MAX_ROW_LINES = 4,
	MIN_TERMINAL_WIDTH = 40,
};

struct table_reader {
	struct dump *dump;
	struct table_layout header;
	bool has_header;
	bool hwc2; /* Whether the layer table's rows so far are in HWC2's format. */
	/* The largest number of "|" separators in any row of the layer table. */
	size_t max_bars;
	size_t widest; /* The length of the layer table's longest row. */
	/*
	 * The line indices of the layer table's first line (its header or first row) and of its
	 * last row.
	 */
	size_t first, last;
};

static bool is_heading(const char *text)
{
	return strcasecmp(text, "Layer name") == 0 || strncmp(text, "numHwLayers=", 12) == 0 ||
	       (strncmp(text, "Display ", 8) == 0 && strstr(text, "HWC layers"));
}

static bool read_row(const struct table_reader *reader, const char *text, struct table_row *row)
{
	if (!strchr(text, '|'))
		return false;
	return table_read_row(text, reader->has_header ? &reader->header : NULL, row);
}

static bool is_row(const struct table_reader *reader, size_t index)
{
	struct table_row row;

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

/*
 * Returns the start of the Z order that ends an HWC2 row's first cell, as in "rel  -1 |", or NULL
 * if the cell has no Z order.
 */
static const char *find_z(const char *text)
{
	const char *end = strchr(text, '|');

	while (end && end > text && end[-1] == ' ')
		end--;

	const char *z = end;

	while (z && z > text && isdigit((uint8_t)z[-1]))
		z--;
	if (z == end)
		return NULL;
	z -= z > text && z[-1] == '-';
	if (z > text && z[-1] != ' ')
		return NULL;
	while (z > text && z[-1] == ' ')
		z--;
	return z - text >= 3 && strncmp(z - 3, "rel", 3) == 0 ? z - 3 : z;
}

static bool starts_with_z(const char *text)
{
	const char *z = find_z(text);

	return z && z <= text + strspn(text, " ");
}

/*
 * Returns the text of line `next` if that line could be the rest of `text`, a table row that was
 * wrapped; else NULL.
 */
static const char *continuation(const struct table_reader *reader, const char *text, size_t next)
{
	const struct dump *dump = reader->dump;
	struct table_row row;

	if (next >= dump->n_lines || dump->lines[next].state != LINE_UNKNOWN)
		return NULL;

	/*
	 * The end of a line-wrapped table row can parse as a row by itself. It still belongs to the
	 * line before if the two lines have no more cells in total than one row.
	 */
	const char *rest = dump->lines[next].text;
	const bool one_row = count_bars(text) + count_bars(rest) <= reader->max_bars ||
			     (starts_with_z(text) && !read_row(reader, text, &row));

	return one_row || !is_row(reader, next) ? rest : NULL;
}

/*
 * Returns whether line `next` holds the layer name of the HWC1 row before it, or the rest of that
 * name.
 */
static bool name_continues(const struct table_reader *reader, const struct table_row *row,
			   size_t next)
{
	const struct dump_line *line = &reader->dump->lines[next];
	const char *rest = line->text;

	if (row->hwc2 || strchr(rest, '|') || rest[strspn(rest, " .[]()")] == '\0' ||
	    strstr(rest, "\u2026"))
		return false;
	return row->name[strspn(row->name, " \t")] == '\0' ||
	       (next + 1 < reader->dump->n_lines && strchr(line[1].text, '|')) ||
	       (strlen(line[-1].text) >= reader->widest && !strpbrk(rest, " :=$"));
}

/*
 * Returns whether a line has the form "(s:88 p:4255 d:0)", which some vendors print between a
 * layer's name and its row.
 */
static bool is_id_line(const struct dump_line *line)
{
	const char *text = line_trimmed(line);

	return *text == '(' && strchr(text, ':') && text_ends_with(text, ")");
}

/*
 * Returns the layer name of the HWC2 row at line `index`, as a new string. The name is on the line
 * before the row, starts with a space, and may be wrapped.
 */
static char *name_before(struct dump *dump, size_t index)
{
	for (; index > 0; index--) {
		struct dump_line *line = &dump->lines[index - 1];

		if (is_id_line(line))
			line->state = LINE_USED;
		else if (*line_trimmed(line) != '\0')
			break;
	}
	if (index == 0 || dump->lines[index - 1].state != LINE_UNKNOWN)
		return strdup("");

	struct dump_line *last = &dump->lines[index - 1];
	const bool wrapped = index > 1 && *last->text != ' ' && last[-1].state == LINE_UNKNOWN &&
			     *last[-1].text == ' ' && strlen(last[-1].text) >= MIN_TERMINAL_WIDTH;

	last->state = last[-wrapped].state = LINE_USED;
	return text_format("%s%s", wrapped ? last[-1].text : "", last->text);
}

static char *name_of(struct dump *dump, size_t index, const char *text, const struct table_row *row)
{
	const char *z = find_z(text);

	if (!row->hwc2)
		return strdup(row->name);
	/*
	 * A pasted dump may have lost the line break between a layer's name and its row of the
	 * layer table.
	 */
	if (z && !starts_with_z(text))
		return strndup(text, (size_t)(z - text));
	return name_before(dump, index);
}

static void add_row(struct table_reader *reader, size_t index, const char *text,
		    struct table_row *row)
{
	struct dump *dump = reader->dump;
	struct dump_layer *layer = &row->layer;

	reader->hwc2 = row->hwc2;
	if (!dump->kind && !reader->has_header)
		reader->first = index;
	reader->last = index;
	layer->line = dump->lines[index].number;
	dump->kind = row->hwc2 ? "SurfaceFlinger HWC2 table" : "SurfaceFlinger HWC1 table";
	if (row->is_target) {
		dump->target = layer->frame;
		return;
	}
	if (row->has_third)
		dump_guess(dump,
			   "no header says which of a row's three rectangles is which: one with "
			   "decimals is taken as the crop, and its neighbour as the frame");
	if (row->hwc2 || layer->solid)
		layer->format = format_from_fourcc(DRM_FORMAT_ABGR8888);
	dump_add_layer(dump, layer, name_of(dump, index, text, row));
}

/*
 * Adds the table row that starts with `text`, which is `n` lines joined together from line `first`
 * on. Joins further lines if the row was wrapped. Returns the number of lines that the row takes,
 * or 0 if `text` starts no row.
 */
static size_t take_row(struct table_reader *reader, size_t first, const char *text, size_t n)
{
	struct table_row row;
	const bool whole = read_row(reader, text, &row);
	const char *rest = n < MAX_ROW_LINES ? continuation(reader, text, first + n) : NULL;
	const bool number_continues =
		whole && !row.closed && rest &&
		(!row.hwc2 || rest[strspn(rest, "0123456789.")] == '\0' || strchr(rest, '|'));
	const bool may_join =
		rest && (whole ? number_continues || name_continues(reader, &row, first + n)
			       : strchr(text, '|') != NULL);

	/*
	 * Try joining the lines without and with a space: a terminal wraps a line anywhere, but an
	 * editor wraps at a space and drops the space.
	 */
	for (int spaces = 0; may_join && spaces < 2; spaces++) {
		char *joined = text_format("%s%*s%s", text, spaces, "", rest);
		const size_t taken = joined ? take_row(reader, first, joined, n + 1) : 0;

		free(joined);
		if (taken)
			return taken;
	}
	if (!whole)
		return 0;
	add_row(reader, first, text, &row);
	return n;
}

/* Returns whether a line starts a second layer table, which ends the table being read. */
static bool starts_another(const struct table_reader *reader, const char *text)
{
	struct table_row row;

	return is_heading(text) ||
	       (read_row(reader, text, &row) &&
		(!rect_empty(reader->dump->target) || row.hwc2 != reader->hwc2));
}

static void complete_layers(struct dump *dump, bool hwc2)
{
	android_read_mode(dump);
	android_read_blends(dump);
	if (hwc2)
		dump_guess(dump,
			   "an HWC2 table gives no format or blend mode: every layer is taken "
			   "as RGBA_8888, and as premultiplied unless another section says");
	for (size_t i = 0; i < dump->n_layers; i++) {
		struct dump_layer *layer = &dump->layers[i];

		if (layer->alpha_mode)
			continue;
		layer->alpha_mode = MALIDP_ALPHA_MODE_PIXEL | MALIDP_ALPHA_MODE_PREMULT;
		if (!hwc2 && layer->format && format_has_alpha(layer->format))
			dump_guess(dump,
				   "line %u: the blend mode is not known, and is taken as "
				   "premultiplied",
				   layer->line);
	}
	dump_guess(dump,
		   "the table gives no buffer sizes, pitches or layer alpha: each buffer ends "
		   "where its crop does, with aligned rows");
}

void dump_read_surfaceflinger(struct dump *dump)
{
	struct table_reader reader = { .dump = dump };
	size_t end = dump->n_lines;

	for (size_t i = 0; i < dump->n_lines; i++) {
		if (!is_row(&reader, i))
			continue;
		reader.max_bars = MAX(reader.max_bars, count_bars(dump->lines[i].text));
		reader.widest = MAX(reader.widest, strlen(dump->lines[i].text));
	}

	for (size_t i = 0; i < end; i++) {
		struct dump_line *line = &dump->lines[i];
		const char *text = line_trimmed(line);
		struct table_layout table;

		if (line->state != LINE_UNKNOWN)
			continue;

		const bool header = strchr(text, '|') && table_read_header(text, &table);

		if (dump->n_layers > 0 && strcmp(text, "h/w composer state:") == 0) {
			/*
			 * The section after "h/w composer state:" is the vendor's, and lists the
			 * same layers again.
			 */
			end = i;
		} else if (dump->n_layers > 0 && (header || starts_another(&reader, text))) {
			dump_guess(dump, "another table starts at line %u; only the first is used",
				   line->number);
			end = i;
		} else if (header) {
			reader.header = table;
			reader.has_header = true;
			reader.first = i;
			line->state = LINE_USED;
		} else if (is_heading(text)) {
			line->state = LINE_USED;
		} else {
			for (size_t n = take_row(&reader, i, line->text, 1); n > 0; n--)
				line[n - 1].state = LINE_USED;
		}
	}
	if (dump->n_layers == 0)
		return;
	complete_layers(dump, reader.hwc2);
	dump->n_lines = end;
	table_note_lost_rows(dump, reader.first, reader.last, reader.hwc2);
}
