/* The checks that the DRM core makes when a single KMS property is set. */
#ifndef KMS_CHECK_PROPERTY_H
#define KMS_CHECK_PROPERTY_H

#include "driver/diagnostic.h"
#include "kms/property.h"

/*
 * Returns the location of a KMS property, for a diagnostic to point at. `label` identifies the
 * plane, and is unused for other objects.
 */
struct location kms_property_location(enum kms_owner owner, uint32_t label,
				      enum kms_property_id id);
/* Returns whether an object's property may be set to `value`. If not, adds an error to `out`. */
bool kms_check_property(struct diagnostics *out, enum kms_owner owner, uint32_t label,
			enum kms_property_id id, uint64_t value);
/* Returns whether a blob's size is valid for CTM or GAMMA_LUT. If not, adds an error to `out`. */
bool kms_check_blob_size(struct diagnostics *out, enum kms_property_id id, size_t size);

#endif
