#include "run/monitor.h"

#include "sim/mode.h"

static bool add_mode(struct screen *screen, const struct drm_mode_modeinfo *mode)
{
	struct drm_mode_modeinfo *added = &screen->modes[screen->n_modes];

	if (malidp_device_set_mode(screen->pool.checker, mode))
		return false;
	for (uint32_t i = 0; i < screen->n_modes; i++) {
		if (mode_same_timing(mode, &screen->modes[i]))
			return true;
	}
	*added = *mode;
	added->vrefresh = mode_vrefresh(mode);
	added->type = DRM_MODE_TYPE_DRIVER | (screen->n_modes++ == 0 ? DRM_MODE_TYPE_PREFERRED : 0);
	return true;
}

bool monitor_list_modes(struct screen *screen, const struct drm_mode_modeinfo *modes,
			uint32_t n_modes, struct error *error)
{
	static const uint32_t common[][2] = {
		{ 1920, 1080 }, { 1680, 1050 }, { 1600, 900 }, { 1280, 1024 }, { 1366, 768 },
		{ 1280, 720 },	{ 1024, 768 },	{ 800, 600 },  { 640, 480 },
	};
	struct malidp_device *checker = screen->pool.checker;

	for (uint32_t i = 0; i < MIN(n_modes, SCREEN_MAX_MODES); i++) {
		if (!add_mode(screen, &modes[i]))
			return fail_with(error, "--mode: %s", malidp_device_get_error(checker));
	}
	for (size_t i = 0; i < ARRAY_SIZE(common) && n_modes == 0; i++) {
		struct drm_mode_modeinfo mode;

		if (mode_find_standard(common[i][0], common[i][1], 60, &mode))
			add_mode(screen, &mode);
	}
	malidp_device_set_mode(checker, screen->modes);
	return true;
}
