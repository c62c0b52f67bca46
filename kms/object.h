/* The device's fixed DRM objects. Their ids are the same in every run and on every product. */
#ifndef KMS_OBJECT_H
#define KMS_OBJECT_H

#include "kms/property.h"

#define KMS_DRIVER_NAME "mali-dp"

enum kms_object_id {
	KMS_ID_PROPERTY = 1, /* the first of one id for each property */
	KMS_ID_PLANE = 41,   /* plus the plane's number */
	KMS_ID_WRITEBACK_ENCODER = 47,
	KMS_ID_WRITEBACK = 48,
	KMS_ID_CRTC = 50,
	KMS_ID_ENCODER = 51,
	KMS_ID_CONNECTOR = 52,
	KMS_ID_FIRST_FREE, /* for framebuffers and blobs */
};

#define KMS_PROPERTY_OBJECT_ID(property) (KMS_ID_PROPERTY + (uint32_t)(property))

#endif
