#include "kms/check_property.h"

#include <inttypes.h>

#include "kms/check_context.h"

static void reject_rotation(struct diagnostics *out, struct location location, uint64_t value)
{
	const uint64_t angles = value & DRM_MODE_ROTATE_MASK;
	char text[NAME_TEXT_SIZE];

	diagnose(
		out, RULE_KMS_PROPERTY_VALUE, location, "rotation is %s, but %s",
		kms_property_text(PROP_ROTATION, value, text),
		value > (DRM_MODE_ROTATE_MASK | DRM_MODE_REFLECT_MASK)
			? "bits above reflect-y (32) mean nothing"
			: "it needs exactly one of rotate-0, rotate-90, rotate-180 and rotate-270");
	hint_set(out, location,
		 (angles ? angles & -angles : DRM_MODE_ROTATE_0) | (value & DRM_MODE_REFLECT_MASK));
}

static void reject_value(struct diagnostics *out, struct location location, enum kms_property_id id,
			 uint64_t value)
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

static const char *owner_text(enum kms_owner owner)
{
	if (owner == ON_SMART)
		return "the smart plane";
	if (owner == ON_GRAPHICS)
		return "a graphics plane";
	return "this object";
}

bool kms_check_property(struct diagnostics *out, enum kms_owner owner, uint32_t label,
			enum kms_property_id id, uint64_t value)
{
	const struct kms_property *property = &kms_properties[id];
	const struct location location = kms_property_location(owner, label, id);

	if (!(property->owners & owner)) {
		diagnose(out, RULE_KMS_PROPERTY_UNKNOWN, location, "%s has no property %s",
			 owner_text(owner), property->name);
		hint(out, "leave it out, even at its default");
		return false;
	}
	if (property->flags & DRM_MODE_PROP_IMMUTABLE) {
		diagnose(out, RULE_KMS_PROPERTY_VALUE, location, "%s is read-only", property->name);
		hint(out, "leave it out");
		return false;
	}
	if (kms_property_takes(id, value))
		return true;
	if (id == PROP_ROTATION)
		reject_rotation(out, location, value);
	else
		reject_value(out, location, id, value);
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
