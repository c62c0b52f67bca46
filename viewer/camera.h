/*
 * The camera decides which part of a picture a viewport shows. Viewports and screen positions are
 * in the window's pixels, not in points.
 */
#ifndef VIEWER_CAMERA_H
#define VIEWER_CAMERA_H

#include "util/rect.h"

struct camera {
	/*
	 * Whether the zoom keeps the whole picture in the viewport. It does until the user zooms or
	 * pans.
	 */
	bool fitted;
	double zoom;
	/* The point of the picture that is in the middle of the viewport. */
	double centre_x, centre_y;
	struct rect viewport;
	uint32_t w, h; /* The size, in pixels, of the picture that the viewport shows. */
};

void camera_set_viewport(struct camera *camera, struct rect viewport, uint32_t w, uint32_t h);
void camera_fit(struct camera *camera);
/* Sets the zoom, keeping the point of the picture that is under (x, y) where it is. */
void camera_zoom_to(struct camera *camera, double zoom, double x, double y);
/* Returns the zoom factor after zooming in by `steps` levels, or out if `steps` is negative. */
double camera_step_zoom(const struct camera *camera, int32_t steps);
void camera_pan(struct camera *camera, double dx, double dy);
/* Pans the camera just enough to bring a pixel of the picture into view. */
void camera_reveal(struct camera *camera, uint32_t x, uint32_t y);

/* camera_picture_x() and camera_picture_y() convert a window position to a picture position. */
double camera_picture_x(const struct camera *camera, double x);
double camera_picture_y(const struct camera *camera, double y);
/* Converts a rectangle from the zoomed picture's coordinates to the window's pixels. */
struct rect camera_screen_rect(const struct camera *camera, struct rect rect);

#endif
