#include "viewer/window/desktop.h"

#include <SDL.h>
#include <dlfcn.h>
#include <math.h>

/*
 * With no display, SDL falls back on video drivers that show nothing. Such a driver counts as a
 * display only if SDL_VIDEODRIVER is set.
 */
bool desktop_start(void)
{
	SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
	SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
	/*
	 * sdl2-compat turns on SCALE_TO_DISPLAY, which hides a Wayland output's scale. Only a hint
	 * with override priority turns it off.
	 */
	SDL_SetHintWithPriority("SDL_VIDEO_WAYLAND_SCALE_TO_DISPLAY", "0", SDL_HINT_OVERRIDE);
	if (SDL_Init(SDL_INIT_VIDEO) != 0)
		return false;

	const char *driver = SDL_GetCurrentVideoDriver();

	return driver && (getenv("SDL_VIDEODRIVER") || !strstr("offscreen dummy evdev", driver));
}

/*
 * Returns the X resource Xft.dpi, or 0 if it is not set. Xlib is loaded at run time, as SDL loads
 * it, so the build needs no X11 headers.
 */
static double xft_dpi(void)
{
	void *xlib = dlopen("libX11.so.6", RTLD_LAZY);
	void *(*open_display)(const char *name);
	char *(*get_default)(void *display, const char *program, const char *option);
	int (*close_display)(void *display);
	double dpi = 0;

	if (!xlib)
		return 0;
	*(void **)&open_display = dlsym(xlib, "XOpenDisplay");
	*(void **)&get_default = dlsym(xlib, "XGetDefault");
	*(void **)&close_display = dlsym(xlib, "XCloseDisplay");

	void *display = NULL;

	if (open_display && get_default && close_display)
		display = open_display(NULL);
	if (display) {
		const char *text = get_default(display, "Xft", "dpi");

		dpi = text ? strtod(text, NULL) : 0;
		close_display(display);
	}
	dlclose(xlib);
	return dpi;
}

double desktop_scale(void)
{
	if (strcmp(SDL_GetCurrentVideoDriver(), "x11") != 0)
		return 1;

	const double chosen = xft_dpi();
	float measured = 0;

	if (chosen > 0)
		return fmin(fmax(chosen / 96, 1), 4);
	/*
	 * A monitor's reported size is unreliable, so the scale that comes from its DPI is rounded
	 * down to a multiple of 0.5.
	 */
	SDL_GetDisplayDPI(0, NULL, &measured, NULL);
	return fmin(fmax(floor(measured / 48 + 0.1) / 2, 1), 4);
}
