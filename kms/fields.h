/* The fields of a KMS commit that diagnostics can point at, and the text for their values. */
#ifndef KMS_FIELDS_H
#define KMS_FIELDS_H

#include "driver/driver.h"
#include "kms/property.h"

/* The parts of a framebuffer that a diagnostic can point at. */
enum kms_fb_field {
	FB_WHOLE,
	FB_W,
	FB_H,
	FB_FORMAT,
	FB_MODIFIER,
	/* The memory size, pitch and offset have one value for each plane of the format. */
	FB_MEMORY_SIZE,
	FB_PITCH,
	FB_OFFSET,
	N_FB_FIELDS,
};

/* These macros give the enum kms_field for a property, and for one field of a framebuffer. */
#define KMS_PROPERTY_FIELD(id) (KMS_PROPERTY + (int)(id))
#define KMS_FB_FIELD(fb, field) ((fb) + (int)(field))

enum kms_field {
	KMS_PLANE = 1,
	KMS_PLANE_ID,
	/*
	 * The first of the consecutive field ids for KMS properties, one for each enum
	 * kms_property_id.
	 */
	KMS_PROPERTY,
	KMS_PLANE_FB = KMS_PROPERTY_FIELD(N_PROPERTIES),
	KMS_WRITEBACK_FB = KMS_FB_FIELD(KMS_PLANE_FB, N_FB_FIELDS),
	/* KMS_NEW_FB is the framebuffer that an ADDFB2 ioctl is creating. */
	KMS_NEW_FB = KMS_FB_FIELD(KMS_WRITEBACK_FB, N_FB_FIELDS),
	KMS_COMMIT = KMS_FB_FIELD(KMS_NEW_FB, N_FB_FIELDS),
	N_KMS_FIELDS,
};

/*
 * kms_driver names fields by their keys in a scene file. kms_program_driver names them by the DRM
 * object ids and properties that a running program uses.
 */
extern const struct driver kms_driver, kms_program_driver;

#endif
