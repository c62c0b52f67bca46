/*
 * Parses the header and rows of SurfaceFlinger's layer tables, whose columns vary by Android
 * version and vendor.
 */
#ifndef IMPORT_ANDROID_TABLE_H
#define IMPORT_ANDROID_TABLE_H

#include "import/dump.h"

enum column {
	COLUMN_TYPE,
	COLUMN_HANDLE,
	COLUMN_TRANSFORM,
	COLUMN_BLEND,
	COLUMN_FORMAT,
	COLUMN_CROP,
	COLUMN_FRAME,
	COLUMN_NAME,
	N_COLUMNS,
};

struct table_layout {
	/*
	 * The position of each column in a row of the layer table, or -1 if the table lacks the
	 * column.
	 */
	int32_t cell[N_COLUMNS];
	/* Whether the table is HWC2's, in which each layer's name has a line of its own. */
	bool hwc2;
	/*
	 * Whether each row of the SurfaceFlinger dump's layer table has a third rectangle besides
	 * the source crop and the destination, with no header to say which is which.
	 */
	bool has_third;
};

struct table_row {
	struct dump_layer layer;
	bool hwc2, has_third;
	/*
	 * Whether the table row describes the framebuffer target, which is the GPU's output and not
	 * a layer.
	 */
	bool is_target;
	/*
	 * Whether the last number in the table row is known to be complete, and not cut by a line
	 * wrap.
	 */
	bool closed;
	const char *name;
};

bool table_read_header(const char *text, struct table_layout *table);
/*
 * Parses one row of a layer table. If `header` is NULL or does not fit the row, the columns are
 * inferred from the row itself. `row->name` points into `text`.
 */
bool table_read_row(const char *text, const struct table_layout *header, struct table_row *row);
/*
 * Adds a note to the dump for each layer whose row is missing or unreadable. `first` and `last` are
 * the indices of the table's header or first row, and of its last row.
 */
void table_note_lost_rows(struct dump *dump, size_t first, size_t last, bool hwc2);

#endif
