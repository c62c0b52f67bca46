/* Reading KMS properties, and setting them in an atomic commit. */
#include <assert.h>
#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

#include "driver/device.h"
#include "run/drm/card.h"

enum {
	MAX_PROPERTY_VALUES = 8, /* The most values that GETPROPERTY lists for one property. */
};

enum kms_owner card_property_owner(const struct card *card, uint32_t object)
{
	const int32_t plane = card_plane_index(card, object);

	if (plane >= 0)
		return kms_plane_owner(&card->product->engines[plane]);
	switch (object) {
	case KMS_ID_CRTC:
		return ON_CRTC;
	case KMS_ID_CONNECTOR:
		return ON_DISPLAY;
	case KMS_ID_WRITEBACK:
		return ON_WRITEBACK;
	default:
		return 0;
	}
}

static enum connector connector_of(uint32_t object)
{
	return object == KMS_ID_CONNECTOR ? CONNECTOR_DISPLAY : CONNECTOR_WRITEBACK;
}

static uint64_t get_plane_property_value(const struct card *card, uint32_t plane,
					 enum kms_property_id id)
{
	if (id == PROP_TYPE)
		return plane == CARD_PRIMARY; /* The plane type is 1 for Primary, 0 for Overlay. */
	if (id == PROP_IN_FORMATS)
		return card->in_formats[plane]->id;
	return card->state.planes[plane][id];
}

static uint64_t get_property_value(const struct card *card, uint32_t object,
				   enum kms_property_id id)
{
	const struct card_state *state = &card->state;
	const int32_t plane = card_plane_index(card, object);
	const bool attached = state->attached[connector_of(object)];

	if (plane >= 0)
		return get_plane_property_value(card, plane, id);
	switch (id) {
	case PROP_ACTIVE:
		return state->active;
	case PROP_VRR_ENABLED:
		return state->vrr;
	case PROP_MODE_ID:
		return card_object_id(state->mode);
	case PROP_CTM:
		return card_object_id(state->ctm);
	case PROP_GAMMA_LUT:
		return card_object_id(state->gamma_lut);
	case PROP_CRTC_ID:
		return attached ? KMS_ID_CRTC : 0;
	case PROP_DPMS:
		return attached && state->active ? DRM_MODE_DPMS_ON : DRM_MODE_DPMS_OFF;
	case PROP_EDID:
		return card_object_id(card->edid);
	case PROP_WRITEBACK_PIXEL_FORMATS:
		return card->writeback_formats->id;
	default:
		return kms_properties[id].initial;
	}
}

int card_list_properties(const struct card_file *file, struct call *call, uint32_t object,
			 uint64_t ids_address, uint64_t values_address, uint32_t *count)
{
	const enum kms_owner owner = card_property_owner(file->card, object);
	uint32_t ids[N_PROPERTIES], n = 0, room = *count;
	uint64_t values[N_PROPERTIES];

	for (uint32_t id = 0; id < N_PROPERTIES; id++) {
		const struct kms_property *property = &kms_properties[id];

		if (!(property->owners & owner))
			continue;
		if ((property->flags & DRM_MODE_PROP_ATOMIC) && !file->atomic)
			continue;
		ids[n] = KMS_PROPERTY_OBJECT_ID(id);
		values[n++] = get_property_value(file->card, object, id);
	}
	card_write_list(call, ids_address, &room, ids, n, sizeof(*ids));
	return card_write_list(call, values_address, count, values, n, sizeof(*values));
}

int card_mode_obj_getproperties_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_mode_obj_get_properties *out = arg;
	const uint32_t type = card_object_type(file->card, out->obj_id);

	if (!type || (out->obj_type != DRM_MODE_OBJECT_ANY && out->obj_type != type))
		return -ENOENT;
	if (!card_property_owner(file->card, out->obj_id))
		return -EINVAL;
	return card_list_properties(file, call, out->obj_id, out->props_ptr, out->prop_values_ptr,
				    &out->count_props);
}

/* Lists the entries of an enum or bitmask property, and returns how many there are. */
static uint32_t list_enums(const struct kms_property *property,
			   struct drm_mode_property_enum enums[MAX_PROPERTY_VALUES])
{
	if (!property->names)
		return 0;
	assert(property->names->count <= MAX_PROPERTY_VALUES);
	for (size_t i = 0; i < property->names->count; i++) {
		const struct name *name = &property->names->names[i];

		/* The entries of a bitmask property are bit numbers, not masks. */
		if (property->flags & DRM_MODE_PROP_BITMASK)
			enums[i].value = (uint32_t)__builtin_ctz(name->value);
		else
			enums[i].value = name->value;
		snprintf(enums[i].name, sizeof(enums[i].name), "%s", name->name);
	}
	return (uint32_t)property->names->count;
}

