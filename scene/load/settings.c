/*
 * Loads a scene's "device", "mode", "display" and "memory". Every value is checked by setting it on
 * a simulated device.
 */
#include <errno.h>
#include <math.h>

#include "scene/load/loader.h"
#include "scene/nearest.h"
#include "sim/mode.h"

static void fail_on_device_error(const struct loader *loader, const struct json_node *node, int err)
{
	if (err)
		node_fail(node, "%s", malidp_device_get_error(loader->device));
}

/*
 * Loads one device or memory parameter into `*value`. Returns whether the scene gives the
 * parameter.
 */
static bool load_param(struct loader *loader, const struct json_node *object,
		       enum malidp_param param, double *value)
{
	const struct param *row = &param_table[param];
	const struct json_node group = row->group ? node_member(object, row->group) : *object;
	const struct json_node item = node_member(&group, row->key);

	if (!item.json)
		return false;
	*value = get_number(&item, NULL, -HUGE_VAL, HUGE_VAL, 0);
	if (node_ok(&item) && !loader->replaying)
		fail_on_device_error(loader, &item,
				     malidp_device_set_param(loader->device, param, *value));
	/*
	 * The C API takes an afbc_ratio or a memory stall period of 0 to mean "not set", but a
	 * scene must leave the key out instead.
	 */
	if (*value == 0 &&
	    (param == MALIDP_PARAM_AFBC_RATIO || param == MALIDP_PARAM_STALL_EVERY_US))
		node_fail(&item, "%s must be above 0", row->key);
	return true;
}

static void load_device_params(struct loader *loader, const struct json_node *device,
			       uint32_t first, uint32_t end)
{
	struct params *params = &loader->scene->params;

	for (uint32_t param = first; param < end && cJSON_IsObject(device->json); param++)
		params->given[param] = load_param(loader, device, param, &params->values[param]);
}

void load_memory(struct loader *loader, const struct json_node *memory,
		 double values[N_MEMORY_PARAMS])
{
	static const char *const keys[] = { "bandwidth_mbps", "latency_ns", "stall", "afbc_ratio",
					    NULL };
	static const char *const stall_keys[] = { "every_us", "for_us", NULL };

	if (!node_is_object(memory, keys))
		return;

	const struct json_node stall = node_member(memory, "stall");

	if (node_is_object(&stall, stall_keys)) {
		node_require(&stall, "every_us");
		node_require(&stall, "for_us");
	}
	for (uint32_t i = 0; i < N_MEMORY_PARAMS; i++)
		load_param(loader, memory, FIRST_MEMORY_PARAM + i, &values[i]);
}

static const struct product *load_product(const struct json_node *device)
{
	static const char *const keys[] = { "product",	      "max_line_size", "rotation_memory",
					    "mclk_khz",	      "aclk_khz",      "axi",
					    "prefetch_lines", "fifo_bytes",    NULL };
	static const char *const axi_keys[] = { "burst_length", "outstanding", "bus_bits", NULL };
	const bool object = !cJSON_IsString(device->json) && node_is_object(device, keys);
	const struct json_node axi = node_member(device, "axi");
	const struct json_node item = object ? node_member(device, "product") : *device;
	const char *name = get_string(&item, NULL);
	const struct product *product = name ? product_from_name(name) : NULL;

	node_is_object(&axi, axi_keys);
	if (name && !product)
		node_fail_unknown(&item, "product", name, advise_product(name, "\"").text);
	return product ? product : &product_table[PRODUCT_DP550];
}

static uint16_t require_u16(const struct json_node *object, const char *key)
{
	node_require(object, key);
	return (uint16_t)get_integer(object, key, UINT16_MAX, 0);
}

