#include "run/monitor.h"

static bool device_can_show(struct malidp_device *device, const struct drm_mode_modeinfo *mode)
{
	const struct drm_mode_modeinfo current = *malidp_device_get_mode(device);

	if (malidp_device_set_mode(device, mode) != 0)
		return false;
	malidp_device_set_mode(device, &current);
	return true;
}

/* Lists a mode, unless the monitor already has one with the same timing. */
static void add_mode(struct monitor *monitor, const struct drm_mode_modeinfo *mode)
{
	for (uint32_t i = 0; i < monitor->n_modes; i++) {
		if (mode_same_timing(mode, &monitor->modes[i]))
			return;
	}

	struct drm_mode_modeinfo *added = &monitor->modes[monitor->n_modes++];

	*added = *mode;
	added->vrefresh = mode_vrefresh(mode);
	added->type = DRM_MODE_TYPE_DRIVER;
	if (added == monitor->modes)
		added->type |= DRM_MODE_TYPE_PREFERRED;
}

static void add_common_modes(struct monitor *monitor, struct malidp_device *device)
{
	static const uint32_t sizes[][2] = {
		{ 1920, 1080 }, { 1680, 1050 }, { 1600, 900 }, { 1280, 1024 }, { 1366, 768 },
		{ 1280, 720 },	{ 1024, 768 },	{ 800, 600 },  { 640, 480 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct drm_mode_modeinfo mode;

		if (!mode_find_standard(sizes[i][0], sizes[i][1], 60, &mode))
			continue;
		if (device_can_show(device, &mode))
			add_mode(monitor, &mode);
	}
}

bool monitor_init(struct monitor *monitor, struct malidp_device *device,
		  const struct drm_mode_modeinfo *modes, uint32_t n_modes, struct error *error)
{
	*monitor = (struct monitor){ .connected = true };
	for (uint32_t i = 0; i < MIN(n_modes, MONITOR_MAX_MODES); i++) {
		if (!device_can_show(device, &modes[i]))
			return fail_with(error, "--mode: %s", malidp_device_get_error(device));
		add_mode(monitor, &modes[i]);
	}
	if (n_modes == 0)
		add_common_modes(monitor, device);
	monitor->width_mm = 10 * edid_side_cm(monitor->modes[0].hdisplay);
	monitor->height_mm = 10 * edid_side_cm(monitor->modes[0].vdisplay);
	edid_build(monitor->modes, monitor->n_modes, monitor->edid);
	return true;
}
