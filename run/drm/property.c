/* Reading properties, and setting them in a commit. */
#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

#include "driver/device.h"
#include "run/drm/card.h"

enum kms_owner card_owner(const struct card *card, uint32_t object)
{
	const int32_t plane = card_plane(card, object);

	if (plane >= 0)
		return kms_plane_owner(&card->product->engines[plane]);
	return object == KMS_ID_CRTC	    ? ON_CRTC
	       : object == KMS_ID_CONNECTOR ? ON_DISPLAY
	       : object == KMS_ID_WRITEBACK ? ON_WRITEBACK
					    : 0;
}

static enum connector connector_of(uint32_t object)
{
	return object == KMS_ID_CONNECTOR ? CONNECTOR_DISPLAY : CONNECTOR_WRITEBACK;
}

static uint64_t value_of(const struct card *card, uint32_t object, enum kms_property_id id)
{
	const struct card_state *state = &card->state;
	const int32_t plane = card_plane(card, object);
	const bool attached = state->attached[connector_of(object)];

	if (plane >= 0)
		return id == PROP_TYPE	       ? plane == 0
		       : id == PROP_IN_FORMATS ? card->in_formats[plane]->id
					       : state->planes[plane][id];
	switch (id) {
	case PROP_ACTIVE:
		return state->active;
	case PROP_VRR_ENABLED:
		return state->vrr;
	case PROP_MODE_ID:
		return card_id_of(state->mode);
	case PROP_CTM:
		return card_id_of(state->ctm);
	case PROP_GAMMA_LUT:
		return card_id_of(state->gamma_lut);
	case PROP_CRTC_ID:
		return attached ? KMS_ID_CRTC : 0;
	case PROP_DPMS:
		return attached && state->active ? DRM_MODE_DPMS_ON : DRM_MODE_DPMS_OFF;
	case PROP_EDID:
		return card_id_of(card->edid);
	case PROP_WRITEBACK_PIXEL_FORMATS:
		return card->writeback_formats->id;
	default:
		return kms_properties[id].initial;
	}
}

int card_list_properties(const struct card_file *file, struct call *call, uint32_t object,
			 uint64_t ids_address, uint64_t values_address, uint32_t *count)
{
	const enum kms_owner owner = card_owner(file->card, object);
	uint32_t ids[N_PROPERTIES], n = 0, room = *count;
	uint64_t values[N_PROPERTIES];

	for (uint32_t id = 0; id < N_PROPERTIES; id++) {
		const struct kms_property *property = &kms_properties[id];

		if (!(property->owners & owner) ||
		    ((property->flags & DRM_MODE_PROP_ATOMIC) && !file->atomic))
			continue;
		ids[n] = KMS_PROPERTY_OBJECT_ID(id);
		values[n++] = value_of(file->card, object, id);
	}
	card_fill_list(call, ids_address, &room, ids, n, sizeof(*ids), false);
	return card_fill_list(call, values_address, count, values, n, sizeof(*values), false);
}

int card_mode_obj_getproperties_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_mode_obj_get_properties *answer = arg;
	const uint32_t type = card_object_type(file->card, answer->obj_id);

	if (!type || (answer->obj_type != DRM_MODE_OBJECT_ANY && answer->obj_type != type))
		return -ENOENT;
	if (!card_owner(file->card, answer->obj_id))
		return -EINVAL;
	return card_list_properties(file, call, answer->obj_id, answer->props_ptr,
				    answer->prop_values_ptr, &answer->count_props);
}

