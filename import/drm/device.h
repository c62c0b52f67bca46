/* A DRM device's planes and CRTCs, as the readers of its three kinds of dump collect them. */
#ifndef IMPORT_DRM_DEVICE_H
#define IMPORT_DRM_DEVICE_H

#include <xf86drmMode.h>

#include "import/dump.h"

enum {
	DRM_MAX_PLANES = 256,
	DRM_MAX_CRTCS = 32,
	KNOWN_ALL = 15, /* a bit for each of a rectangle's x, y, w and h */
};

struct crtc_name {
	char text[48]; /* empty if the dump does not say */
};

struct plane {
	struct dump_layer layer;
	uint32_t id;		  /* the object's, or 0 */
	const char *name, *owner; /* in the dump's text, or NULL */
	struct crtc_name crtc;
	uint32_t type; /* The plane's DRM_PLANE_TYPE_* value. */
	uint32_t fb, bpp, depth;
	bool off, has_z;
	uint8_t frame_known, crop_known; /* KNOWN_ALL when whole */
};

struct crtc {
	struct crtc_name name;
	bool asleep, awake; /* neither if the dump does not say */
	struct dump_mode mode;
};

struct drm_device {
	struct plane planes[DRM_MAX_PLANES];
	struct crtc crtcs[DRM_MAX_CRTCS];
	size_t n_planes, n_crtcs;
	bool other_driver; /* the dump names its driver, and that is not mali-dp */
};

struct plane plane_at(uint32_t line);
/* Sets a plane's property. Ignores a property that a scene does not need, and an invalid value. */
void plane_set(struct plane *plane, enum kms_property_id id, int64_t value);
/* Sets a plane's property by its DRM name, which may also be "zpos". Ignores an unknown name. */
void plane_set_by_name(struct plane *plane, const char *name, int64_t value);
/* Sets an enum or bitmask property of a plane, from text that holds the names of its value. */
void plane_set_from_text(struct plane *plane, const char *name, const char *text);
void plane_set_fourcc(struct plane *plane, uint32_t fourcc);
struct crtc_name crtc_name_of(const char *text);
struct crtc_name crtc_name_of_id(uint32_t id);

/* Each replaces what was known of the same object. */
void drm_add_plane(struct dump *dump, struct drm_device *device, const struct plane *plane);
void drm_add_crtc(struct drm_device *device, const struct crtc *crtc);
struct plane *drm_find_plane(struct drm_device *device, uint32_t id);
bool drm_shows_something(const struct drm_device *device);
/* For a dump of several devices: false if this one shows something, else it is emptied. */
bool drm_next_device(struct dump *dump, struct drm_device *device, uint32_t line);
/* Makes the dump's layers and mode from the first CRTC that shows something. */
void drm_make_layers(struct dump *dump, struct drm_device *device);

/* The readers, which are given an empty device. The first is false if out of memory. */
bool drm_read_state(struct dump *dump, struct drm_device *device);
void drm_read_info(struct dump *dump, struct drm_device *device);
void drm_read_info_json(struct dump *dump, struct drm_device *device);

#endif
