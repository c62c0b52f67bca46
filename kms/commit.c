#include "kms/commit.h"

#include "driver/submit.h"
#include "kms/check.h"

struct kms_plane kms_plane_create(uint32_t id, uint32_t label)
{
	struct kms_plane plane = { .id = id, .label = label };

	for (uint32_t property = 0; property < N_PLANE_PROPERTIES; property++)
		plane.values[property] = kms_properties[property].initial;
	plane.values[PROP_FB_ID] = plane.values[PROP_CRTC_ID] = 1;
	return plane;
}

int kms_test(struct malidp_device *device, const struct kms_commit *commit)
{
	struct kms_check check;

	device_begin_check(device, commit->from_program ? &kms_program_driver : &kms_driver);
	kms_check_init(&check, commit, &device->handles, &device->state, &device->diagnostics);
	kms_check_inputs(&check);
	kms_check_core(&check);
	kms_check_driver(&check);
	return device_end_check(device);
}

int kms_commit(struct malidp_device *device, const struct kms_commit *commit, int64_t fence_ns)
{
	int err = kms_test(device, commit);

	if (err == 0)
		err = device_scan_out(device, fence_ns);
	device->n_posts++;
	return err;
}

struct rect kms_rect_at(const struct kms_commit *commit, struct location location)
{
	/*
	 * Plane coordinates are clamped to FAR, which is off any screen but cannot overflow a sum.
	 */
	enum {
		FAR = 1 << 16
	};

	if (!kms_driver.name_field(location.field).list)
		return (struct rect){ 0 };
	for (uint32_t i = 0; i < commit->n_planes; i++) {
		const uint64_t *values = commit->planes[i].values;

		if (commit->planes[i].label == location.index)
			return (struct rect){ clamp((int64_t)values[PROP_CRTC_X], -FAR, FAR),
					      clamp((int64_t)values[PROP_CRTC_Y], -FAR, FAR),
					      clamp((int64_t)values[PROP_CRTC_W], 0, FAR),
					      clamp((int64_t)values[PROP_CRTC_H], 0, FAR) };
	}
	return (struct rect){ 0 };
}
