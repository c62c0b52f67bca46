/*
 * Looks in and around a SurfaceFlinger table for rows and layer names that could not be read, and
 * adds a note for each, so that no layer is dropped silently.
 */
#include <ctype.h>
#include <stdlib.h>

#include "import/android/table.h"

/*
 * Returns whether a line is an HWC2 layer's name, such as " StatusBar#7", right after a separator
 * line such as "-----".
 */
static bool is_lone_name(const struct dump *dump, size_t index)
{
	const char *number = strrchr(dump->lines[index].text, '#');

	return number && isdigit((uint8_t)number[1]) && index > 0 &&
	       dump->lines[index - 1].state == LINE_BLANK && *dump->lines[index - 1].text;
}

static bool could_be_row(const char *text)
{
	return strchr(text, '|') && strpbrk(text, "0123456789");
}

/*
 * Returns whether a line next to the layer table still belongs to the table. A vendor's own table
 * may follow with no gap, but a vendor's table starts with a title or a header.
 */
static bool is_in_table(const struct dump *dump, size_t index, bool hwc2)
{
	const struct dump_line *line = &dump->lines[index];
	const bool is_name =
		hwc2 && !strchr(line->text, '|') && index > 0 && line[-1].state == LINE_BLANK;

	return *line->text && (line->state != LINE_UNKNOWN || could_be_row(line->text) || is_name);
}

static void note_unread_rows(struct dump *dump, size_t first, size_t last, bool hwc2)
{
	const char *name = NULL;

	while (first > 0 && is_in_table(dump, first - 1, hwc2))
		first--;
	while (rect_empty(dump->target) && last + 1 < dump->n_lines &&
	       is_in_table(dump, last + 1, hwc2))
		last++;
	for (size_t i = 0; i < dump->n_lines; i++) {
		const struct dump_line *line = &dump->lines[i];
		const char *text = line_trimmed(line);
		const bool near = i >= first && i <= last;
		const bool has_bars = i + 1 < dump->n_lines && strchr(line[1].text, '|') &&
				      line[1].state == LINE_UNKNOWN;

		if (line->state != LINE_UNKNOWN)
			continue;
		if (could_be_row(text) && (near || (hwc2 && skip_prefix(text, "rel ")))) {
			notes_add(&dump->notes, at_line(line->number).text,
				  "%s is left out, since its row cannot be read: %.200s",
				  name ? name : "a layer", text);
		} else if (near && hwc2 && !has_bars && is_lone_name(dump, i)) {
			notes_add(&dump->notes, at_line(line->number).text,
				  "%s is left out, since it has no row", text);
		}
		name = hwc2 && has_bars && !strchr(text, '|') ? text : NULL;
	}
}

/*
 * Adds a note if an HWC1 table has fewer rows than its "numHwLayers=" line says. That count
 * includes the framebuffer target.
 */
static void note_missing_rows(struct dump *dump, size_t first)
{
	for (size_t i = first; i-- > 0 && i + 3 > first;) {
		const char *count = skip_prefix(line_trimmed(&dump->lines[i]), "numHwLayers=");

		if (count && strtoul(count, NULL, 10) > dump->n_layers + 1)
			notes_add(&dump->notes, at_line(dump->lines[i].number).text,
				  "the table should have %lu layers, but has %zu",
				  strtoul(count, NULL, 10) - 1, dump->n_layers);
	}
}

void table_note_lost_rows(struct dump *dump, size_t first, size_t last, bool hwc2)
{
	note_unread_rows(dump, first, last, hwc2);
	if (dump->notes.count == 0)
		note_missing_rows(dump, first);
}
