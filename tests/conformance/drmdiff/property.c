#include "tests/conformance/drmdiff/property.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/card.h"

enum {
	/*
	 * The driver creates its properties, planes, CRTC and connectors first, so their ids are
	 * small.
	 */
	MAX_STATIC_IDS = 256,
};

/* What GETPROPERTY returned for each property id. An entry whose prop_id is 0 has not been read. */
static struct drm_mode_get_property infos[MAX_STATIC_IDS];

static void read_property_info(uint32_t id)
{
	if (id >= MAX_STATIC_IDS) {
		fprintf(stderr, "drmdiff: property id %u is too large\n", id);
		exit(1);
	}
	if (infos[id].prop_id)
		return;
	infos[id].prop_id = id;
	card_ioctl(DRM_IOCTL_MODE_GETPROPERTY, &infos[id]);
}

struct property_list list_properties(uint32_t object)
{
	struct property_list list = { 0 };
	struct drm_mode_obj_get_properties get = {
		.props_ptr = user_ptr(list.ids),
		.prop_values_ptr = user_ptr(list.values),
		.count_props = MAX_OBJECT_PROPERTIES,
		.obj_id = object,
	};

	if (card_ioctl(DRM_IOCTL_MODE_OBJ_GETPROPERTIES, &get) != 0)
		return list;
	list.count = MIN(get.count_props, (uint32_t)MAX_OBJECT_PROPERTIES);
	for (uint32_t i = 0; i < list.count; i++)
		read_property_info(list.ids[i]);
	return list;
}

/*
 * Returns an object's properties from a cache, which keeps the first non-empty list that was read
 * from the object. Returns an empty list if there is none.
 */
static const struct property_list *cached_properties(uint32_t object)
{
	static const struct property_list empty;
	static struct property_list cache[MAX_STATIC_IDS];

	if (object >= MAX_STATIC_IDS)
		return &empty;
	if (cache[object].count == 0)
		cache[object] = list_properties(object);
	return &cache[object];
}

void discover_properties(void)
{
	for (int i = 0; i < N_KMS_OBJECTS; i++)
		cached_properties(card.objects[i]);
}

int find_property(const struct property_list *list, const char *name)
{
	for (uint32_t i = 0; i < list->count; i++) {
		if (strcmp(infos[list->ids[i]].name, name) == 0)
			return (int)i;
	}
	return -1;
}

uint64_t listed_value(const struct property_list *list, const char *name)
{
	const int index = find_property(list, name);

	return index < 0 ? 0 : list->values[index];
}

uint64_t get_property(uint32_t object, const char *name)
{
	const struct property_list list = list_properties(object);

	return listed_value(&list, name);
}

uint32_t property_id(uint32_t object, const char *name)
{
	const struct property_list *list = cached_properties(object);
	const int index = find_property(list, name);

	if (index >= 0)
		return list->ids[index];
	for (uint32_t id = 0; id < MAX_STATIC_IDS; id++) {
		if (strcmp(infos[id].name, name) == 0)
			return id;
	}
	return BAD_ID;
}

const struct drm_mode_get_property *property_info(uint32_t id)
{
	static const struct drm_mode_get_property unknown = { .name = "bad" };

	return id < MAX_STATIC_IDS ? &infos[id] : &unknown;
}

const char *value_text(uint32_t id, uint64_t value)
{
	const struct drm_mode_get_property *info = property_info(id);

	if (strstr(info->name, "FENCE") && value != 0 && value != UINT64_MAX)
		return "set";
	if (info->flags & DRM_MODE_PROP_BLOB)
		return value >= BAD_ID ? "bad" : blob_text((uint32_t)value);
	if ((info->flags & DRM_MODE_PROP_EXTENDED_TYPE) == DRM_MODE_PROP_OBJECT)
		return object_name(value);
	return format_text("%" PRId64, (int64_t)value);
}
