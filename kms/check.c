/* The order of the checks, and those that are made as each property is set. */
#include "kms/check.h"

#include <inttypes.h>

void kms_check_init(struct kms_check *check, const struct kms_commit *commit,
		    const struct handles *handles, struct hw_state *state, struct diagnostics *out)
{
	const struct product *product = state->config.product;

	*check = (struct kms_check){
		.out = out,
		.handles = handles,
		.state = state,
		.product = product,
		.commit = commit,
	};
	for (uint32_t id = 0; commit && id < product->n_engines; id++) {
		for (uint32_t i = 0; i < commit->n_planes; i++) {
			const struct kms_plane *plane = &commit->planes[i];

			if (plane->id == id)
				check->planes[check->n_planes++] = (struct plane_check){
					.plane = plane,
					.engine = &product->engines[id],
					.format = kms_format(plane->fb.fourcc),
					.afbc = plane->fb.modifiers[0] != DRM_FORMAT_MOD_LINEAR,
					.sound = true,
				};
		}
	}
}

static void explain_rotation(struct diagnostics *out, struct location location, uint64_t value)
{
	const uint64_t turns = value & DRM_MODE_ROTATE_MASK;
	char text[NAME_TEXT_SIZE];

	diagnose(
		out, RULE_KMS_PROPERTY_VALUE, location, "rotation is %s, but %s",
		kms_property_text(PROP_ROTATION, value, text),
		value > (DRM_MODE_ROTATE_MASK | DRM_MODE_REFLECT_MASK)
			? "bits above reflect-y (32) mean nothing"
			: "it needs exactly one of rotate-0, rotate-90, rotate-180 and rotate-270");
	hint_set(out, location,
		 (turns ? turns & -turns : DRM_MODE_ROTATE_0) | (value & DRM_MODE_REFLECT_MASK));
}

static void explain_value(struct diagnostics *out, struct location location,
			  enum kms_property_id id, uint64_t value)
{
	const struct kms_property *property = &kms_properties[id];
	const int64_t min = property->min,
		      max = property->names ? (int64_t)property->names->count - 1 : property->max;
	char given[NAME_TEXT_SIZE], low[NAME_TEXT_SIZE], high[NAME_TEXT_SIZE];

	if (!property->names && max == 0) {
		diagnose(out, RULE_KMS_PROPERTY_VALUE, location,
			 "%s is %" PRIu64 ", which is no id", property->name, value);
		return;
	}
	diagnose(out, RULE_KMS_PROPERTY_VALUE, location, "%s is %s, outside the range %s to %s",
		 property->name, kms_property_text(id, value, given),
		 kms_property_text(id, min, low), kms_property_text(id, max, high));
	hint_set(out, location, (int64_t)value < min ? min : max);
}

struct location kms_property_location(enum kms_owner owner, uint32_t label, enum kms_property_id id)
{
	if (owner & ON_PLANES)
		return (struct location){ .field = KMS_PROPERTY_FIELD(id),
					  .index = label,
					  .buffer = (int32_t)label };
	return at_kms(id < N_PLANE_PROPERTIES ? KMS_COMMIT : KMS_PROPERTY_FIELD(id));
}

bool kms_check_property(struct diagnostics *out, enum kms_owner owner, uint32_t label,
			enum kms_property_id id, uint64_t value)
{
	const struct kms_property *property = &kms_properties[id];
	const struct location location = kms_property_location(owner, label, id);

	if (!(property->owners & owner)) {
		diagnose(out, RULE_KMS_PROPERTY_UNKNOWN, location, "%s has no property %s",
			 owner == ON_SMART	? "the smart plane"
			 : owner == ON_GRAPHICS ? "a graphics plane"
						: "this object",
			 property->name);
		hint(out, "leave it out, even at its default");
	} else if (property->flags & DRM_MODE_PROP_IMMUTABLE) {
		diagnose(out, RULE_KMS_PROPERTY_VALUE, location, "%s is read-only", property->name);
		hint(out, "leave it out");
	} else if (kms_property_takes(id, value)) {
		return true;
	} else if (id == PROP_ROTATION) {
		explain_rotation(out, location, value);
	} else {
		explain_value(out, location, id, value);
	}
	return false;
}

bool kms_check_blob_size(struct diagnostics *out, enum kms_property_id id, size_t size)
{
	const bool ctm = id == PROP_CTM;

	if (ctm ? size == sizeof(struct drm_color_ctm) : size % sizeof(struct drm_color_lut) == 0)
		return true;
	diagnose(out, RULE_KMS_PROPERTY_VALUE, at_kms(KMS_PROPERTY_FIELD(id)),
		 "a blob of %zu bytes cannot be a %s", size, kms_properties[id].name);
	hint(out, ctm ? "give nine numbers of 8 bytes" : "give 4096 entries of 8 bytes");
	return false;
}

void kms_check_inputs(struct kms_check *check)
{
	const struct kms_commit *commit = check->commit;
	struct plane_check *const end = check->planes + check->n_planes;

	for (const struct plane_check *plane = check->planes; plane < end; plane++)
		kms_check_fb(check, &plane->plane->fb, at_kms_plane(plane, KMS_PLANE_FB));
	if (commit->writeback)
		kms_check_fb(check, commit->writeback, at_kms(KMS_WRITEBACK_FB));

	for (struct plane_check *plane = check->planes; plane < end; plane++) {
		const struct kms_plane *given = plane->plane;

		for (uint32_t id = 0; id < N_PLANE_PROPERTIES; id++) {
			if ((given->given >> id & 1) &&
			    !kms_check_property(check->out, kms_plane_owner(plane->engine),
						given->label, id, given->values[id]))
				plane->sound &= id > PROP_SRC_H && id != PROP_ROTATION;
		}
	}
	if (commit->ctm.data)
		kms_check_blob_size(check->out, PROP_CTM, commit->ctm.size);
	if (commit->gamma_lut.data)
		kms_check_blob_size(check->out, PROP_GAMMA_LUT, commit->gamma_lut.size);
}

void kms_check_core(struct kms_check *check)
{
	for (uint32_t i = 0; i < check->n_planes; i++)
		kms_check_plane_core(check, &check->planes[i]);
}

void kms_check_driver(struct kms_check *check)
{
	if (check->commit->writeback)
		kms_check_writeback(check);
	for (uint32_t i = 0; i < check->n_planes; i++) {
		if (check->planes[i].sound)
			kms_check_plane(check, &check->planes[i]);
	}
	kms_check_rotation_memory(check);
	kms_check_color(check);
	kms_check_scaler(check);
	if (check->out->n_errors)
		return;
	for (uint32_t i = 0; i < check->n_planes; i++)
		kms_warn_of_plane(check, &check->planes[i]);
	kms_fill_state(check);
}