int card_mode_getproperty_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_mode_get_property *out = arg;
	struct drm_mode_property_enum enums[MAX_PROPERTY_VALUES] = { 0 };
	uint64_t values[MAX_PROPERTY_VALUES] = { 0 };
	uint32_t n_values = 0;

	if (card_object_type(file->card, out->prop_id) != DRM_MODE_OBJECT_PROPERTY)
		return -ENOENT;

	const struct kms_property *property = &kms_properties[out->prop_id - KMS_ID_PROPERTY];
	const uint32_t n_enums = list_enums(property, enums);

	if (n_enums > 0) {
		for (uint32_t i = 0; i < n_enums; i++)
			values[n_values++] = enums[i].value;
	} else if (property->object_type) {
		values[n_values++] = property->object_type;
	} else if (!(property->flags & DRM_MODE_PROP_BLOB)) {
		values[n_values++] = (uint64_t)property->min;
		values[n_values++] = (uint64_t)property->max;
	}
	out->flags = property->flags;
	memset(out->name, 0, sizeof(out->name));
	snprintf(out->name, sizeof(out->name), "%s", property->name);
	card_write_list(call, out->values_ptr, &out->count_values, values, n_values,
			sizeof(*values));
	return card_write_list(call, out->enum_blob_ptr, &out->count_enum_blobs, enums, n_enums,
			       sizeof(*enums));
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
	else if (malidp_device_set_mode(card->checker, mode) != 0)
		diagnose(out, RULE_KMS_MODE_BAD, location, "%s",
			 malidp_device_get_error(card->checker));
	else
		return 0;
	hint(out, "use one of the connector's modes");
	return -EINVAL;
}

/* One property that is being set in a commit, and where to report a bad value. */
struct property_update {
	struct card *card;
	struct call *call;
	struct card_commit *commit;
	struct diagnostics *out;
	struct location location;
	enum kms_property_id id;
	uint64_t value;
};

static int reject_value(const struct property_update *update, const char *why)
{
	diagnose(update->out, RULE_KMS_PROPERTY_VALUE, update->location, "%s is %" PRIu64 ", %s",
		 kms_properties[update->id].name, update->value, why);
	return -EINVAL;
}

/* Looks up the framebuffer or blob whose id is a property's new value. An id of 0 gives NULL. */
static int find_object(const struct property_update *update, uint32_t type,
		       struct card_object **object)
{
	*object = card_object_find(update->card, update->value, type);
	if (*object || update->value == 0)
		return 0;
	return reject_value(update, type == DRM_MODE_OBJECT_FB
					    ? "which is no framebuffer, or has been removed"
					    : "which is no blob, or has been destroyed");
}

/* A sync file or an eventfd has no file type in its mode. A pipe is accepted as a fence too. */
static bool is_fence(int fd)
{
	struct stat status;

	if (fstat(fd, &status) != 0)
		return false;
	return (status.st_mode & S_IFMT) == 0 || S_ISFIFO(status.st_mode);
}

/* Sets a plane's IN_FENCE_FD. The commit borrows the fd, which is valid until the ioctl's reply. */
static int set_in_fence(const struct property_update *update, int *fence)
{
	const bool has_fence = (int64_t)update->value >= 0;
	int fd = -1;

	if (has_fence)
		fd = call_take_fd(update->call, (int32_t)update->value);
	if (*fence >= 0)
		return reject_value(update, "but this commit has set it already");
	if (!has_fence)
		return 0;
	if (fd == CALL_AGAIN)
		return CALL_AGAIN;
	if (fd < 0 || !is_fence(fd))
		return reject_value(update, "which is no fence");
	*fence = fd;
	return 0;
}

/* Sets an out-fence pointer. As in the kernel, -1 is written there before the commit is checked. */
static int set_fence_pointer(const struct property_update *update, uint64_t *pointer)
{
	const int32_t no_fence = -1;

	if (update->value == 0)
		return 0;
	*pointer = update->value;
	return call_write_now(update->call, update->value, &no_fence, sizeof(no_fence));
}

