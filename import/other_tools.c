#include "import/other_tools.h"

#define ON_LINUX "run `drm_info`, or `cat /sys/kernel/debug/dri/0/state` as root"
#define ON_ANDROID "run `adb shell dumpsys SurfaceFlinger`, and keep its whole table of layers"

static const struct {
	/* A tool's output is recognised by a line that has all of these words. */
	const char *words[3];
	const char *what;
	bool android;
} tools[] = {
	{ { "CRTC x,y", "gamma size" }, "modetest's output", false },
	{ { "id", "encoder", "size (mm)" }, "modetest's output", false },
	{ { "id", "possible crtcs", "possible clones" }, "modetest's output", false },
	{ { "Plane ", " (", "(crtcs:" }, "kmsprint's output", false },
	{ { "Plane ", " (", "fb-id:" }, "kmsprint's output", false },
	{ { "Crtc ", " (", "@" }, "kmsprint's output", false },
	{ { "VOP [", "ACTIVE" }, "Rockchip's summary", false },
	{ { "Video Port", "ACTIVE" }, "Rockchip's summary", false },
	{ { "[PLANE:", "type=" }, "i915_display_info", false },
	{ { "framebuffer[", "]:" }, "the kernel's list of framebuffers", false },
	{ { "Screen ", "minimum", "current" }, "xrandr's output", false },
	{ { "Weston scene graph" }, "Weston's scene graph", false },
	{ { "|", "Pipe", "Rect" }, "a vendor's table", true },
	{ { "|", "SDE", " x " }, "a vendor's table", true },
	{ { "Window #", "Window{" }, "the window manager's dump", true },
};

static bool has_words(const char *text, const char *const words[3])
{
	for (size_t i = 0; i < 3 && words[i]; i++) {
		if (!strstr(text, words[i]))
			return false;
	}
	return true;
}

bool dump_fail_with_advice(const struct dump *dump, struct error *error)
{
	for (size_t i = 0; i < dump->n_lines; i++) {
		for (size_t t = 0; t < ARRAY_SIZE(tools); t++) {
			if (has_words(dump->lines[i].text, tools[t].words))
				return fail_with(
					error,
					"no layers found: this looks like %s, which import "
					"does not read; %s",
					tools[t].what, tools[t].android ? ON_ANDROID : ON_LINUX);
		}
	}
	return fail_with(error, "no layers found; on Android, " ON_ANDROID "; on Linux, " ON_LINUX);
}