static uint32_t load_mode_flags(const struct json_node *object)
{
	static const struct name flags[] = {
		{ "PHSYNC", DRM_MODE_FLAG_PHSYNC },	  { "NHSYNC", DRM_MODE_FLAG_NHSYNC },
		{ "PVSYNC", DRM_MODE_FLAG_PVSYNC },	  { "NVSYNC", DRM_MODE_FLAG_NVSYNC },
		{ "INTERLACE", DRM_MODE_FLAG_INTERLACE },
	};
	static const struct name_list list = NAME_LIST("DRM_MODE_FLAG_", flags, 0);
	const struct json_node item = node_member(object, "flags");
	double number;

	return node_is_number(&item, &number) ? get_u32(&item, NULL, 0)
					      : get_set(&item, NULL, &list, 0);
}

static void load_mode_fields(const struct json_node *node, struct drm_mode_modeinfo *mode)
{
	static const char *const keys[] = { "clock",	 "hdisplay", "hsync_start", "hsync_end",
					    "htotal",	 "hskew",    "vdisplay",    "vsync_start",
					    "vsync_end", "vtotal",   "vscan",	    "vrefresh",
					    "flags",	 "type",     "name",	    NULL };

	if (!node_is_object(node, keys) || !node_require(node, "clock"))
		return;

	const char *name = get_string(node, "name");

	*mode = (struct drm_mode_modeinfo){ .clock = get_u32(node, "clock", 0) };
	mode->hdisplay = require_u16(node, "hdisplay");
	mode->hsync_start = require_u16(node, "hsync_start");
	mode->hsync_end = require_u16(node, "hsync_end");
	mode->htotal = require_u16(node, "htotal");
	mode->vdisplay = require_u16(node, "vdisplay");
	mode->vsync_start = require_u16(node, "vsync_start");
	mode->vsync_end = require_u16(node, "vsync_end");
	mode->vtotal = require_u16(node, "vtotal");
	mode->hskew = (uint16_t)get_integer(node, "hskew", UINT16_MAX, 0);
	mode->vscan = (uint16_t)get_integer(node, "vscan", UINT16_MAX, 0);
	mode->vrefresh = get_u32(node, "vrefresh", 0);
	mode->flags = load_mode_flags(node);
	mode->type = get_u32(node, "type", 0);
	snprintf(mode->name, sizeof(mode->name), "%s", name ? name : "");
}

/* Returns whether a mode's name means an interlaced mode, as "1080i" and "1920x1080i@50" do. */
static bool is_interlaced_name(const char *name)
{
	for (; *name; name++) {
		if (name[0] >= '0' && name[0] <= '9' && (name[1] == 'i' || name[1] == 'I'))
			return true;
	}
	return false;
}

static void load_mode_name(const struct json_node *node, const char *name,
			   struct drm_mode_modeinfo *mode)
{
	const int err = mode_from_name(name, mode);
	struct drm_mode_modeinfo standard;
	char spelling[MODE_NAME_SIZE];

	if (err == -ENOMEM)
		node_fail(node, "out of memory");
	else if (err == -ENOENT)
		node_fail(node,
			  "\"%.200s\" is no standard timing (CTA-861 or DMT) that we know, and "
			  "interlaced ones are not modelled; WxH@Hz gives CVT reduced blanking, "
			  "and a modeline any timing",
			  name);
	else if (err && is_interlaced_name(name))
		node_fail(node,
			  "\"%.200s\" is interlaced, which Mali-DP can scan out but malidp-sim "
			  "does not model",
			  name);
	else if (err)
		node_fail(node,
			  "\"%.200s\" is no mode: write a standard timing (\"1920x1080p60\", \"VIC "
			  "16\", \"DMT 0x52\"), an X11 modeline, or WxH@Hz with up to 16384 pixels "
			  "and 1 to 1000 Hz",
			  name);
	else if (mode_name_misses_standard(name, spelling) &&
		 mode_from_name(spelling, &standard) == 0)
		node_note(node,
			  "\"%.200s\" has a pixel clock of %g MHz and totals of %ux%u; for the "
			  "standard timing, with %g MHz and %ux%u, write \"%s\"",
			  name, mode->clock / 1000.0, mode->htotal, mode->vtotal,
			  standard.clock / 1000.0, standard.htotal, standard.vtotal, spelling);
}

