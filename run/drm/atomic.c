/* The ioctls that set KMS properties: ATOMIC, and the older ioctls that set one at a time. */
#include <errno.h>

#include "driver/device.h"
#include "run/drm/card.h"

enum {
	MAX_OBJECTS = 256,
	MAX_PROPERTIES = 2048,
};

/*
 * How many items of an ATOMIC ioctl's array were read from the program, and the error to return if
 * a later item is needed.
 */
struct array_extent {
	uint32_t n;
	int error;
};

/*
 * The four arrays of an ATOMIC ioctl. An error in reading an array is returned only when the
 * missing item is needed, which is the point at which the kernel would fail.
 */
struct atomic_request {
	uint32_t objects[MAX_OBJECTS], counts[MAX_OBJECTS], properties[MAX_PROPERTIES];
	uint64_t values[MAX_PROPERTIES];
	struct array_extent objects_read, counts_read, properties_read, values_read;
};

static struct array_extent read_array(struct call *call, uint64_t address, uint32_t n, void *items,
				      size_t item_size)
{
	const int err = card_read_list(call, address, &n, items, item_size);

	/*
	 * If all `n` items of the ioctl's array were read, any later item is beyond MAX_OBJECTS or
	 * MAX_PROPERTIES, and gives ENOMEM.
	 */
	return (struct array_extent){ .n = n, .error = err ? err : -ENOMEM };
}

/* Reads as much of an ATOMIC ioctl's arrays as is readable. Returns 0 or CALL_AGAIN. */
static int read_request(struct call *call, const struct drm_mode_atomic *atomic,
			struct atomic_request *request)
{
	uint32_t n = MIN(atomic->count_objs, MAX_OBJECTS);
	uint64_t total = 0;

	request->objects_read =
		read_array(call, atomic->objs_ptr, n, request->objects, sizeof(uint32_t));
	request->counts_read =
		read_array(call, atomic->count_props_ptr, n, request->counts, sizeof(uint32_t));
	if (request->objects_read.error == CALL_AGAIN || request->counts_read.error == CALL_AGAIN)
		return CALL_AGAIN;
	for (uint32_t i = 0; i < request->counts_read.n; i++)
		total += request->counts[i];
	n = (uint32_t)MIN(total, MAX_PROPERTIES);
	request->properties_read =
		read_array(call, atomic->props_ptr, n, request->properties, sizeof(uint32_t));
	request->values_read =
		read_array(call, atomic->prop_values_ptr, n, request->values, sizeof(uint64_t));
	if (request->properties_read.error == CALL_AGAIN ||
	    request->values_read.error == CALL_AGAIN)
		return CALL_AGAIN;
	return 0;
}

static int check_object(struct card *card, const struct atomic_request *request, uint32_t i)
{
	if (i >= request->objects_read.n)
		return request->objects_read.error;
	if (!card_property_owner(card, request->objects[i])) {
		diagnose(&card->checker->diagnostics, RULE_KMS_PROPERTY_UNKNOWN, at_kms(KMS_COMMIT),
			 "object %u is no plane, CRTC or connector", request->objects[i]);
		return -ENOENT;
	}
	if (i >= request->counts_read.n)
		return request->counts_read.error;
	return 0;
}

static int apply_property(struct card *card, struct call *call,
			  const struct atomic_request *request, struct card_commit *commit,
			  uint32_t object, uint32_t i)
{
	if (i >= request->properties_read.n)
		return request->properties_read.error;
	if (i >= request->values_read.n)
		return request->values_read.error;
	return card_set_property(card, call, commit, object, request->properties[i],
				 request->values[i]);
}

/*
 * Sets a request's properties in a commit, and stops at the first error. CALL_AGAIN does not stop
 * the loop, so that all of the in-fences are fetched in one round trip.
 */