int card_mode_getproperty_ioctl(struct card_file *file, struct call *call, void *arg)
{
	enum {
		MOST = 8
	};
	struct drm_mode_get_property *answer = arg;
	struct drm_mode_property_enum names[MOST] = { 0 };

	if (card_object_type(file->card, answer->prop_id) != DRM_MODE_OBJECT_PROPERTY)
		return -ENOENT;

	const struct kms_property *property = &kms_properties[answer->prop_id - KMS_ID_PROPERTY];
	const uint32_t n_names = property->names ? (uint32_t)property->names->count : 0;
	const uint32_t n_values = n_names				 ? n_names
				  : property->object_type		 ? 1
				  : property->flags & DRM_MODE_PROP_BLOB ? 0
									 : 2;
	uint64_t values[MOST] = { property->object_type ? property->object_type
							: (uint64_t)property->min,
				  (uint64_t)property->max };

	for (uint32_t i = 0; i < n_names; i++) {
		const struct name *name = &property->names->names[i];

		/* A bitmask lists the numbers of its bits. */
		values[i] = names[i].value = property->flags & DRM_MODE_PROP_BITMASK
						     ? (uint32_t)__builtin_ctz(name->value)
						     : name->value;
		snprintf(names[i].name, sizeof(names[i].name), "%s", name->name);
	}
	answer->flags = property->flags;
	memset(answer->name, 0, sizeof(answer->name));
	snprintf(answer->name, sizeof(answer->name), "%s", property->name);
	card_fill_list(call, answer->values_ptr, &answer->count_values, values, n_values,
		       sizeof(*values), false);
	return card_fill_list(call, answer->enum_blob_ptr, &answer->count_enum_blobs, names,
			      n_names, sizeof(*names), false);
}

int card_check_mode(struct card *card, const struct drm_mode_modeinfo *mode)
{
	struct diagnostics *out = &card->checker->diagnostics;
	const struct location location = at_kms(KMS_PROPERTY_FIELD(PROP_MODE_ID));
	const uint32_t unknown =
		mode->flags & ~(uint32_t)(DRM_MODE_FLAG_ALL | DRM_MODE_FLAG_PIC_AR_MASK);

	if (unknown || (mode->flags & (DRM_MODE_FLAG_DBLSCAN | DRM_MODE_FLAG_3D_MASK)))
		diagnose(out, RULE_KMS_MODE_BAD, location,
			 "the mode's flags, %#x, ask for something that is not known or not "
			 "modelled",
			 mode->flags);
	else if (mode->clock > card->screen->max_clock_khz)
		diagnose(out, RULE_KMS_MODE_BAD, location,
			 "the mode's pixel clock, %u kHz, is above an mclk of %u kHz", mode->clock,
			 card->screen->max_clock_khz);
	else if (malidp_device_set_mode(card->checker, mode))
		diagnose(out, RULE_KMS_MODE_BAD, location, "%s",
			 malidp_device_get_error(card->checker));
	else
		return 0;
	hint(out, "use one of the connector's modes");
	return -EINVAL;
}

struct setting {
	struct card *card;
	struct call *call;
	struct card_commit *commit;
	struct diagnostics *out;
	struct location location;
	enum kms_property_id id;
	uint64_t value;
};

static int refuse_value(const struct setting *setting, const char *why)
{
	diagnose(setting->out, RULE_KMS_PROPERTY_VALUE, setting->location, "%s is %" PRIu64 ", %s",
		 kms_properties[setting->id].name, setting->value, why);
	return -EINVAL;
}

static int find_object(const struct setting *setting, uint32_t type, struct card_object **object)
{
	*object = card_object_find(setting->card, setting->value, type);
	if (*object || setting->value == 0)
		return 0;
	return refuse_value(setting, type == DRM_MODE_OBJECT_FB
					     ? "which is no framebuffer, or has been removed"
					     : "which is no blob, or has been destroyed");
}

/* Sync files and our eventfds have no file type. A pipe will do too. */
static int set_in_fence(const struct setting *setting, int *fence)
{
	const int fd = (int64_t)setting->value < 0
			       ? -1
			       : call_take_fd(setting->call, (int32_t)setting->value);
	struct stat status;

	if (*fence >= 0)
		return refuse_value(setting, "but this commit has set it already");
	if ((int64_t)setting->value < 0 || fd == CALL_AGAIN)
		return fd == CALL_AGAIN ? fd : 0;
	if (fd < 0 || fstat(fd, &status) != 0 ||
	    ((status.st_mode & S_IFMT) != 0 && !S_ISFIFO(status.st_mode)))
		return refuse_value(setting, "which is no fence");
	*fence = fd;
	return 0;
}

static int set_fence_pointer(const struct setting *setting, uint64_t *pointer)
{
	const int32_t none = -1;

	*pointer = setting->value ? setting->value : *pointer;
	return setting->value ? call_write_now(setting->call, setting->value, &none, sizeof(none))
			      : 0;
}

