#include "run/snapshot.h"

#include <stdlib.h>

#include "util/scratch.h"

struct snapshot *snapshot_create(const void *data, size_t size)
{
	struct snapshot *snapshot = malloc(sizeof(*snapshot));
	uint8_t *bytes = snapshot ? picture_alloc(size) : NULL;

	if (!bytes) {
		free(snapshot);
		return NULL;
	}
	if (data)
		memcpy(bytes, data, size);
	*snapshot = (struct snapshot){ .holders = 1, .size = size, .data = bytes };
	return snapshot;
}

struct snapshot *snapshot_hold(struct snapshot *snapshot)
{
	if (snapshot)
		snapshot->holders++;
	return snapshot;
}

void snapshot_drop(struct snapshot *snapshot)
{
	if (!snapshot || --snapshot->holders > 0)
		return;
	free(snapshot->data);
	free(snapshot);
}
