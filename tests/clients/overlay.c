/*
 * A Wayland client whose window can go on an overlay plane: it sends linear dumb buffers through
 * linux-dmabuf. A white square crosses a gradient in eight frames, and then stays where it is.
 *
 * Usage: overlay [WIDTH HEIGHT]
 */
#include <drm_fourcc.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wayland-client.h>
#include <xf86drm.h>

#include "linux-dmabuf-unstable-v1.h"
#include "tests/clients/dumb.h"
#include "xdg-shell.h"

enum {
	N_STEPS = 8
};

struct overlay_window {
	struct wl_compositor *compositor;
	struct xdg_wm_base *shell;
	struct zwp_linux_dmabuf_v1 *dmabuf;
	struct wl_surface *surface;
	uint32_t width, height, step;
	int card;
};

static void draw(const struct overlay_window *window, const struct dumb *dumb)
{
	const uint32_t side = window->width / (N_STEPS + 2), left = side * (1 + window->step);
	const uint32_t top = (window->height - side) / 2;

	for (uint32_t y = 0; y < window->height; y++) {
		for (uint32_t x = 0; x < window->width; x++) {
			const uint32_t red = x * 256 / window->width;
			const uint32_t green = y * 256 / window->height;
			const bool in_square = x - left < side && y - top < side;

			dumb->pixels[y * (dumb->pitch / 4) + x] =
				in_square ? 0xffffff : red << 16 | green << 8 | 160;
		}
	}
}

static struct wl_buffer *create_buffer(const struct overlay_window *window)
{
	const struct dumb dumb = dumb_create(window->card, window->width, window->height);
	struct zwp_linux_buffer_params_v1 *params =
		zwp_linux_dmabuf_v1_create_params(window->dmabuf);
	int fd;

	draw(window, &dumb);
	if (drmPrimeHandleToFD(window->card, dumb.handle, DRM_CLOEXEC | DRM_RDWR, &fd) != 0)
		give_up("PRIME_HANDLE_TO_FD");
	zwp_linux_buffer_params_v1_add(params, fd, 0, 0, dumb.pitch, 0, DRM_FORMAT_MOD_LINEAR);

	struct wl_buffer *buffer = zwp_linux_buffer_params_v1_create_immed(
		params, (int32_t)window->width, (int32_t)window->height, DRM_FORMAT_XRGB8888, 0);

	zwp_linux_buffer_params_v1_destroy(params);
	close(fd);
	return buffer;
}

static void show_next_step(void *context, struct wl_callback *frame_callback, uint32_t time)
{
	static const struct wl_callback_listener listener = { show_next_step };
	struct overlay_window *window = context;

	(void)time;
	if (frame_callback)
		wl_callback_destroy(frame_callback);
	if (window->step == N_STEPS)
		return;
	wl_surface_attach(window->surface, create_buffer(window), 0, 0);
	wl_surface_damage(window->surface, 0, 0, INT32_MAX, INT32_MAX);
	wl_callback_add_listener(wl_surface_frame(window->surface), &listener, window);
	wl_surface_commit(window->surface);
	window->step++;
}

static void handle_configure(void *context, struct xdg_surface *surface, uint32_t serial)
{
	struct overlay_window *window = context;

	xdg_surface_ack_configure(surface, serial);
	if (window->step == 0)
		show_next_step(window, NULL, 0);
}

static void handle_ping(void *context, struct xdg_wm_base *shell, uint32_t serial)
{
	(void)context;
	xdg_wm_base_pong(shell, serial);
}

static void handle_global(void *context, struct wl_registry *registry, uint32_t name,
			  const char *interface, uint32_t version)
{
	struct overlay_window *window = context;

	if (!strcmp(interface, wl_compositor_interface.name))
		window->compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
	if (!strcmp(interface, xdg_wm_base_interface.name))
		window->shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
	if (!strcmp(interface, zwp_linux_dmabuf_v1_interface.name) && version >= 3)
		window->dmabuf =
			wl_registry_bind(registry, name, &zwp_linux_dmabuf_v1_interface, 3);
}

static void handle_global_remove(void *context, struct wl_registry *registry, uint32_t name)
{
	(void)context;
	(void)registry;
	(void)name;
}

int main(int argc, char **argv)
{
	static const struct wl_registry_listener registry_listener = { handle_global,
								       handle_global_remove };
	static const struct xdg_wm_base_listener shell_listener = { handle_ping };
	static const struct xdg_surface_listener surface_listener = { handle_configure };
	struct overlay_window window = {
		.width = argc == 3 ? (uint32_t)strtoul(argv[1], NULL, 10) : 320,
		.height = argc == 3 ? (uint32_t)strtoul(argv[2], NULL, 10) : 180,
		.card = open_card(),
	};
	struct wl_display *display = wl_display_connect(NULL);

	if (!display)
		give_up("the compositor");
	wl_registry_add_listener(wl_display_get_registry(display), &registry_listener, &window);
	wl_display_roundtrip(display);
	if (!window.compositor || !window.shell || !window.dmabuf)
		give_up("the compositor lacks xdg-shell or linux-dmabuf");
	xdg_wm_base_add_listener(window.shell, &shell_listener, NULL);
	window.surface = wl_compositor_create_surface(window.compositor);

	struct xdg_surface *xdg_surface = xdg_wm_base_get_xdg_surface(window.shell, window.surface);

	xdg_surface_add_listener(xdg_surface, &surface_listener, &window);
	xdg_toplevel_set_title(xdg_surface_get_toplevel(xdg_surface), "overlay");
	wl_surface_commit(window.surface);
	while (wl_display_dispatch(display) >= 0)
		continue;
	return 0;
}