static int set_on_plane(const struct setting *setting, uint32_t plane)
{
	struct card_commit *commit = setting->commit;
	uint64_t *values = commit->state.planes[plane];

	commit->touches_crtc |=
		values[PROP_CRTC_ID] || (setting->id == PROP_CRTC_ID && setting->value);
	if (setting->id == PROP_IN_FENCE_FD)
		return set_in_fence(setting, &commit->in_fences[plane]);
	values[setting->id] = setting->value;
	return setting->id == PROP_FB_ID
		       ? find_object(setting, DRM_MODE_OBJECT_FB, &commit->state.fbs[plane])
		       : 0;
}

static int set_blob(const struct setting *setting, struct card_object **blob)
{
	const int err = find_object(setting, DRM_MODE_OBJECT_BLOB, blob);

	if (err || !*blob)
		return err;
	if (setting->id != PROP_MODE_ID)
		return kms_check_blob_size(setting->out, setting->id, (*blob)->bytes->size)
			       ? 0
			       : -EINVAL;
	if ((*blob)->bytes->size != sizeof(struct drm_mode_modeinfo))
		return refuse_value(setting,
				    "a blob that is not the size of a struct drm_mode_modeinfo");

	const struct drm_mode_modeinfo mode = card_mode(&setting->commit->state);

	return card_check_mode(setting->card, &mode);
}

static int set_on_crtc(const struct setting *setting)
{
	struct card_state *state = &setting->commit->state;

	setting->commit->touches_crtc = true;
	switch (setting->id) {
	case PROP_ACTIVE:
		state->active = setting->value;
		return 0;
	case PROP_VRR_ENABLED:
		state->vrr = setting->value;
		return 0;
	case PROP_OUT_FENCE_PTR:
		return set_fence_pointer(setting, &setting->commit->out_fence_ptr);
	default:
		return set_blob(setting, setting->id == PROP_MODE_ID ? &state->mode
					 : setting->id == PROP_CTM   ? &state->ctm
								     : &state->gamma_lut);
	}
}

static int set_on_connector(const struct setting *setting, enum connector connector)
{
	struct card_commit *commit = setting->commit;

	commit->touches_crtc |= commit->state.attached[connector] ||
				(setting->id == PROP_CRTC_ID && setting->value);
	switch (setting->id) {
	case PROP_CRTC_ID:
		commit->state.attached[connector] = setting->value;
		return 0;
	case PROP_DPMS:
		return refuse_value(setting,
				    "but an atomic commit cannot set it; set the CRTC's ACTIVE");
	case PROP_WRITEBACK_FB_ID:
		return find_object(setting, DRM_MODE_OBJECT_FB, &commit->state.writeback);
	case PROP_WRITEBACK_OUT_FENCE_PTR:
		return set_fence_pointer(setting, &commit->writeback_fence_ptr);
	default:
		return 0; /* a program cannot make a good link bad */
	}
}

int card_set_property(struct card *card, struct call *call, struct card_commit *commit,
		      uint32_t object, uint32_t property, uint64_t value)
{
	const enum kms_owner owner = card_owner(card, object);
	const uint32_t id = property - KMS_ID_PROPERTY;
	const struct setting setting = {
		.card = card,
		.call = call,
		.commit = commit,
		.out = &card->checker->diagnostics,
		.location = kms_property_location(owner, object, id),
		.id = id,
		.value = value,
	};

	if (id >= N_PROPERTIES) {
		diagnose(setting.out, RULE_KMS_PROPERTY_UNKNOWN, at_kms(KMS_COMMIT),
			 "object %u is given the property %u, which does not exist", object,
			 property);
		hint(setting.out, "look each property up by name on its own object");
		return -ENOENT;
	}
	if (!kms_check_property(setting.out, owner, object, id, value))
		return -EINVAL;
	if (id == PROP_CRTC_ID && value != 0 && value != KMS_ID_CRTC)
		return refuse_value(&setting, "which is no CRTC");
	if (owner & ON_PLANES)
		return set_on_plane(&setting, object - KMS_ID_PLANE);
	return owner == ON_CRTC ? set_on_crtc(&setting)
				: set_on_connector(&setting, connector_of(object));
}
