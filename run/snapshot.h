/* Bytes as they were at one moment, shared by whoever draws, records or shows them. */
#ifndef RUN_SNAPSHOT_H
#define RUN_SNAPSHOT_H

#include <stdatomic.h>

#include "kms/commit.h"

/* It never changes while it has more than one holder. Any thread may hold and drop it. */
struct snapshot {
	atomic_uint refcount;
	uint64_t serial; /* two with the same one, if it is not 0, have the same bytes */
	size_t size;
	uint8_t *data;
};

/* A copy of `data`, or zeros for NULL, with one holder. NULL if out of memory. */
struct snapshot *snapshot_create(const void *data, size_t size);
/* Both take NULL. */
struct snapshot *snapshot_ref(struct snapshot *snapshot);
void snapshot_unref(struct snapshot *snapshot);

/* Returns a view of the snapshot's bytes, or an empty blob for NULL. */
static inline struct kms_blob snapshot_as_blob(const struct snapshot *snapshot)
{
	if (!snapshot)
		return (struct kms_blob){ 0 };
	return (struct kms_blob){ snapshot->data, snapshot->size };
}

#endif
