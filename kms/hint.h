/*
 * Builds the hints for KMS diagnostics that must search for a valid format or plane, and the hints
 * that several rules share.
 */
#ifndef KMS_HINT_H
#define KMS_HINT_H

#include "kms/check_context.h"

/* What a format must support for kms_hint_format() to suggest it. */
struct format_need {
	const struct engine
		*plane; /* The plane that must support the format, or NULL for write-back. */
	uint64_t modifier;
	uint32_t rotation;
};

/* Suggests the format that is most like `format` among the formats that meet `need`. */
void kms_hint_format(const struct kms_check *check, const struct format *format,
		     struct format_need need, struct location fb);
/* Suggests a free plane that could show this plane's contents. Returns false if there is none. */
bool kms_hint_other_plane(const struct kms_check *check, const struct plane_check *plane);
/* Suggests the CRTC_W and CRTC_H at which a plane is not scaled. */
void kms_hint_unscaled(const struct kms_check *check, const struct plane_check *plane);

#endif
