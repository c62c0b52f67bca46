#include "scene/write/json.h"

#include "adf/fields.h"
#include "scene/scene.h"

static void add_param(cJSON *object, const struct malidp_device *device, enum malidp_param param)
{
	const struct param *row = &param_table[param];
	cJSON *group = row->group ? cJSON_GetObjectItemCaseSensitive(object, row->group) : object;

	if (!group)
		group = cJSON_AddObjectToObject(object, row->group);
	cJSON_AddNumberToObject(group, row->key, malidp_device_get_param(device, param));
}

void scene_json_set_mode(cJSON *scene, const struct drm_mode_modeinfo *mode)
{
	char name[MODE_NAME_SIZE];

	cJSON_DeleteItemFromObjectCaseSensitive(scene, "mode");
	if (mode_to_name(mode, name)) {
		json_add_text(scene, "mode", name);
		return;
	}

	cJSON *json = cJSON_AddObjectToObject(scene, "mode");

	json_add_integer(json, "clock", mode->clock);
	json_add_integer(json, "hdisplay", mode->hdisplay);
	json_add_integer(json, "hsync_start", mode->hsync_start);
	json_add_integer(json, "hsync_end", mode->hsync_end);
	json_add_integer(json, "htotal", mode->htotal);
	json_add_integer(json, "vdisplay", mode->vdisplay);
	json_add_integer(json, "vsync_start", mode->vsync_start);
	json_add_integer(json, "vsync_end", mode->vsync_end);
	json_add_integer(json, "vtotal", mode->vtotal);
	json_add_integer(json, "flags", mode->flags);
}

static void add_display(cJSON *scene, const struct hw_color *color)
{
	if (!color->has_ctm && color->gamma == 0)
		return;

	cJSON *json = cJSON_AddObjectToObject(scene, "display");
	cJSON *ctm = color->has_ctm ? cJSON_AddArrayToObject(json, "ctm") : NULL;

	for (size_t i = 0; ctm && i < ARRAY_SIZE(color->ctm); i++)
		cJSON_AddItemToArray(ctm, cJSON_CreateNumber(color->ctm[i] / 4096.0));
	if (color->gamma == HW_GAMMA_SRGB)
		json_add_text(json, "gamma", "srgb");
	else if (color->gamma != 0)
		cJSON_AddNumberToObject(json, "gamma", color->gamma);
}

cJSON *scene_json_create(const struct malidp_device *device)
{
	cJSON *scene = cJSON_CreateObject();

	json_add_integer(scene, "version", SCENE_VERSION);

	cJSON *settings = cJSON_AddObjectToObject(scene, "device");

	json_add_text(settings, "product", device->info.product);
	for (uint32_t param = 0; param < FIRST_MEMORY_PARAM; param++) {
		if (device->params.given[param])
			add_param(settings, device, param);
	}
	scene_json_set_mode(scene, &device->state.mode);
	add_display(scene, &device->state.color);
	return scene;
}

void scene_json_add_memory(cJSON *object, const struct malidp_device *device)
{
	const bool stalls =
		device->state.memory.stall_every_us > 0 && device->state.memory.stall_for_us > 0;
	cJSON *json = NULL;

	for (uint32_t param = FIRST_MEMORY_PARAM; param < N_SCENE_PARAMS; param++) {
		if (param_table[param].group
			    ? !stalls
			    : device->params.values[param] == param_table[param].fallback)
			continue;
		if (!json)
			json = cJSON_AddObjectToObject(object, "memory");
		add_param(json, device, param);
	}
}

void scene_json_add_engine(cJSON *entry, const struct product *product, uint32_t id)
{
	if (overlay_name(product, id))
		json_add_text(entry, "overlay_engine", overlay_name(product, id));
	else
		json_add_integer(entry, "overlay_engine", id);
}

void scene_json_add_format(cJSON *object, uint32_t fourcc)
{
	char text[16];

	json_add_text(object, "format", fourcc_name(fourcc, text));
}

static void add_unless_default(cJSON *json, enum field field, uint32_t value, int64_t fallback)
{
	char text[NAME_TEXT_SIZE];

	if (value == fallback)
		return;
	if (field == FIELD_INTERFACE ? value <= MALIDP_INTERFACE_MEMORY
				     : field >= FIELD_TRANSFORM && field <= FIELD_ALPHA_MODE)
		json_add_text(json, field_name(field), field_value_text(NULL, field, value, text));
	else
		json_add_integer(json, field_name(field), value);
}

