/* The ioctls that set properties: ATOMIC, and the older ones that set one at a time. */
#include <errno.h>

#include "driver/device.h"
#include "run/drm/card.h"

enum {
	MAX_OBJECTS = 256,
	MAX_PROPERTIES = 2048,
};

/* A call's four arrays. Each error waits for the point at which the kernel would meet it. */
struct request {
	uint32_t objects[MAX_OBJECTS], counts[MAX_OBJECTS], properties[MAX_PROPERTIES];
	uint64_t values[MAX_PROPERTIES];
	uint32_t n_objects, n_properties;
	int counts_error, properties_error;
};

static int either(int first, int second)
{
	return first == CALL_AGAIN || second == CALL_AGAIN ? CALL_AGAIN : first ? first : second;
}

static int read_request(struct call *call, const struct drm_mode_atomic *atomic,
			struct request *request)
{
	const uint32_t n = request->n_objects = MIN(atomic->count_objs, MAX_OBJECTS);
	const int err = call_read(call, atomic->objs_ptr, request->objects, n * sizeof(uint32_t));
	uint64_t total = 0;

	request->counts_error =
		call_read(call, atomic->count_props_ptr, request->counts, n * sizeof(uint32_t));
	if (err || request->counts_error == CALL_AGAIN)
		return either(err, request->counts_error);
	for (uint32_t i = 0; i < n && !request->counts_error; i++)
		total += request->counts[i];
	request->n_properties = (uint32_t)MIN(total, MAX_PROPERTIES);

	const int ids = call_read(call, atomic->props_ptr, request->properties,
				  request->n_properties * sizeof(uint32_t));

	request->properties_error =
		either(ids, call_read(call, atomic->prop_values_ptr, request->values,
				      request->n_properties * sizeof(uint64_t)));
	return request->properties_error == CALL_AGAIN ? CALL_AGAIN : 0;
}

static int apply_request(struct card *card, struct call *call, const struct request *request,
			 struct card_commit *commit)
{
	struct diagnostics *out = &card->judge->diagnostics;
	uint32_t next = 0;
	int again = 0;

	for (uint32_t i = 0; i < request->n_objects; i++) {
		if (!card_owner(card, request->objects[i])) {
			diagnose(out, RULE_KMS_PROPERTY_UNKNOWN, at_kms(KMS_COMMIT),
				 "object %u is no plane, CRTC or connector", request->objects[i]);
			return again ? again : -ENOENT;
		}
		if (request->counts_error || (request->counts[i] && request->properties_error))
			return request->counts_error ? request->counts_error
						     : request->properties_error;
		for (uint32_t n = 0; n < request->counts[i]; n++, next++) {
			const int err =
				next < request->n_properties
					? card_set_property(card, call, commit, request->objects[i],
							    request->properties[next],
							    request->values[next])
					: -ENOMEM;

			/* Going on lets every fence be fetched at once. */
			if (err && err != CALL_AGAIN)
				return again ? again : err;
			again = either(again, err);
		}
	}
	return again;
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
	if (err && err != CALL_AGAIN && file->card->judge->diagnostics.n_errors)
		return card_commit_refuse(file->card, commit);
	return err ? err : card_commit_submit(file, call, commit);
}

int card_atomic(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_atomic *atomic = arg;
	struct card_commit commit = card_commit_begin(file->card, atomic->flags);
	const char *refusal = why_flags_refused(file, atomic);
	struct request request = { 0 };

	if (refusal) {
		diagnose(&file->card->judge->diagnostics, RULE_KMS_COMMIT_FLAGS, at_kms(KMS_COMMIT),
			 "%s", refusal);
		return card_commit_refuse(file->card, &commit);
	}

	int err = read_request(call, atomic, &request);

	commit.user_data = atomic->user_data;
	if (!err)
		err = apply_request(file->card, call, &request, &commit);
	return conclude(file, call, &commit,
			!err && atomic->count_objs > MAX_OBJECTS ? -ENOMEM : err);
}

int card_set_object_property(struct card_file *file, struct call *call, void *arg)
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

int card_set_connector_property(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_connector_set_property *old = arg;
	struct drm_mode_obj_set_property set = {
		.value = old->value,
		.prop_id = old->prop_id,
		.obj_id = old->connector_id,
		.obj_type = DRM_MODE_OBJECT_CONNECTOR,
	};

	return card_set_object_property(file, call, &set);
}