static void load_mode(struct loader *loader, const struct json_node *node)
{
	struct drm_mode_modeinfo *mode = &loader->scene->mode;

	*mode = *malidp_device_get_mode(loader->device);
	if (cJSON_IsString(node->json))
		load_mode_name(node, node->json->valuestring, mode);
	else
		load_mode_fields(node, mode);
	if (node_ok(node))
		fail_on_device_error(loader, node, malidp_device_set_mode(loader->device, mode));
}

static void load_display(struct loader *loader, const struct json_node *display)
{
	static const char *const keys[] = { "gamma", "ctm", NULL };
	struct scene *scene = loader->scene;

	if (!node_is_object(display, keys))
		return;

	const struct json_node gamma = node_member(display, "gamma"),
			       ctm = node_member(display, "ctm");

	scene->gamma = get_gamma(&gamma);
	scene->has_ctm = node_length(&ctm, ARRAY_SIZE(scene->ctm), ARRAY_SIZE(scene->ctm)) != 0;
	for (struct json_node item = node_first(&ctm); item.json; node_next(&item)) {
		const double value = get_number(&item, NULL, -HUGE_VAL, HUGE_VAL, 0);

		scene->ctm[item.index] = value;
		if (value < -4 || value >= 4)
			node_note(&item,
				  "both real drivers limit the colour matrix to -4 up to under 4; "
				  "an ADF post uses %g all the same",
				  value);
	}
	if (scene->has_ctm)
		fail_on_device_error(loader, &ctm,
				     malidp_device_set_ctm(loader->device, scene->ctm));
}

void load_settings(struct loader *loader, const struct json_node *root,
		   const struct product *product)
{
	const struct json_node device = node_member(root, "device"),
			       mode = node_member(root, "mode");
	const struct json_node display = node_member(root, "display"),
			       memory = node_member(root, "memory");
	const struct product *named = load_product(&device);
	struct scene *scene = loader->scene;

	scene->product = product ? product : named;
	if (malidp_device_create(scene->product->name, &loader->device)) {
		node_fail(root, "out of memory");
		return;
	}

	/*
	 * The settings are loaded in this order because max_line_size limits the display mode, and
	 * the mode limits the main clock, mclk.
	 */
	load_device_params(loader, &device, 0, MALIDP_PARAM_MCLK_KHZ);
	load_mode(loader, &mode);
	load_device_params(loader, &device, MALIDP_PARAM_MCLK_KHZ, FIRST_MEMORY_PARAM);
	load_display(loader, &display);
	for (uint32_t param = FIRST_MEMORY_PARAM; param < N_SCENE_PARAMS; param++)
		scene->params.values[param] = param_table[param].fallback;
	/*
	 * In a scene that is a single repeated post, the "memory" key belongs to the post, and its
	 * values may be {"from", "to"} ranges.
	 */
	if (!node_has(root, "repeat"))
		load_memory(loader, &memory, &scene->params.values[FIRST_MEMORY_PARAM]);
}

struct malidp_device *scene_create_device(const struct scene *scene, struct error *error)
{
	struct malidp_device *device;

	if (malidp_device_create(scene->product->name, &device)) {
		fail_memory(error);
		return NULL;
	}

	/*
	 * Applying the scene's settings cannot fail, because the loader has already applied them to
	 * another device in the same order.
	 */
	for (uint32_t param = 0; param < FIRST_MEMORY_PARAM; param++) {
		if (param == MALIDP_PARAM_MCLK_KHZ)
			malidp_device_set_mode(device, &scene->mode);
		if (scene->params.given[param])
			malidp_device_set_param(device, param, scene->params.values[param]);
	}
	malidp_device_set_gamma(device, scene->gamma);
	malidp_device_set_ctm(device, scene->has_ctm ? scene->ctm : NULL);
	return device;
}
