/* A shot as one of a scene's posts. */
#ifndef RUN_OUTPUT_RECORDING_POST_H
#define RUN_OUTPUT_RECORDING_POST_H

#include "run/captured_commit.h"
#include "scene/write/journal.h"

enum {
	POST_WRITER_NAMES = 256
};

/* Start with one that is zeroed but for the first two fields. */
struct post_writer {
	struct journal *journal;
	const struct product *product;
	bool adf; /* it has had an ADF post */

	/* The files of the latest snapshots, so that an unchanged one is not hashed again. */
	struct stored_name {
		uint64_t serial;
		char *name;
	} names[POST_WRITER_NAMES];
	uint32_t next_name;

	/* Of the post under way. */
	const struct captured_commit *captured;
	uint64_t bytes;
	bool failed;
	struct error error;
};

/* Stores the shot's buffers and adds its keys to `post`. It sets `bytes`, and may set `failed`. */
void post_writer_describe(struct post_writer *writer, const struct captured_commit *captured,
			  cJSON *post);
/* Destroys the journal too. */
void post_writer_finish(struct post_writer *writer);

/* False for a value that only a legacy call can carry: a scene would be refused for that alone. */
bool captured_commit_fits_properties(const struct captured_commit *captured);

#endif
