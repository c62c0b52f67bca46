/* Which part of a picture a viewport shows. All sizes here are in the screen's real pixels. */
#ifndef VIEWER_CAMERA_H
#define VIEWER_CAMERA_H

#include "util/rect.h"

struct camera {
	bool fitted; /* follows the viewport and the picture, until the user zooms or pans */
	double zoom;
	double centre_x, centre_y; /* the place in the picture that is in the middle */
	struct rect viewport;
	uint32_t w, h; /* of the picture */
};

void camera_set_viewport(struct camera *camera, struct rect viewport, uint32_t w, uint32_t h);
void camera_fit(struct camera *camera);
/* Keeps the place under (x, y) where it is. */
void camera_zoom_to(struct camera *camera, double zoom, double x, double y);
/* The next level in or out, for a positive or negative number of steps. */
double camera_step_zoom(const struct camera *camera, int32_t steps);
void camera_pan(struct camera *camera, double dx, double dy);
/* Pans just enough to bring a pixel into view. */
void camera_reveal(struct camera *camera, uint32_t x, uint32_t y);

/* Between the screen and the picture. */
double camera_picture_x(const struct camera *camera, double x);
double camera_picture_y(const struct camera *camera, double y);
struct rect camera_screen_rect(const struct camera *camera, struct rect rect);

#endif
