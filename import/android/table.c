#include "import/android/table.h"

#include <stdio.h>
#include <strings.h>

#include "import/android/android.h"
#include "io/text.h"

enum {
	MAX_CELLS = 32
};

struct cells {
	const char *start[MAX_CELLS];
	int32_t count;
};

struct cell_text {
	char text[48];
};

static struct cells split(const char *text)
{
	struct cells cells = { { text }, 1 };

	while (cells.count < MAX_CELLS && (text = strchr(text, '|')))
		cells.start[cells.count++] = ++text;
	return cells;
}

/*
 * Returns a table cell's text without the spaces around it, or empty text if the row has no such
 * cell.
 */
static struct cell_text cell_text(const struct cells *cells, int32_t index)
{
	const char *start = index >= 0 && index < cells->count ? cells->start[index] : "";
	struct cell_text cell;

	start += strspn(start, " \t");

	const size_t length = text_trimmed_length(start, strcspn(start, "|"));

	snprintf(cell.text, sizeof(cell.text), "%.*s", (int)MIN(length, sizeof(cell.text)), start);
	return cell;
}

static struct table_layout empty_table(void)
{
	struct table_layout table = { .hwc2 = false };

	for (size_t i = 0; i < N_COLUMNS; i++)
		table.cell[i] = -1;
	return table;
}

bool table_read_header(const char *text, struct table_layout *table)
{
	static const struct {
		const char *start;
		enum column column;
	} titles[] = {
		{ "type", COLUMN_TYPE },	   { "comp type", COLUMN_TYPE },
		{ "handle", COLUMN_HANDLE },	   { "transform", COLUMN_TRANSFORM },
		{ "blnd", COLUMN_BLEND },	   { "blend", COLUMN_BLEND },
		{ "format", COLUMN_FORMAT },	   { "source crop", COLUMN_CROP },
		{ "frame", COLUMN_FRAME },	   { "disp frame", COLUMN_FRAME },
		{ "display frame", COLUMN_FRAME }, { "name", COLUMN_NAME },
	};
	const struct cells cells = split(text);

	*table = empty_table();
	for (int32_t i = 0; i < cells.count; i++) {
		const struct cell_text title = cell_text(&cells, i);

		if (strcasecmp(title.text, "tr") == 0)
			table->cell[COLUMN_TRANSFORM] = i;
		for (size_t t = 0; t < ARRAY_SIZE(titles); t++) {
			if (table->cell[titles[t].column] < 0 &&
			    strncasecmp(title.text, titles[t].start, strlen(titles[t].start)) == 0)
				table->cell[titles[t].column] = i;
		}
	}
	table->hwc2 = table->cell[COLUMN_FORMAT] < 0 && table->cell[COLUMN_NAME] < 0 &&
		      strcasestr(text, "comp type");
	/*
	 * A line with no "type" column is not a table header, but only the end of a header that was
	 * line-wrapped.
	 */
	return table->cell[COLUMN_TYPE] >= 0 && table->cell[COLUMN_CROP] >= 0 &&
	       table->cell[COLUMN_FRAME] >= 0;
}

/*
 * Reads the four numbers of a table cell that holds a rectangle. Returns the text after them, or
 * NULL if the cell has fewer than four.
 */
static const char *read_edges(const struct cells *cells, int32_t index, double edges[4])
{
	const char *text = index >= 0 && index < cells->count ? cells->start[index] : "";

	return read_numbers(&text, edges, 4) == 4 ? text : NULL;
}

static bool is_hwc2_type(const char *text)
{
	static const char *const types[] = { "client",	 "device",  "solid",	  "cursor",
					     "sideband", "invalid", "display_dec" };

	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (strncasecmp(text, types[i], strlen(types[i])) == 0)
			return true;
	}
	return false;
}

/*
 * Returns whether the character `c` occurs among the four numbers of a table cell that holds a
 * rectangle.
 */
static bool edges_have(const struct cells *cells, int32_t index, char c)
{
	double edges[4];
	const char *start = index >= 0 && index < cells->count ? cells->start[index] : "";
	const char *end = read_edges(cells, index, edges);

	return end && memchr(start, c, (size_t)(end - start));
}

/*
 * Returns whether HWC1's transform and blend columns, such as "04 | 0105", come before the format
 * column, as numbers or as names.
 */
static bool has_transform_and_blend(const struct cells *cells, int32_t format)
{
	const struct cell_text transform = cell_text(cells, format - 2);
	const size_t digits = strspn(transform.text, "0123456789abcdefABCDEF");
	uint32_t unused;

	return (format >= 3 && digits > 0 && digits <= 2 && transform.text[digits] == '\0') ||
	       (format >= 4 && android_blend(cell_text(cells, format - 1).text, &unused));
}

/*
 * Infers a table's columns from one row. HWC1 and HWC2 tables both have the crop and frame
 * rectangles side by side, with the other columns that matter just before them. Some vendors add a
 * third rectangle, such as the damage. If any rectangle has decimals, that rectangle is the crop.
 */
