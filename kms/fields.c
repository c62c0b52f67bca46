#include "kms/fields.h"

#include <inttypes.h>
#include <stdio.h>

#include "io/text.h"
#include "kms/format.h"

// clang-format off
#define FB_FIELDS(base, list, whole, prefix, w, h, format, modifier, memory, pitch, offset) \
	[KMS_FB_FIELD(base, FB_WHOLE)] = { (list), (whole), false }, \
	[KMS_FB_FIELD(base, FB_W)] = { (list), prefix w, false }, \
	[KMS_FB_FIELD(base, FB_H)] = { (list), prefix h, false }, \
	[KMS_FB_FIELD(base, FB_FORMAT)] = { (list), prefix format, false }, \
	[KMS_FB_FIELD(base, FB_MODIFIER)] = { (list), prefix modifier, false }, \
	[KMS_FB_FIELD(base, FB_MEMORY_SIZE)] = { (list), prefix memory, true }, \
	[KMS_FB_FIELD(base, FB_PITCH)] = { (list), prefix pitch, true }, \
	[KMS_FB_FIELD(base, FB_OFFSET)] = { (list), prefix offset, true }
#define SCENE_FB(base, list, key) \
	FB_FIELDS(base, list, key, key ".", "w", "h", "format", "modifier", "fd", "pitch", "offset")
#define PROGRAM_FB(base, list, key) \
	FB_FIELDS(base, list, key, key ".", "width", "height", "pixel_format", "modifier", "handles", \
		  "pitches", "offsets")

static const struct field_name scene_fields[N_KMS_FIELDS] = {
	[KMS_PLANE] = { "planes", "", false },
	[KMS_PLANE_ID] = { "planes", "plane", false },
	SCENE_FB(KMS_PLANE_FB, "planes", "fb"),
	SCENE_FB(KMS_WRITEBACK_FB, NULL, "writeback"),
};

static const struct field_name program_fields[N_KMS_FIELDS] = {
	[KMS_PLANE] = { "plane", "", false },
	[KMS_PLANE_ID] = { "plane", "", false },
	PROGRAM_FB(KMS_PLANE_FB, "plane", "FB_ID"),
	PROGRAM_FB(KMS_WRITEBACK_FB, NULL, "WRITEBACK_FB_ID"),
	PROGRAM_FB(KMS_NEW_FB, NULL, "ADDFB2"),
	[KMS_COMMIT] = { NULL, "commit", false },
};
// clang-format on

static bool is_property(uint32_t field)
{
	return field >= KMS_PROPERTY && field < KMS_PLANE_FB;
}

static struct field_name name_scene_field(uint32_t field)
{
	if (!is_property(field))
		return scene_fields[field];

	const enum kms_property_id id = field - KMS_PROPERTY;
	const char *key = kms_properties[id].scene_key;

	return (struct field_name){ .list = key && id < N_PLANE_PROPERTIES ? "planes" : NULL,
				    .key = key };
}

static struct field_name name_program_field(uint32_t field)
{
	if (!is_property(field))
		return program_fields[field];

	const enum kms_property_id id = field - KMS_PROPERTY;

	return (struct field_name){ .list = id < N_PLANE_PROPERTIES ? "plane" : NULL,
				    .key = kms_properties[id].name };
}

static const char *value_text(const struct product *product, uint32_t field, uint64_t value,
			      char text[static NAME_TEXT_SIZE])
{
	const uint32_t of_fb =
		field >= KMS_PLANE_FB ? (field - KMS_PLANE_FB) % N_FB_FIELDS : FB_WHOLE;

	(void)product;
	if (is_property(field))
		return kms_property_text(field - KMS_PROPERTY, value, text);
	if (of_fb == FB_FORMAT && kms_format((uint32_t)value))
		return kms_format_name(kms_format((uint32_t)value));
	if (of_fb == FB_MODIFIER && value == DRM_FORMAT_MOD_LINEAR)
		return "LINEAR";
	snprintf(text, NAME_TEXT_SIZE, of_fb == FB_MODIFIER ? "0x%016" PRIx64 : "%" PRIu64, value);
	return text;
}

/* Hints for a running program show SRC_* values in 16.16 fixed point, as the program sets them. */
static const char *program_value_text(const struct product *product, uint32_t field, uint64_t value,
				      char text[static NAME_TEXT_SIZE])
{
	if (field < KMS_PROPERTY_FIELD(PROP_SRC_X) || field > KMS_PROPERTY_FIELD(PROP_SRC_H))
		return value_text(product, field, value, text);
	if (value % KMS_PIXEL == 0 && value != 0)
		snprintf(text, NAME_TEXT_SIZE, "%" PRIu64 " << 16", value / KMS_PIXEL);
	else
		snprintf(text, NAME_TEXT_SIZE, "%#" PRIx64, value);
	return text;
}

static const char *transform_text(uint32_t transform, char text[static NAME_TEXT_SIZE])
{
	return kms_property_text(PROP_ROTATION,
				 1U << (transform & HW_ROTATE_MASK) |
					 (transform & HW_HFLIP ? DRM_MODE_REFLECT_X : 0) |
					 (transform & HW_VFLIP ? DRM_MODE_REFLECT_Y : 0),
				 text);
}

static const char *blend_text(const struct hw_layer *layer, char text[static NAME_TEXT_SIZE])
{
	static const char *const names[] = { "opaque", "alpha", "Coverage", "Pre-multiplied" };

	snprintf(text, NAME_TEXT_SIZE, "%s", names[layer->blend]);
	if (layer->blend == BLEND_CONSTANT)
		text_append(text, NAME_TEXT_SIZE, " %u/255", layer->layer_alpha);
	return text;
}

const struct driver kms_driver = {
	.name = "kms",
	.name_field = name_scene_field,
	.layer_field = KMS_PLANE,
	.output_field = KMS_WRITEBACK_FB,
	.value_text = value_text,
	.format_name = kms_format_name,
	.transform_text = transform_text,
	.blend_text = blend_text,
};

const struct driver kms_program_driver = {
	.name = "kms",
	.name_field = name_program_field,
	.layer_field = KMS_PLANE,
	.output_field = KMS_WRITEBACK_FB,
	.value_text = program_value_text,
	.format_name = kms_format_name,
	.transform_text = transform_text,
	.blend_text = blend_text,
};
