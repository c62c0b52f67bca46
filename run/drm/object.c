/* KMS object ids, the reference counts of framebuffers and blobs, and the property blob ioctls. */
#include <assert.h>
#include <errno.h>
#include <stdlib.h>

#include "run/drm/card.h"

int card_object_create(struct card *card, uint32_t type, struct card_file *owner,
		       struct card_object **created)
{
	uint32_t slot = 0;

	while (slot < CARD_MAX_OBJECTS && card->objects[slot])
		slot++;
	if (slot == CARD_MAX_OBJECTS)
		return -ENOSPC;

	struct card_object *object = malloc(sizeof(*object));

	if (!object)
		return -ENOMEM;
	*object = (struct card_object){
		.id = KMS_ID_FIRST_FREE + slot,
		.type = type,
		.refcount = 1,
		.owner = owner,
	};
	*created = card->objects[slot] = object;
	return 0;
}

int card_blob_create(struct card *card, struct card_file *owner, const void *data, size_t size,
		     struct card_object **blob)
{
	if (card->blob_bytes + size > CARD_MAX_BLOB_TOTAL)
		return -ENOMEM;

	struct snapshot *bytes = snapshot_create(data, size);

	if (!bytes)
		return -ENOMEM;

	const int err = card_object_create(card, DRM_MODE_OBJECT_BLOB, owner, blob);

	if (err) {
		snapshot_unref(bytes);
		return err;
	}
	bytes->serial = ++card->screen->pool.n_snapshots;
	(*blob)->bytes = bytes;
	card->blob_bytes += size;
	return 0;
}

struct card_object *card_object_find(const struct card *card, uint64_t id, uint32_t type)
{
	const uint64_t slot = id - KMS_ID_FIRST_FREE;

	if (slot >= CARD_MAX_OBJECTS)
		return NULL;

	struct card_object *object = card->objects[slot];

	if (!object || object->type != type || object->removed)
		return NULL;
	return object;
}

void card_object_unref(struct card *card, struct card_object *object)
{
	if (!object)
		return;
	assert(object->refcount > 0);
	if (--object->refcount > 0)
		return;
	card->objects[object->id - KMS_ID_FIRST_FREE] = NULL;
	if (object->bytes)
		card->blob_bytes -= object->bytes->size;
	snapshot_unref(object->bytes);
	for (size_t i = 0; i < KMS_FB_SLOTS; i++)
		bo_unref(object->bos[i]);
	free(object);
}

int32_t card_plane_index(const struct card *card, uint32_t id)
{
	const uint32_t index = id - KMS_ID_PLANE;

	return index < card->product->n_engines ? (int32_t)index : -1;
}

uint32_t card_object_type(const struct card *card, uint32_t id)
{
	if (id - KMS_ID_PROPERTY < N_PROPERTIES)
		return DRM_MODE_OBJECT_PROPERTY;
	if (card_plane_index(card, id) >= 0)
		return DRM_MODE_OBJECT_PLANE;
	if (id == KMS_ID_CRTC)
		return DRM_MODE_OBJECT_CRTC;
	if (id == KMS_ID_ENCODER || id == KMS_ID_WRITEBACK_ENCODER)
		return DRM_MODE_OBJECT_ENCODER;
	if (id == KMS_ID_CONNECTOR || id == KMS_ID_WRITEBACK)
		return DRM_MODE_OBJECT_CONNECTOR;
	if (card_object_find(card, id, DRM_MODE_OBJECT_FB))
		return DRM_MODE_OBJECT_FB;
	if (card_object_find(card, id, DRM_MODE_OBJECT_BLOB))
		return DRM_MODE_OBJECT_BLOB;
	return 0;
}

/* Every framebuffer and blob that a struct card_state points to. Any entry may be NULL. */
struct state_objects {
	struct card_object *all[MAX_ENGINES + 4];
};

static struct state_objects objects_of(const struct card_state *state)
{
	return (struct state_objects){ { state->fbs[0], state->fbs[1], state->fbs[2], state->fbs[3],
					 state->mode, state->ctm, state->gamma_lut,
					 state->writeback } };
}

void card_state_assign(struct card *card, struct card_state *to, const struct card_state *from)
{
	const struct state_objects old = objects_of(to), new = objects_of(from);

	memcpy(to, from, sizeof(*to));
	for (size_t i = 0; i < ARRAY_SIZE(new.all); i++) {
		if (new.all[i])
			new.all[i]->refcount++;
	}
	for (size_t i = 0; i < ARRAY_SIZE(old.all); i++)
		card_object_unref(card, old.all[i]);
}

struct drm_mode_modeinfo card_state_mode(const struct card_state *state)
{
	struct drm_mode_modeinfo mode = { 0 };

	if (state->mode)
		memcpy(&mode, state->mode->bytes->data, sizeof(mode));
	return mode;
}

int card_mode_createpropblob_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_mode_create_blob *request = arg;
	struct card_object *blob;

	if (request->length == 0 || request->length > INT32_MAX)
		return -EINVAL;
	if (request->length > CARD_MAX_BLOB_BYTES)
		return -ENOMEM;

	void *data = malloc(request->length);

	if (!data)
		return -ENOMEM;

	int err = call_read(call, request->data, data, request->length);

	if (err) {
		free(data);
		return err;
	}
	err = card_blob_create(file->card, file, data, request->length, &blob);
	free(data);
	if (err)
		return err;
	request->blob_id = blob->id;
	return 0;
}

int card_mode_destroypropblob_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	const struct drm_mode_destroy_blob *request = arg;
	struct card_object *blob =
		card_object_find(file->card, request->blob_id, DRM_MODE_OBJECT_BLOB);

	if (!blob)
		return -ENOENT;
	if (blob->owner != file)
		return -EPERM;
	blob->owner = NULL;
	card_object_unref(file->card, blob);
	return 0;
}

int card_mode_getpropblob_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_mode_get_blob *request = arg;
	const struct card_object *blob =
		card_object_find(file->card, request->blob_id, DRM_MODE_OBJECT_BLOB);

	if (!blob)
		return -ENOENT;
	if (request->length == blob->bytes->size)
		call_write(call, request->data, blob->bytes->data, blob->bytes->size);
	request->length = (uint32_t)blob->bytes->size;
	return 0;
}
