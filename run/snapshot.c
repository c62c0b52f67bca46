#include "run/snapshot.h"

#include <stdlib.h>

#include "util/scratch.h"

struct snapshot *snapshot_create(const void *data, size_t size)
{
	struct snapshot *snapshot = malloc(sizeof(*snapshot));

	if (!snapshot)
		return NULL;

	uint8_t *bytes = picture_alloc(size);

	if (!bytes) {
		free(snapshot);
		return NULL;
	}
	if (data)
		memcpy(bytes, data, size);
	*snapshot = (struct snapshot){ .refcount = 1, .size = size, .data = bytes };
	return snapshot;
}

struct snapshot *snapshot_ref(struct snapshot *snapshot)
{
	if (snapshot)
		snapshot->refcount++;
	return snapshot;
}

void snapshot_unref(struct snapshot *snapshot)
{
	if (!snapshot || --snapshot->refcount > 0)
		return;
	free(snapshot->data);
	free(snapshot);
}