static int set_on_plane(const struct property_update *update, uint32_t plane)
{
	struct card_commit *commit = update->commit;
	uint64_t *values = commit->state.planes[plane];

	if (values[PROP_CRTC_ID] || (update->id == PROP_CRTC_ID && update->value))
		commit->touches_crtc = true;
	if (update->id == PROP_IN_FENCE_FD)
		return set_in_fence(update, &commit->in_fences[plane]);
	values[update->id] = update->value;
	if (update->id == PROP_FB_ID)
		return find_object(update, DRM_MODE_OBJECT_FB, &commit->state.fbs[plane]);
	return 0;
}

/* Sets the CRTC's CTM or GAMMA_LUT property. */
static int set_color_blob(const struct property_update *update, struct card_object **blob)
{
	const int err = find_object(update, DRM_MODE_OBJECT_BLOB, blob);

	if (err)
		return err;
	if (*blob && !kms_check_blob_size(update->out, update->id, (*blob)->bytes->size))
		return -EINVAL;
	return 0;
}

static int set_mode_blob(const struct property_update *update)
{
	struct card_state *state = &update->commit->state;
	const int err = find_object(update, DRM_MODE_OBJECT_BLOB, &state->mode);

	if (err)
		return err;
	if (!state->mode)
		return 0;
	if (state->mode->bytes->size != sizeof(struct drm_mode_modeinfo))
		return reject_value(update,
				    "a blob that is not the size of a struct drm_mode_modeinfo");

	const struct drm_mode_modeinfo mode = card_state_mode(state);

	return card_check_mode(update->card, &mode);
}

static int set_on_crtc(const struct property_update *update)
{
	struct card_state *state = &update->commit->state;

	update->commit->touches_crtc = true;
	switch (update->id) {
	case PROP_ACTIVE:
		state->active = update->value;
		return 0;
	case PROP_VRR_ENABLED:
		state->vrr = update->value;
		return 0;
	case PROP_OUT_FENCE_PTR:
		return set_fence_pointer(update, &update->commit->out_fence_ptr);
	case PROP_MODE_ID:
		return set_mode_blob(update);
	case PROP_CTM:
		return set_color_blob(update, &state->ctm);
	default:
		assert(update->id == PROP_GAMMA_LUT);
		return set_color_blob(update, &state->gamma_lut);
	}
}

static int set_on_connector(const struct property_update *update, enum connector connector)
{
	struct card_commit *commit = update->commit;

	if (commit->state.attached[connector] || (update->id == PROP_CRTC_ID && update->value))
		commit->touches_crtc = true;
	switch (update->id) {
	case PROP_CRTC_ID:
		commit->state.attached[connector] = update->value;
		return 0;
	case PROP_DPMS:
		return reject_value(update,
				    "but an atomic commit cannot set it; set the CRTC's ACTIVE");
	case PROP_WRITEBACK_FB_ID:
		return find_object(update, DRM_MODE_OBJECT_FB, &commit->state.writeback);
	case PROP_WRITEBACK_OUT_FENCE_PTR:
		return set_fence_pointer(update, &commit->writeback_fence_ptr);
	default:
		/* Setting link-status has no effect: a program cannot mark a link as bad. */
		return 0;
	}
}

int card_set_property(struct card *card, struct call *call, struct card_commit *commit,
		      uint32_t object, uint32_t property, uint64_t value)
{
	const enum kms_owner owner = card_property_owner(card, object);
	const uint32_t id = property - KMS_ID_PROPERTY;
	const struct property_update update = {
		.card = card,
		.call = call,
		.commit = commit,
		.out = &card->checker->diagnostics,
		.location = kms_property_location(owner, object, id),
		.id = id,
		.value = value,
	};

	if (id >= N_PROPERTIES) {
		diagnose(update.out, RULE_KMS_PROPERTY_UNKNOWN, at_kms(KMS_COMMIT),
			 "object %u is given the property %u, which does not exist", object,
			 property);
		hint(update.out, "look each property up by name on its own object");
		return -ENOENT;
	}
	if (!kms_check_property(update.out, owner, object, id, value))
		return -EINVAL;
	if (id == PROP_CRTC_ID && value != 0 && value != KMS_ID_CRTC)
		return reject_value(&update, "which is no CRTC");
	if (owner & ON_PLANES)
		return set_on_plane(&update, object - KMS_ID_PLANE);
	if (owner == ON_CRTC)
		return set_on_crtc(&update);
	return set_on_connector(&update, connector_of(object));
}
