#include "driver/handle.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "util/scratch.h"

/*
 * A handle is a slot number below a generation that is never 0. So a stale handle is refused, and
 * so are the likely mistakes: a zeroed field, or a real file descriptor.
 */
enum {
	SLOT_BITS = 20,
	MAX_SLOTS = 1 << SLOT_BITS,
	LAST_GENERATION = INT32_MAX >> SLOT_BITS,
};

static void object_finish(const struct object *object)
{
	if (object->kind == OBJECT_ALLOCATED)
		free(object->memory);
	else if (object->kind == OBJECT_MAPPED)
		munmap(object->memory, object->size);
}

int handles_add(struct handles *handles, struct object object)
{
	if (!handles->first_free) {
		struct object *slots = handles->count == MAX_SLOTS
					       ? NULL
					       : array_grow(handles->slots, &handles->capacity,
							    handles->count, sizeof(*slots));

		if (!slots) {
			object_finish(&object);
			return -ENOMEM;
		}
		handles->slots = slots;
		slots[handles->count++] = (struct object){ .kind = OBJECT_FREE };
		handles->first_free = (uint32_t)handles->count;
	}

	const uint32_t number = handles->first_free - 1;
	struct object *slot = &handles->slots[number];

	handles->first_free = slot->next_free;
	object.generation = slot->generation % LAST_GENERATION + 1;
	*slot = object;
	return (int)(slot->generation << SLOT_BITS | number);
}

static struct object *find(const struct handles *handles, int32_t handle)
{
	const uint32_t number = (uint32_t)handle % MAX_SLOTS;
	struct object *object = number < handles->count ? &handles->slots[number] : NULL;

	return object && object->kind != OBJECT_FREE &&
			       object->generation == (uint32_t)handle >> SLOT_BITS
		       ? object
		       : NULL;
}

struct object *handles_buffer(const struct handles *handles, int32_t handle)
{
	struct object *object = find(handles, handle);

	return object && object->kind != OBJECT_FENCE ? object : NULL;
}

struct object *handles_fence(const struct handles *handles, int32_t handle)
{
	struct object *object = find(handles, handle);

	return object && object->kind == OBJECT_FENCE ? object : NULL;
}

bool handles_release(struct handles *handles, int32_t handle)
{
	struct object *object = find(handles, handle);

	if (!object)
		return false;
	object_finish(object);
	object->kind = OBJECT_FREE;
	object->next_free = handles->first_free;
	handles->first_free = (uint32_t)(object - handles->slots) + 1;
	return true;
}

void handles_finish(struct handles *handles)
{
	for (size_t i = 0; i < handles->count; i++)
		object_finish(&handles->slots[i]);
	free(handles->slots);
}
