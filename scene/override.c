#include "scene/override.h"

#include <math.h>
#include <stdlib.h>

#include "io/spelling.h"
#include "io/text.h"
#include "scene/nearest.h"

static bool path_ends_with(const char *path, const char *key)
{
	const size_t extra = strlen(path) - strlen(key);

	return strlen(path) >= strlen(key) && strcmp(path + extra, key) == 0 &&
	       (extra == 0 || path[extra - 1] == '.');
}

static bool set_value(struct overrides *overrides, enum malidp_param param, const char *text,
		      struct error *error)
{
	const struct param *row = &param_table[param];
	char *end;
	const double value = strtod(text, &end);

	if (end == text || *end || !(value >= row->min && value <= row->max) ||
	    (row->integer && value != floor(value)))
		return fail_with(error, "%s must be a %snumber from %.0f to %.0f, not \"%.200s\"",
				 row->key, row->integer ? "whole " : "", row->min, row->max, text);
	overrides->params.values[param] = value;
	overrides->params.given[param] = true;
	return true;
}

bool overrides_set(struct overrides *overrides, const char *assignment, struct error *error)
{
	const char *equals = strchr(assignment, '=');
	char key[64], path[64];

	if (!equals)
		return fail_with(error,
				 "write KEY=VALUE, such as bandwidth_mbps=1600, not \"%.200s\"",
				 assignment);
	snprintf(key, sizeof(key), "%.*s", (int)MIN(equals - assignment, 63), assignment);
	if (path_ends_with("device.product", key)) {
		overrides->product = product_from_name(equals + 1);
		if (overrides->product)
			return true;
		return fail_with(error, "unknown product \"%.200s\"; %s", equals + 1,
				 advise_product(equals + 1, "").text);
	}

	struct spelling spelling = { .given = strrchr(key, '.') ? strrchr(key, '.') + 1 : key };

	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		param_path(param, path, sizeof(path));
		if (path_ends_with(path, key))
			return set_value(overrides, param, equals + 1, error);
		spelling_offer(&spelling, param_table[param].key);
	}
	return fail_with(error, "unknown key \"%s\"; %s", key, spelling_advice(&spelling, "").text);
}

static void replace(cJSON *object, const char *key, cJSON *value)
{
	cJSON_DeleteItemFromObjectCaseSensitive(object, key);
	if (!cJSON_AddItemToObject(object, key, value))
		cJSON_Delete(value);
}

/*
 * Returns the object under `key`, and creates the object if it is absent. Returns NULL if the key
 * holds another type, which the loader will then reject.
 */
static cJSON *object_at(cJSON *parent, const char *key)
{
	const cJSON *there = cJSON_GetObjectItemCaseSensitive(parent, key);

	if (parent && (!there || cJSON_IsNull(there)))
		replace(parent, key, cJSON_CreateObject());

	cJSON *found = cJSON_GetObjectItemCaseSensitive(parent, key);

	return cJSON_IsObject(found) ? found : NULL;
}

/* Returns the scene's "device" object, after expanding a shorthand such as `"device": "DP550"`. */
static cJSON *device_of(cJSON *scene)
{
	if (cJSON_IsString(cJSON_GetObjectItemCaseSensitive(scene, "device"))) {
		cJSON *product = cJSON_DetachItemFromObjectCaseSensitive(scene, "device");

		replace(object_at(scene, "device"), "product", product);
	}
	return object_at(scene, "device");
}

static void apply_param(cJSON *scene, uint32_t param, double value)
{
	const struct param *row = &param_table[param];
	const bool of_memory = param >= FIRST_MEMORY_PARAM;
	cJSON *object = of_memory ? object_at(scene, "memory") : device_of(scene);
	const cJSON *posts = of_memory ? cJSON_GetObjectItemCaseSensitive(scene, "posts") : NULL;

	replace(row->group ? object_at(object, row->group) : object, row->key,
		cJSON_CreateNumber(value));
	for (const cJSON *post = posts ? posts->child : NULL; post; post = post->next) {
		object = cJSON_GetObjectItemCaseSensitive(post, "memory");
		object = row->group ? cJSON_GetObjectItemCaseSensitive(object, row->group) : object;
		if (cJSON_IsObject(object))
			replace(object, row->key, cJSON_CreateNumber(value));
	}
}

void overrides_apply(const struct overrides *overrides, cJSON *scene)
{
	if (!cJSON_IsObject(scene))
		return;
	if (overrides->mode)
		replace(scene, "mode", cJSON_CreateString(overrides->mode));
	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		if (overrides->params.given[param])
			apply_param(scene, param, overrides->params.values[param]);
	}
}
