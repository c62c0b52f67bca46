/*
 * The planes and CRTCs of a DRM device, as collected from a debugfs atomic state, from drm_info's
 * text or from drm_info's JSON.
 */
#ifndef IMPORT_DRM_DEVICE_H
#define IMPORT_DRM_DEVICE_H

#include <xf86drmMode.h>

#include "import/dump.h"

enum {
	DRM_MAX_PLANES = 256,
	DRM_MAX_CRTCS = 32,
	KNOWN_ALL = 15, /* The mask with a bit for each of a rectangle's x, y, w and h. */
};

struct crtc_name {
	char text[48]; /* The CRTC's name, or empty if the dump does not say. */
};

struct dump_plane {
	struct dump_layer layer;
	uint32_t id; /* The plane's DRM object id, or 0 if unknown. */
	/*
	 * The plane's name and the process that allocated its framebuffer. Each points into the
	 * dump's text, or is NULL.
	 */
	const char *name, *owner;
	struct crtc_name crtc;
	uint32_t type; /* The plane's DRM_PLANE_TYPE_* value. */
	uint32_t fb, bpp, depth;
	bool off, has_z;
	/*
	 * Masks of which of a plane's CRTC_X/Y/W/H and SRC_X/Y/W/H values the dump gave. KNOWN_ALL
	 * means all four.
	 */
	uint8_t frame_known, crop_known;
};

struct dump_crtc {
	struct crtc_name name;
	/* The CRTC's ACTIVE property. Both flags are false if the dump does not say. */
	bool inactive, active;
	struct dump_mode mode;
};

struct drm_device {
	struct dump_plane planes[DRM_MAX_PLANES];
	struct dump_crtc crtcs[DRM_MAX_CRTCS];
	size_t n_planes, n_crtcs;
	bool other_driver; /* Whether the dump names a driver other than mali-dp. */
};

/* Returns a plane with no known properties, whose description starts at a line of the dump. */
struct dump_plane plane_at(uint32_t line);
/* Sets a plane's property. Ignores a property that a scene does not need, and an invalid value. */
void plane_set(struct dump_plane *plane, enum kms_property_id id, int64_t value);
/* Sets a plane's property by its DRM name, which may also be "zpos". Ignores an unknown name. */
void plane_set_by_name(struct dump_plane *plane, const char *name, int64_t value);
/* Sets an enum or bitmask property of a plane, from text that holds the names of its value. */
void plane_set_from_text(struct dump_plane *plane, const char *name, const char *text);
void plane_set_fourcc(struct dump_plane *plane, uint32_t fourcc);
struct crtc_name crtc_name_of(const char *text);
struct crtc_name crtc_name_of_id(uint32_t id);

/*
 * Adds a copy of a plane to the dumped DRM device, replacing any earlier plane with the same object
 * id.
 */
void drm_add_plane(struct dump *dump, struct drm_device *device, const struct dump_plane *plane);
/* Adds a copy of a CRTC to the dumped DRM device, replacing any earlier CRTC with the same name. */
void drm_add_crtc(struct drm_device *device, const struct dump_crtc *crtc);
struct dump_plane *drm_find_plane(struct drm_device *device, uint32_t id);
bool drm_shows_something(const struct drm_device *device);
/*
 * Handles the start of another DRM device in a dump. Returns false if the device read so far
 * displays something, so that reading should stop. Otherwise empties `device` and returns true.
 */
bool drm_next_device(struct dump *dump, struct drm_device *device, uint32_t line);
/* Fills in the dump's layers and mode from the first CRTC that shows something. */
void drm_make_layers(struct dump *dump, struct drm_device *device);

/*
 * Each drm_read_*() function reads one kind of dump into an empty device. drm_read_state() returns
 * false if memory runs out.
 */
bool drm_read_state(struct dump *dump, struct drm_device *device);
void drm_read_info(struct dump *dump, struct drm_device *device);
void drm_read_info_json(struct dump *dump, struct drm_device *device);

#endif
