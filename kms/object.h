/* The ids of the device's fixed DRM objects, which are the same in every run and product. */
#ifndef KMS_OBJECT_H
#define KMS_OBJECT_H

#include "kms/property.h"

#define KMS_DRIVER_NAME "mali-dp"

enum kms_object_id {
	/*
	 * The base of the properties' DRM object ids: add an enum kms_property_id to get that
	 * property's id.
	 */
	KMS_ID_PROPERTY = 1,
	/* The first plane's DRM object id. The other planes follow in order. */
	KMS_ID_PLANE = 41,
	KMS_ID_WRITEBACK_ENCODER = 47,
	KMS_ID_WRITEBACK = 48,
	KMS_ID_CRTC = 50,
	KMS_ID_ENCODER = 51,
	KMS_ID_CONNECTOR = 52,
	KMS_ID_FIRST_FREE, /* The first id that is given to a framebuffer or a blob. */
};

#define KMS_PROPERTY_OBJECT_ID(property) (KMS_ID_PROPERTY + (uint32_t)(property))

#endif