static int apply_request(struct card *card, struct call *call, const struct atomic_request *request,
			 uint32_t n_objects, struct card_commit *commit)
{
	uint32_t next = 0;
	bool again = false;
	int err = 0;

	for (uint32_t i = 0; i < n_objects && !err; i++) {
		err = check_object(card, request, i);
		for (uint32_t n = 0; !err && n < request->counts[i]; n++) {
			err = apply_property(card, call, request, commit, request->objects[i],
					     next++);
			if (err == CALL_AGAIN) {
				again = true;
				err = 0;
			}
		}
	}
	if (again)
		return CALL_AGAIN;
	return err;
}

/* Returns why an ATOMIC ioctl is rejected before its arrays are read, or NULL if it is not. */
static const char *flags_rejection_reason(const struct card_file *file,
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

/*
 * Abandons a commit after setting a property returned `err`, and returns the ioctl's result. An
 * error with no diagnostic, such as EFAULT, is not reported as a rejection.
 */
static int abort_commit(struct card *card, const struct card_commit *commit, int err)
{
	if (err == CALL_AGAIN || card->checker->diagnostics.n_errors == 0)
		return err;
	return card_commit_reject(card, commit);
}

int card_mode_atomic_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_atomic *atomic = arg;
	struct card *card = file->card;
	struct card_commit commit = card_commit_begin(card, atomic->flags);
	const char *reason = flags_rejection_reason(file, atomic);
	struct atomic_request request = { 0 };

	if (reason) {
		diagnose(&card->checker->diagnostics, RULE_KMS_COMMIT_FLAGS, at_kms(KMS_COMMIT),
			 "%s", reason);
		return card_commit_reject(card, &commit);
	}

	int err = read_request(call, atomic, &request);

	if (err)
		return err;
	commit.user_data = atomic->user_data;
	err = apply_request(card, call, &request, atomic->count_objs, &commit);
	if (err)
		return abort_commit(card, &commit, err);
	return card_commit_submit(file, call, &commit);
}

/* The legacy DPMS property sets the CRTC's ACTIVE, if the display connector is on the CRTC. */
static int set_dpms(struct card_file *file, struct call *call, struct card_commit *commit,
		    uint32_t connector, uint64_t dpms)
{
	if (connector != KMS_ID_CONNECTOR || !commit->state.attached[CONNECTOR_DISPLAY])
		return 0;
	commit->state.active = dpms == DRM_MODE_DPMS_ON;
	commit->touches_crtc = commit->state.active != file->card->state.active;
	return card_commit_submit(file, call, commit);
}

int card_mode_obj_setproperty_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_obj_set_property *set = arg;
	struct card *card = file->card;
	const uint32_t type = card_object_type(card, set->obj_id);
	const uint32_t id = set->prop_id - KMS_ID_PROPERTY;
	struct card_commit commit = card_commit_begin(card, DRM_MODE_ATOMIC_ALLOW_MODESET);

	if (!type || (set->obj_type != DRM_MODE_OBJECT_ANY && set->obj_type != type))
		return -ENOENT;
	if (!card_property_owner(card, set->obj_id))
		return -EINVAL;
	if (id == PROP_DPMS && type == DRM_MODE_OBJECT_CONNECTOR &&
	    kms_property_takes(id, set->value))
		return set_dpms(file, call, &commit, set->obj_id, set->value);

	int err = card_set_property(card, call, &commit, set->obj_id, set->prop_id, set->value);

	if (err) {
		err = abort_commit(card, &commit, err);
		/* Unlike ATOMIC, OBJ_SETPROPERTY gives EINVAL if the object lacks the property. */
		return err == -ENOENT ? -EINVAL : err;
	}
	return card_commit_submit(file, call, &commit);
}

int card_mode_setproperty_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_connector_set_property *request = arg;
	struct drm_mode_obj_set_property set = {
		.value = request->value,
		.prop_id = request->prop_id,
		.obj_id = request->connector_id,
		.obj_type = DRM_MODE_OBJECT_CONNECTOR,
	};

	return card_mode_obj_setproperty_ioctl(file, call, &set);
}
