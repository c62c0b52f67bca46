/*
 * A snapshot is a reference-counted copy of a buffer's bytes, for drawing, recording or viewing
 * them later.
 */
#ifndef RUN_SNAPSHOT_H
#define RUN_SNAPSHOT_H

#include <stdatomic.h>

#include "kms/commit.h"

/*
 * A buffer snapshot never changes while it has more than one reference. Any thread may ref and
 * unref it.
 */
struct snapshot {
	atomic_uint refcount;
	/* Two buffer snapshots with the same non-zero serial number have the same bytes. */
	uint64_t serial;
	size_t size;
	uint8_t *data;
};

/*
 * Creates a buffer snapshot that holds a copy of `data`, or zeros if that is NULL. Returns NULL if
 * memory runs out.
 */
struct snapshot *snapshot_create(const void *data, size_t size);
/* snapshot_ref() and snapshot_unref() do nothing for NULL. */
struct snapshot *snapshot_ref(struct snapshot *snapshot);
void snapshot_unref(struct snapshot *snapshot);

/* Returns a view of a buffer snapshot's bytes, or an empty blob for NULL. */
static inline struct kms_blob snapshot_as_blob(const struct snapshot *snapshot)
{
	if (!snapshot)
		return (struct kms_blob){ 0 };
	return (struct kms_blob){ snapshot->data, snapshot->size };
}

#endif
