/* The fields of a commit, which diagnostics point at, and KMS's words for them. */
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
	FB_MEMORY_SIZE, /* these three are per plane */
	FB_PITCH,
	FB_OFFSET,
	N_FB_FIELDS,
};

/* The enum kms_field of an enum kms_property_id, and of one framebuffer's enum kms_fb_field. */
#define KMS_PROPERTY_FIELD(id) (KMS_PROPERTY + (int)(id))
#define KMS_FB_FIELD(fb, field) ((fb) + (int)(field))

enum kms_field {
	KMS_PLANE = 1,
	KMS_PLANE_ID,
	KMS_PROPERTY, /* the first of one field for each property */
	KMS_PLANE_FB = KMS_PROPERTY_FIELD(N_PROPERTIES),
	KMS_WRITEBACK_FB = KMS_FB_FIELD(KMS_PLANE_FB, N_FB_FIELDS),
	KMS_NEW_FB = KMS_FB_FIELD(KMS_WRITEBACK_FB, N_FB_FIELDS), /* one that ADDFB2 is making */
	KMS_COMMIT = KMS_FB_FIELD(KMS_NEW_FB, N_FB_FIELDS),
	N_KMS_FIELDS,
};

/* The first has the keys of a scene. The second has the ids and properties that a program uses. */
extern const struct driver kms_driver, kms_program_driver;

#endif
