#include "viewer/camera.h"

#include <math.h>

static const double levels[] = { 1 / 32.0, 1 / 16.0, 1 / 8.0, 1 / 6.0, 1 / 4.0, 1 / 3.0, 1 / 2.0,
				 2 / 3.0,  1,	     2,	      3,       4,	6,	 8,
				 12,	   16,	     24,      32,      48,	64 };

/* The picture's corner is kept on a whole pixel, so that at 1:1 nothing is resampled. */
static double origin_x(const struct camera *camera)
{
	return round(camera->viewport.x + camera->viewport.w / 2.0 -
		     camera->centre_x * camera->zoom);
}

static double origin_y(const struct camera *camera)
{
	return round(camera->viewport.y + camera->viewport.h / 2.0 -
		     camera->centre_y * camera->zoom);
}

static void limit_pan(struct camera *camera)
{
	const double spare_x = camera->viewport.w * 0.45 / camera->zoom,
		     spare_y = camera->viewport.h * 0.45 / camera->zoom;

	camera->centre_x = fmin(fmax(camera->centre_x, -spare_x), camera->w + spare_x);
	camera->centre_y = fmin(fmax(camera->centre_y, -spare_y), camera->h + spare_y);
}

void camera_fit(struct camera *camera)
{
	enum {
		MARGIN = 16
	};
	const double zoom = fmin((double)MAX(camera->viewport.w - MARGIN, 1) / MAX(camera->w, 1),
				 (double)MAX(camera->viewport.h - MARGIN, 1) / MAX(camera->h, 1));

	camera->fitted = true;
	/* Enlarge by a whole factor, so that every pixel of the picture has the same size. */
	camera->zoom = zoom > 1 ? floor(zoom) : zoom;
	camera->centre_x = camera->w / 2.0;
	camera->centre_y = camera->h / 2.0;
}

void camera_set_viewport(struct camera *camera, struct rect viewport, uint32_t w, uint32_t h)
{
	const bool another_picture = w != camera->w || h != camera->h;

	camera->viewport = viewport;
	camera->w = w;
	camera->h = h;
	if (camera->fitted || another_picture)
		camera_fit(camera);
}

void camera_zoom_to(struct camera *camera, double zoom, double x, double y)
{
	const double change = 1 / camera->zoom - 1 / zoom;

	camera->fitted = false;
	camera->zoom = zoom;
	camera->centre_x += (x - camera->viewport.x - camera->viewport.w / 2.0) * change;
	camera->centre_y += (y - camera->viewport.y - camera->viewport.h / 2.0) * change;
	limit_pan(camera);
}

double camera_step_zoom(const struct camera *camera, int32_t steps)
{
	int32_t below = 0, not_above = 0;

	for (size_t i = 0; i < ARRAY_SIZE(levels); i++) {
		below += levels[i] < camera->zoom;
		not_above += levels[i] <= camera->zoom;
	}
	return levels[clamp((int64_t)(steps > 0 ? not_above - 1 : below) + steps, 0,
			    ARRAY_SIZE(levels) - 1)];
}

void camera_pan(struct camera *camera, double dx, double dy)
{
	camera->fitted = false;
	camera->centre_x -= dx / camera->zoom;
	camera->centre_y -= dy / camera->zoom;
	limit_pan(camera);
}

void camera_reveal(struct camera *camera, uint32_t x, uint32_t y)
{
	const struct rect pixel =
		camera_screen_rect(camera, (struct rect){ (int32_t)x, (int32_t)y, 1, 1 });
	const struct rect view = camera->viewport;

	if (!rect_contains(view, pixel))
		camera_pan(camera,
			   MAX(view.x - pixel.x, 0) + MIN(view.x + view.w - pixel.x - pixel.w, 0),
			   MAX(view.y - pixel.y, 0) + MIN(view.y + view.h - pixel.y - pixel.h, 0));
}

double camera_picture_x(const struct camera *camera, double x)
{
	return (x - origin_x(camera)) / camera->zoom;
}

double camera_picture_y(const struct camera *camera, double y)
{
	return (y - origin_y(camera)) / camera->zoom;
}

struct rect camera_screen_rect(const struct camera *camera, struct rect rect)
{
	const int32_t x = (int32_t)lround(origin_x(camera) + rect.x * camera->zoom);
	const int32_t y = (int32_t)lround(origin_y(camera) + rect.y * camera->zoom);

	return (struct rect){
		x, y, (int32_t)lround(origin_x(camera) + (rect.x + rect.w) * camera->zoom) - x,
		(int32_t)lround(origin_y(camera) + (rect.y + rect.h) * camera->zoom) - y
	};
}