static bool infer_table(const struct cells *cells, struct table_layout *table)
{
	double edges[4];
	int32_t first = 1;

	while (first < cells->count &&
	       !(read_edges(cells, first, edges) && read_edges(cells, first + 1, edges)))
		first++;
	if (first == cells->count)
		return false;

	const bool has_transform = is_hwc2_type(cell_text(cells, first - 2).text);
	const bool crop_first = edges_have(cells, first, '.') && !edges_have(cells, first + 1, '.');
	const bool has_third = read_edges(cells, first + 2, edges);

	*table = empty_table();
	table->hwc2 = has_transform || is_hwc2_type(cell_text(cells, first - 1).text) ||
		      (first <= 5 && !crop_first && !edges_have(cells, first, ',') &&
		       !android_format(cell_text(cells, first - 1).text));

	int32_t crop = table->hwc2 && !crop_first ? first + 1 : first;

	for (int32_t i = first; has_third && i < first + 3; i++) {
		if (!edges_have(cells, crop, '.') && edges_have(cells, i, '.'))
			crop = i;
	}
	table->cell[COLUMN_CROP] = crop;
	/*
	 * An HWC2 layer table has the display frame before the source crop, and an HWC1 table has
	 * them the other way round.
	 */
	table->cell[COLUMN_FRAME] =
		crop > first && (table->hwc2 || crop == first + 2) ? first : crop + 1;
	if (has_third && crop == first && edges_have(cells, first + 1, '.'))
		table->cell[COLUMN_FRAME] = first + 2;
	table->has_third = has_third;
	if (table->hwc2) {
		table->cell[COLUMN_TYPE] = first - 1 - has_transform;
		table->cell[COLUMN_TRANSFORM] = has_transform ? first - 1 : -1;
		return true;
	}
	table->cell[COLUMN_TYPE] = 0;
	table->cell[COLUMN_HANDLE] = 1;
	table->cell[COLUMN_FORMAT] = first - 1;
	if (has_transform_and_blend(cells, first - 1)) {
		table->cell[COLUMN_TRANSFORM] = first - 3;
		table->cell[COLUMN_BLEND] = first - 2;
		return true;
	}
	/*
	 * Samsung's HWC1 table uses HWC2's composition types, and has no transform or blend column.
	 */
	return first >= 3 && is_hwc2_type(cell_text(cells, 0).text);
}

/* Skips any extra rectangles that a vendor prints before a layer's name. */
static const char *skip_rectangles(const char *name)
{
	const char *rest = name;
	double edges[4];

	if (read_numbers(&rest, edges, 4) != 4)
		return name;

	const char *end = rest + strspn(rest, " \t]");

	if (*end == '|')
		return skip_rectangles(end + 1);
	if (*rest == ']')
		return skip_rectangles(end);
	return name;
}

static bool is_solid(const struct cells *cells, const struct table_layout *table,
		     const struct dump_layer *layer)
{
	const struct cell_text type = cell_text(cells, table->cell[COLUMN_TYPE]);
	const struct cell_text handle = cell_text(cells, table->cell[COLUMN_HANDLE]);

	return strcasestr(type.text, "solid") || strcasestr(type.text, "BKGND") ||
	       strcasestr(type.text, "background") || layer->crop_w <= 0 || layer->crop_h <= 0 ||
	       (*handle.text && handle.text[strspn(handle.text, "0x")] == '\0' && !layer->format);
}

static bool read_cells(const struct cells *cells, const struct table_layout *table,
		       struct table_row *row)
{
	const int32_t *at = table->cell;
	double crop[4], frame[4];
	const char *after_crop = read_edges(cells, at[COLUMN_CROP], crop);
	const char *after_frame = read_edges(cells, at[COLUMN_FRAME], frame);
	struct dump_layer *layer = &row->layer;

	if (!after_crop || !after_frame ||
	    (edges_have(cells, at[COLUMN_FRAME], '.') && !edges_have(cells, at[COLUMN_CROP], '.') &&
	     after_crop[strspn(after_crop, " ")] != '\0'))
		return false;

	const char *rest = at[COLUMN_CROP] > at[COLUMN_FRAME] ? after_crop : after_frame;
	const int32_t left = to_coordinate(frame[0]), top = to_coordinate(frame[1]);

	*row = (struct table_row){
		.layer = {
			.crop_x = crop[0], .crop_y = crop[1], .crop_w = crop[2] - crop[0], .crop_h = crop[3] - crop[1],
			.frame = { left, top, to_coordinate(frame[2]) - left, to_coordinate(frame[3]) - top },
			.layer_alpha = 255,
		},
		.hwc2 = table->hwc2,
		.has_third = table->has_third,
		/*
		 * HWC2 prints a layer's source crop with one decimal place, so a number that has
		 * the decimal was not cut by a line wrap.
		 */
		.closed = *rest != '\0' || (table->hwc2 && rest[-2] == '.'),
	};
	rest += strspn(rest, " \t]");
	row->name = at[COLUMN_NAME] >= 0 && at[COLUMN_NAME] < cells->count
			    ? cells->start[at[COLUMN_NAME]]
			    : rest + (*rest == '|');
	row->name = skip_rectangles(row->name);
	row->is_target = strcasestr(cell_text(cells, at[COLUMN_TYPE]).text, "target") ||
			 strstr(row->name, "HWC_FRAMEBUFFER_TARGET");

	memcpy(layer->format_text, cell_text(cells, at[COLUMN_FORMAT]).text,
	       sizeof(layer->format_text));
	layer->format = android_format(layer->format_text);
	layer->solid = is_solid(cells, table, layer);
	android_blend(cell_text(cells, at[COLUMN_BLEND]).text, &layer->alpha_mode);
	if (at[COLUMN_TRANSFORM] < 0)
		return true;
	return android_transform(cell_text(cells, at[COLUMN_TRANSFORM]).text, table->hwc2 ? 10 : 16,
				 &layer->transform);
}

bool table_read_row(const char *text, const struct table_layout *header, struct table_row *row)
{
	const struct cells cells = split(text);
	struct table_layout inferred;

	if (header && read_cells(&cells, header, row))
		return true;
	if (!infer_table(&cells, &inferred))
		return false;
	return read_cells(&cells, &inferred, row);
}
