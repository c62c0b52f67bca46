/* Integer rectangles, with tests for containment, intersection and union. */
#ifndef UTIL_RECT_H
#define UTIL_RECT_H

#include "util/util.h"

struct rect {
	int32_t x, y, w, h;
};

static inline bool rect_empty(struct rect r)
{
	return r.w <= 0 || r.h <= 0;
}

static inline bool rect_equal(struct rect a, struct rect b)
{
	return a.x == b.x && a.y == b.y && a.w == b.w && a.h == b.h;
}

static inline bool rect_has_row(struct rect r, int32_t y)
{
	return y >= r.y && y < r.y + r.h;
}

static inline bool rect_has_point(struct rect r, int32_t x, int32_t y)
{
	return rect_has_row(r, y) && x >= r.x && x < r.x + r.w;
}

static inline bool rect_contains(struct rect outer, struct rect inner)
{
	return inner.x >= outer.x && inner.y >= outer.y && inner.x + inner.w <= outer.x + outer.w &&
	       inner.y + inner.h <= outer.y + outer.h;
}

/* Returns the intersection of two rectangles, which is empty if they share no pixel. */
static inline struct rect rect_intersect(struct rect a, struct rect b)
{
	const int32_t x = MAX(a.x, b.x), y = MAX(a.y, b.y);

	return (struct rect){ x, y, MIN(a.x + a.w, b.x + b.w) - x, MIN(a.y + a.h, b.y + b.h) - y };
}

static inline bool rect_overlaps(struct rect a, struct rect b)
{
	return !rect_empty(rect_intersect(a, b));
}

/* Returns the bounding box of two rectangles. An empty rectangle is ignored. */
static inline struct rect rect_union(struct rect a, struct rect b)
{
	const int32_t x = MIN(a.x, b.x), y = MIN(a.y, b.y);

	if (rect_empty(a) || rect_empty(b))
		return rect_empty(a) ? b : a;
	return (struct rect){ x, y, MAX(a.x + a.w, b.x + b.w) - x, MAX(a.y + a.h, b.y + b.h) - y };
}

#endif