void scene_json_add_config(cJSON *list, const struct malidp_buffer_config *config)
{
	enum {
		ALWAYS = -1
	};
	const int64_t default_crop = config->flags & MALIDP_FLAG_AFBC ? ALWAYS : 0;
	cJSON *json = json_append_object(list);
	char color[16];

	add_unless_default(json, FIELD_BUFFER_INDEX, config->adf_buffer_index, ALWAYS);
	add_unless_default(json, FIELD_INTERFACE, config->adf_intf_id,
			   config->flags & MALIDP_FLAG_BUFFER_OUTPUT ? ALWAYS
								     : MALIDP_INTERFACE_PRIMARY);
	add_unless_default(json, FIELD_LEFT, config->display_left, 0);
	add_unless_default(json, FIELD_TOP, config->display_top, 0);
	add_unless_default(json, FIELD_WIDTH, config->display_width, ALWAYS);
	add_unless_default(json, FIELD_HEIGHT, config->display_height, ALWAYS);
	add_unless_default(json, FIELD_FLAGS, config->flags, ALWAYS);
	if (config->flags == MALIDP_FLAG_SMART_BBOX) {
		snprintf(color, sizeof(color), "#%08x",
			 config->alpha_mode << 8 | config->alpha_mode >> 24);
		json_add_text(json, "bbox_color", color);
		return;
	}
	add_unless_default(json, FIELD_TRANSFORM, config->transform, MALIDP_TRANSFORM_R0);
	add_unless_default(json, FIELD_ALPHA_MODE, config->alpha_mode, MALIDP_ALPHA_MODE_NONE);
	add_unless_default(json, FIELD_LAYER_ALPHA, config->layer_alpha, 255);
	add_unless_default(json, FIELD_CROP_L, config->afbc_crop_l, default_crop);
	add_unless_default(json, FIELD_CROP_R, config->afbc_crop_r, default_crop);
	add_unless_default(json, FIELD_CROP_T, config->afbc_crop_t, default_crop);
	add_unless_default(json, FIELD_CROP_B, config->afbc_crop_b, default_crop);
}

void scene_json_add_fds(cJSON *object, const int32_t *handles, uint32_t n_planes,
			scene_json_buffer *buffer, void *context)
{
	bool several = false;

	for (uint32_t plane = 1; plane < n_planes; plane++)
		several |= handles[plane] != handles[0];

	cJSON *list = several ? cJSON_AddArrayToObject(object, "fd") : NULL;

	for (uint32_t plane = 0; plane < (several ? n_planes : 1); plane++) {
		cJSON *json = buffer(context, handles[plane]);
		bool added;

		if (several)
			added = cJSON_AddItemToArray(list, json);
		else
			added = cJSON_AddItemToObject(object, "fd", json);
		if (!added)
			cJSON_Delete(json);
	}
}

cJSON *scene_json_add_entry(cJSON *list, const struct product *product,
			    const struct adf_buffer_config *adf, scene_json_buffer *buffer,
			    void *context)
{
	const uint32_t n = (uint32_t)clamp(adf->n_planes, 1, ADF_MAX_PLANES);
	cJSON *entry = json_append_object(list);

	scene_json_add_engine(entry, product, adf->overlay_engine);
	scene_json_add_format(entry, adf->format);
	json_add_integer(entry, "w", adf->w);
	json_add_integer(entry, "h", adf->h);
	json_add_integers(entry, "offset", adf->offset, n);
	json_add_integers(entry, "pitch", adf->pitch, n);
	if (adf->n_planes != n)
		json_add_integer(entry, "n_planes", adf->n_planes);
	scene_json_add_fds(entry, adf->fd, n, buffer, context);
	return entry;
}

bool scene_can_express_post(const struct outcome *outcome)
{
	if (!outcome->error || !outcome->n_diagnostics)
		return true;
	return !(rule_table[outcome->diagnostics->rule].flags & RULE_NOT_RECORDED);
}

bool scene_json_add_expect(cJSON *post, const struct outcome *outcome)
{
	cJSON *expect = cJSON_AddObjectToObject(post, "expect");

	cJSON_AddBoolToObject(expect, "accepted", outcome->error == 0);
	if (outcome->error && outcome->n_diagnostics)
		json_add_text(expect, "rule", rule_table[outcome->diagnostics->rule].name);
	else if (outcome->frame)
		json_add_crc(expect, "crc", outcome->frame->crc);
	return expect != NULL;
}
