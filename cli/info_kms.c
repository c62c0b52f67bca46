#include "cli/info_kms.h"

#include <inttypes.h>

#include "cli/term.h"
#include "io/json/write.h"
#include "io/text.h"
#include "kms/format.h"
#include "kms/object.h"

static const char *plane_type(uint32_t plane)
{
	return plane == 0 ? "Primary" : "Overlay";
}

/*
 * Returns a new JSON array with the names of a plane's formats, or of the write-back connector's if
 * `plane` is NULL. If `modifier` is not NULL, only formats that allow that modifier are listed.
 */
static cJSON *format_names(const struct product *product, const struct engine *plane,
			   const uint64_t *modifier)
{
	uint32_t fourccs[KMS_MAX_FORMATS];
	const uint32_t n = kms_list_formats(product, plane, fourccs);
	cJSON *list = cJSON_CreateArray();

	for (uint32_t i = 0; list && i < n; i++) {
		if (!modifier || kms_allows_pair(product, kms_format(fourccs[i]), *modifier))
			cJSON_AddItemToArray(list,
					     json_text(kms_format_name(kms_format(fourccs[i]))));
	}
	return list;
}

static cJSON *property_names(enum kms_owner owner)
{
	cJSON *list = cJSON_CreateArray();

	for (uint32_t id = 0; list && id < N_PROPERTIES; id++) {
		if (kms_properties[id].owners & owner)
			cJSON_AddItemToArray(list, json_text(kms_properties[id].name));
	}
	return list;
}

static void add_list(cJSON *object, const char *key, cJSON *list)
{
	if (!cJSON_AddItemToObject(object, key, list))
		cJSON_Delete(list);
}

static void add_plane(cJSON *json, const struct product *product, uint32_t index)
{
	const struct engine *plane = &product->engines[index];

	json_add_integer(json, "plane", index);
	json_add_integer(json, "id", KMS_ID_PLANE + index);
	json_add_text(json, "name", plane->name);
	json_add_text(json, "type", plane_type(index));
	cJSON_AddBoolToObject(json, "supports_scaling", (plane->features & FEATURE_SCALE) != 0);
	add_list(json, "properties", property_names(kms_plane_owner(plane)));
	add_list(json, "formats", format_names(product, plane, NULL));

	cJSON *modifiers = cJSON_AddArrayToObject(json, "modifiers");

	for (const uint64_t *modifier = kms_modifiers; modifier < kms_modifiers + KMS_N_MODIFIERS;
	     modifier++) {
		if (!kms_lists_modifier(product, plane, *modifier))
			continue;

		cJSON *item = json_append_object(modifiers);
		char value[24];

		snprintf(value, sizeof(value), "0x%016" PRIx64, *modifier);
		json_add_text(item, "value", value);
		add_list(item, "formats", format_names(product, plane, modifier));
	}
}

static cJSON *add_object(cJSON *json, const char *key, uint32_t id, enum kms_owner owner)
{
	cJSON *object = cJSON_AddObjectToObject(json, key);

	json_add_integer(object, "id", id);
	add_list(object, "properties", property_names(owner));
	return object;
}

void info_kms_add(cJSON *json, const struct product *product)
{
	cJSON *planes = cJSON_AddArrayToObject(json, "planes");

	json_add_text(json, "driver", "kms");
	json_add_integer(json, "rotation_banks", product->n_rotation_banks);
	for (uint32_t plane = 0; plane < product->n_engines; plane++)
		add_plane(json_append_object(planes), product, plane);
	add_object(json, "crtc", KMS_ID_CRTC, ON_CRTC);
	add_object(json, "connector", KMS_ID_CONNECTOR, ON_DISPLAY);
	add_object(json, "writeback", KMS_ID_WRITEBACK, ON_WRITEBACK);
	add_list(json, "output_formats", format_names(product, NULL, NULL));
}

/* Prints a JSON array of strings under a title, and then deletes the array. */
static void print_list(const char *title, const char *separator, cJSON *list)
{
	char text[1024] = "";

	for (const cJSON *item = list ? list->child : NULL; item; item = item->next)
		text_append(text, sizeof(text), "%s%s", *text ? separator : "", item->valuestring);
	say(stdout, DIM, "    %s\n", title);
	say_wrapped(stdout, 6, text);
	cJSON_Delete(list);
}

static const char *afbc_remark(const struct engine *plane)
{
	if (!(plane->features & FEATURE_AFBC))
		return ", no AFBC";
	return plane->features & FEATURE_TRANSFORM_LINEAR ? "" : ", rotates only AFBC";
}

void info_kms_print(const struct product *product)
{
	for (uint32_t index = 0; index < product->n_engines; index++) {
		const struct engine *plane = &product->engines[index];

		say(stdout, BOLD, "  plane %u", index);
		say(stdout, PLAIN, ": id %u, %s, %s, %s%s\n", KMS_ID_PLANE + index, plane->name,
		    plane_type(index),
		    plane->features & FEATURE_SCALE ? "scales" : "does not scale",
		    afbc_remark(plane));
		print_list("properties", ", ", property_names(kms_plane_owner(plane)));
		print_list("formats", " ", format_names(product, plane, NULL));
	}
	say(stdout, BOLD, "  CRTC");
	say(stdout, PLAIN, ": id %d\n", KMS_ID_CRTC);
	print_list("properties", ", ", property_names(ON_CRTC));
	say(stdout, BOLD, "  connector HDMI-A-1");
	say(stdout, PLAIN, ": id %d\n", KMS_ID_CONNECTOR);
	print_list("properties", ", ", property_names(ON_DISPLAY));
	say(stdout, BOLD, "  connector Writeback-1");
	say(stdout, PLAIN, ": id %d\n", KMS_ID_WRITEBACK);
	print_list("properties", ", ", property_names(ON_WRITEBACK));
	print_list("formats", " ", format_names(product, NULL, NULL));
}
