/* One row of SurfaceFlinger's layer tables, whose columns vary by version and vendor. */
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

struct table {
	int32_t cell[N_COLUMNS]; /* -1 where it has no such column */
	bool hwc2;		 /* names are on lines of their own */
	bool has_third;		 /* rectangle, and no header to say which is which */
};

struct row {
	struct dump_layer layer;
	bool hwc2, has_third;
	bool is_target; /* the GPU's output, which is no layer */
	bool closed;	/* something follows its last number, so that was not cut */
	const char *name;
};

bool table_read_header(const char *text, struct table *table);
/* `header` may be NULL, and is not trusted over what the row itself looks like. */
bool table_read_row(const char *text, const struct table *header, struct row *row);
/* For a table that has been read, from its header or first row to its last row. */
void table_note_lost_rows(struct dump *dump, size_t first, size_t last, bool hwc2);

#endif
