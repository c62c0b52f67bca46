/* The ioctls that set properties: ATOMIC, and the older ones that set one at a time. */
#include <errno.h>

#include "driver/device.h"
#include "run/drm/card.h"

enum {
	MAX_OBJECTS = 256,
	MAX_PROPERTIES = 2048,
};

/* How much of an array was read, and the error for an item past that. */
struct extent {
	uint32_t n;
	int error;
};

/* A call's four arrays. Each error waits for the point at which the kernel would meet it. */
struct request {
	uint32_t objects[MAX_OBJECTS], counts[MAX_OBJECTS], properties[MAX_PROPERTIES];
	uint64_t values[MAX_PROPERTIES];
	struct extent of_objects, of_counts, of_properties, of_values;
};

static struct extent read_array(struct call *call, uint64_t address, uint32_t n, void *items,
				size_t item_size)
{
	const int err = card_read_list(call, address, &n, items, item_size);

	return (struct extent){ n, err ? err : -ENOMEM };
}

/* Returns 0 or CALL_AGAIN. */
static int read_request(struct call *call, const struct drm_mode_atomic *atomic,
			struct request *request)
{
	uint32_t n = MIN(atomic->count_objs, MAX_OBJECTS);
	uint64_t total = 0;

	request->of_objects =
		read_array(call, atomic->objs_ptr, n, request->objects, sizeof(uint32_t));
	request->of_counts =
		read_array(call, atomic->count_props_ptr, n, request->counts, sizeof(uint32_t));
	if (request->of_objects.error == CALL_AGAIN || request->of_counts.error == CALL_AGAIN)
		return CALL_AGAIN;
	for (uint32_t i = 0; i < request->of_counts.n; i++)
		total += request->counts[i];
	n = (uint32_t)MIN(total, MAX_PROPERTIES);
	request->of_properties =
		read_array(call, atomic->props_ptr, n, request->properties, sizeof(uint32_t));
	request->of_values =
		read_array(call, atomic->prop_values_ptr, n, request->values, sizeof(uint64_t));
	if (request->of_properties.error == CALL_AGAIN || request->of_values.error == CALL_AGAIN)
		return CALL_AGAIN;
	return 0;
}

static int check_object(struct card *card, const struct request *request, uint32_t i)
{
	if (i >= request->of_objects.n)
		return request->of_objects.error;
	if (card_owner(card, request->objects[i]))
		return i < request->of_counts.n ? 0 : request->of_counts.error;
	diagnose(&card->checker->diagnostics, RULE_KMS_PROPERTY_UNKNOWN, at_kms(KMS_COMMIT),
		 "object %u is no plane, CRTC or connector", request->objects[i]);
	return -ENOENT;
}

static int apply_property(struct card *card, struct call *call, const struct request *request,
			  struct card_commit *commit, uint32_t object, uint32_t i)
{
	if (i >= request->of_properties.n)
		return request->of_properties.error;
	if (i >= request->of_values.n)
		return request->of_values.error;
	return card_set_property(card, call, commit, object, request->properties[i],
				 request->values[i]);
}

static int apply_request(struct card *card, struct call *call, const struct request *request,
			 uint32_t n_objects, struct card_commit *commit)
{
	uint32_t next = 0;
	bool again = false;
	int err = 0;

	for (uint32_t i = 0; i < n_objects && !err; i++) {
		err = check_object(card, request, i);
		for (uint32_t n = 0; !err && n < request->counts[i]; n++) {
			const int status = apply_property(card, call, request, commit,
							  request->objects[i], next++);

			/* Going on lets every fence be fetched at once. */
			again |= status == CALL_AGAIN;
			err = status == CALL_AGAIN ? 0 : status;
		}
	}
	return again ? CALL_AGAIN : err;
}

static const char *why_flags_refused(const struct card_file *file,
				     const struct drm_mode_atomic *atomic)
{
	if (!file->atomic)
		return "this file has not set DRM_CLIENT_CAP_ATOMIC";
	if ((atomic->flags & ~(uint32_t)DRM_MODE_ATOMIC_FLAGS) || atomic->reserved)
		return "a flag is not known, or `reserved` is not 0";
	if (atomic->flags & DRM_MODE_PAGE_FLIP_ASYNC)
		return "the driver has no ASYNC flips";
	if ((atomic->flags & DRM_MODE_ATOMIC_TEST_ONLY) &&
	    (atomic->flags & DRM_MODE_PAGE_FLIP_EVENT))
		return "a TEST_ONLY commit cannot ask for an event";
	return NULL;
}

/* Ends a commit whose properties have been set, with the result `err`. */
static int conclude(struct card_file *file, struct call *call, struct card_commit *commit, int err)
{
	if (err && err != CALL_AGAIN && file->card->checker->diagnostics.n_errors)
		return card_commit_refuse(file->card, commit);
	return err ? err : card_commit_submit(file, call, commit);
}

int card_mode_atomic_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_atomic *atomic = arg;
	struct card_commit commit = card_commit_begin(file->card, atomic->flags);
	const char *rejection = why_flags_refused(file, atomic);
	struct request request = { 0 };

	if (rejection) {
		diagnose(&file->card->checker->diagnostics, RULE_KMS_COMMIT_FLAGS,
			 at_kms(KMS_COMMIT), "%s", rejection);
		return card_commit_refuse(file->card, &commit);
	}

	int err = read_request(call, atomic, &request);

	commit.user_data = atomic->user_data;
	if (!err)
		err = apply_request(file->card, call, &request, atomic->count_objs, &commit);
	return conclude(file, call, &commit, err);
}

int card_mode_obj_setproperty_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_obj_set_property *set = arg;
	struct card *card = file->card;
	const uint32_t type = card_object_type(card, set->obj_id),
		       id = set->prop_id - KMS_ID_PROPERTY;
	struct card_commit commit = card_commit_begin(card, DRM_MODE_ATOMIC_ALLOW_MODESET);

	if (!type || (set->obj_type != DRM_MODE_OBJECT_ANY && set->obj_type != type))
		return -ENOENT;
	if (!card_owner(card, set->obj_id))
		return -EINVAL;
	if (id == PROP_DPMS && type == DRM_MODE_OBJECT_CONNECTOR &&
	    kms_property_takes(id, set->value)) {
		if (set->obj_id != KMS_ID_CONNECTOR || !commit.state.attached[CONNECTOR_DISPLAY])
			return 0;
		commit.state.active = set->value == DRM_MODE_DPMS_ON;
		commit.touches_crtc = commit.state.active != card->state.active;
		return card_commit_submit(file, call, &commit);
	}

	const int err =
		card_set_property(card, call, &commit, set->obj_id, set->prop_id, set->value);
	const int result = conclude(file, call, &commit, err);

	/* Unlike ATOMIC, this call gives EINVAL for a property that the object lacks. */
	return err && result == -ENOENT ? -EINVAL : result;
}

int card_mode_setproperty_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_connector_set_property *old = arg;
	struct drm_mode_obj_set_property set = {
		.value = old->value,
		.prop_id = old->prop_id,
		.obj_id = old->connector_id,
		.obj_type = DRM_MODE_OBJECT_CONNECTOR,
	};

	return card_mode_obj_setproperty_ioctl(file, call, &set);
}
