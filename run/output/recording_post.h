/* Writes a captured commit as one post of a recorded scene. */
#ifndef RUN_OUTPUT_RECORDING_POST_H
#define RUN_OUTPUT_RECORDING_POST_H

#include "run/captured_commit.h"
#include "scene/write/journal.h"

enum {
	POST_WRITER_NAMES = 256
};

/* To initialise a post_writer, set `journal` and `product`, and zero the other fields. */
struct post_writer {
	struct journal *journal;
	const struct product *product;
	bool adf; /* Whether the recording has had an ADF post. */

	/*
	 * The file names of the latest buffer snapshots, kept so that an unchanged snapshot is not
	 * hashed again.
	 */
	struct stored_name {
		uint64_t serial;
		char *name;
	} names[POST_WRITER_NAMES];
	uint32_t next_name;

	/* The commit that post_writer_describe() is writing. */
	const struct captured_commit *captured;
	/* The total size of the buffers that the last recorded commit uses. */
	uint64_t bytes;
	bool failed;
	struct error error;
};

/*
 * Stores the captured commit's buffers as files of the recording, and adds the commit's JSON keys
 * to the scene's post `post`. Sets `writer->bytes`, and on error `writer->failed` and
 * `writer->error`. The caller keeps ownership of `captured` and `post`.
 */
void post_writer_describe(struct post_writer *writer, const struct captured_commit *captured,
			  cJSON *post);
/*
 * Frees a post_writer's cached file names, and destroys the journal that writes the recording's
 * files.
 */
void post_writer_finish(struct post_writer *writer);

/*
 * Returns false if a plane's rectangle is outside the range of the atomic properties, which only a
 * legacy ioctl allows. A scene with such a value would be rejected for that value alone.
 */
bool captured_commit_fits_properties(const struct captured_commit *captured);

#endif
