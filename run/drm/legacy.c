/* The legacy KMS ioctls. Each one that changes the state builds an atomic commit. */
#include <errno.h>

#include "driver/device.h"
#include "run/drm/card.h"

/* Sets a plane's CRTC_* and SRC_* properties. Each rectangle is x, y, width and height. */
static void set_plane_rects(struct card_commit *commit, uint32_t plane, const int64_t crtc[4],
			    const uint64_t src[4])
{
	for (uint32_t i = 0; i < 4; i++) {
		commit->state.planes[plane][PROP_CRTC_X + i] = (uint64_t)crtc[i];
		commit->state.planes[plane][PROP_SRC_X + i] = src[i];
	}
}

/* Attaches the connectors that a SETCRTC ioctl lists to the CRTC, and detaches the others. */
static int attach_connectors(struct call *call, const struct drm_mode_crtc *request,
			     struct card_state *state)
{
	uint32_t ids[N_CONNECTORS] = { 0 };

	if (request->count_connectors > N_CONNECTORS ||
	    !request->count_connectors != !request->mode_valid)
		return -EINVAL;

	uint32_t n = request->count_connectors;
	const int err = card_read_list(call, request->set_connectors_ptr, &n, ids, sizeof(*ids));

	if (err == CALL_AGAIN)
		return err;
	memset(state->attached, 0, sizeof(state->attached));
	for (uint32_t i = 0; i < n; i++) {
		if (ids[i] == KMS_ID_CONNECTOR)
			state->attached[CONNECTOR_DISPLAY] = true;
		else if (ids[i] == KMS_ID_WRITEBACK)
			state->attached[CONNECTOR_WRITEBACK] = true;
		else
			return -ENOENT;
	}
	return err;
}

/* Makes the primary plane fill the mode of a SETCRTC ioctl, from the ioctl's x and y in `fb`. */
static void set_primary_plane(struct card_commit *commit, const struct drm_mode_crtc *request,
			      struct card_object *fb)
{
	const struct drm_mode_modeinfo *mode = &request->mode;
	const bool rotated =
		kms_rotation_swaps_axes(commit->state.planes[CARD_PRIMARY][PROP_ROTATION]);
	const int64_t crtc[4] = { 0, 0, mode->hdisplay, mode->vdisplay };
	const uint64_t src[4] = {
		(uint64_t)request->x * KMS_PIXEL,
		(uint64_t)request->y * KMS_PIXEL,
		(uint64_t)(rotated ? mode->vdisplay : mode->hdisplay) * KMS_PIXEL,
		(uint64_t)(rotated ? mode->hdisplay : mode->vdisplay) * KMS_PIXEL,
	};

	card_commit_set_fb(commit, CARD_PRIMARY, fb);
	set_plane_rects(commit, CARD_PRIMARY, crtc, src);
}

static int disable_crtc(struct card_file *file, struct call *call, struct card_commit *commit,
			const struct drm_mode_crtc *request)
{
	const int err = attach_connectors(call, request, &commit->state);

	if (err)
		return err;
	commit->state.active = false;
	commit->state.mode = NULL;
	card_commit_set_fb(commit, CARD_PRIMARY, NULL);
	return card_commit_submit(file, call, commit);
}

static int enable_crtc(struct card_file *file, struct call *call, struct card_commit *commit,
		       const struct drm_mode_crtc *request)
{
	struct card *card = file->card;
	const struct drm_mode_modeinfo *mode = &request->mode;
	const struct drm_mode_modeinfo current = card_state_mode(&card->state);
	struct card_object *fb, *new_blob = NULL;

	/* An fb_id of -1 in SETCRTC keeps the primary plane's current framebuffer. */
	if (request->fb_id == UINT32_MAX) {
		fb = card->state.fbs[CARD_PRIMARY];
		if (!fb)
			return -EINVAL;
	} else {
		fb = card_object_find(card, request->fb_id, DRM_MODE_OBJECT_FB);
		if (!fb)
			return -ENOENT;
	}
	if (mode->clock > INT32_MAX)
		return -ERANGE;
	if (card_check_mode(card, mode) != 0)
		return card_reject_ioctl(card);

	int err = attach_connectors(call, request, &commit->state);

	if (err)
		return err;
	if (memcmp(mode, &current, sizeof(current)) != 0) {
		err = card_blob_create(card, NULL, mode, sizeof(*mode), &new_blob);
		if (err)
			return err;
		commit->state.mode = new_blob;
	}
	commit->state.active = true;
	set_primary_plane(commit, request, fb);

	const int result = card_commit_submit(file, call, commit);

	card_object_unref(card, new_blob);
	return result;
}

int card_mode_setcrtc_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_crtc *request = arg;
	struct card_commit commit = card_commit_begin(file->card, DRM_MODE_ATOMIC_ALLOW_MODESET);

	if (request->x > UINT16_MAX || request->y > UINT16_MAX)
		return -ERANGE;
	if (request->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	commit.touches_crtc = true;
	if (!request->mode_valid)
		return disable_crtc(file, call, &commit, request);
	return enable_crtc(file, call, &commit, request);
}

int card_mode_setplane_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_set_plane *request = arg;
	const int32_t plane = card_plane_index(file->card, request->plane_id);
	struct card_object *fb = card_object_find(file->card, request->fb_id, DRM_MODE_OBJECT_FB);
	struct card_commit commit = card_commit_begin(file->card, DRM_MODE_ATOMIC_ALLOW_MODESET);

	if (plane < 0)
		return -ENOENT;
	if (request->fb_id && (!fb || request->crtc_id != KMS_ID_CRTC))
		return -ENOENT;
	if (fb && MAX(request->crtc_w, request->crtc_h) > INT32_MAX)
		return -ERANGE;
	card_commit_disable_plane(&commit, plane);
	card_commit_set_fb(&commit, plane, fb);
	if (fb)
		set_plane_rects(&commit, plane,
				(const int64_t[]){ request->crtc_x, request->crtc_y,
						   request->crtc_w, request->crtc_h },
				(const uint64_t[]){ request->src_x, request->src_y, request->src_w,
						    request->src_h });
	return card_commit_submit(file, call, &commit);
}

/* Returns whether a framebuffer is large enough for a plane's source rectangle. */
static bool covers_source(const struct card_object *fb, const uint64_t values[N_PLANE_PROPERTIES])
{
	return values[PROP_SRC_X] + values[PROP_SRC_W] <= (uint64_t)fb->fb.w * KMS_PIXEL &&
	       values[PROP_SRC_Y] + values[PROP_SRC_H] <= (uint64_t)fb->fb.h * KMS_PIXEL;
}

int card_mode_page_flip_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_crtc_page_flip *flip = arg;
	struct card *card = file->card;
	struct card_commit commit = card_commit_begin(
		card, DRM_MODE_ATOMIC_NONBLOCK | (flip->flags & DRM_MODE_PAGE_FLIP_EVENT));
	struct card_object *fb = card_object_find(card, flip->fb_id, DRM_MODE_OBJECT_FB);
	const struct card_object *old = card->state.fbs[CARD_PRIMARY];
	struct diagnostics *out = &card->checker->diagnostics;

	if ((flip->flags & ~(uint32_t)DRM_MODE_PAGE_FLIP_EVENT) || flip->reserved) {
		diagnose(out, RULE_KMS_COMMIT_FLAGS, at_kms(KMS_COMMIT),
			 "a page flip may ask for an event, but this driver has no ASYNC or "
			 "targeted flips");
		return card_reject_ioctl(card);
	}
	if (flip->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	if (!old) {
		diagnose(out, RULE_KMS_BUSY, at_kms(KMS_COMMIT),
			 "a page flip needs the primary plane to be on");
		hint(out, "use SETCRTC first");
		return card_reject_ioctl(card);
	}
	if (!fb)
		return -ENOENT;
	/*
	 * The DRM core checks a page flip's source rectangle before its format, so a framebuffer
	 * that is too small is left for card_commit_submit() to reject.
	 */
	if (fb->fb.fourcc != old->fb.fourcc &&
	    covers_source(fb, card->state.planes[CARD_PRIMARY])) {
		diagnose(out, RULE_KMS_FLIP, at_kms(KMS_COMMIT),
			 "a page flip cannot change the format from %s to %s",
			 kms_format_name(kms_format(old->fb.fourcc)),
			 kms_format_name(kms_format(fb->fb.fourcc)));
		hint(out, "use SETCRTC, or an atomic commit");
		return card_reject_ioctl(card);
	}
	if (!card->state.active) {
		diagnose(out, RULE_KMS_CRTC_STATE, at_kms(KMS_PROPERTY_FIELD(PROP_ACTIVE)),
			 "a page flip needs the CRTC to be on");
		return card_reject_ioctl(card);
	}
	commit.user_data = flip->user_data;
	card_commit_set_fb(&commit, CARD_PRIMARY, fb);
	return card_commit_submit(file, call, &commit);
}

int card_mode_getgamma_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_crtc_lut *lut = arg;
	const uint64_t addresses[] = { lut->red, lut->green, lut->blue };

	if (lut->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	if (lut->gamma_size != KMS_GAMMA_SIZE)
		return -EINVAL;
	for (size_t c = 0; c < 3; c++)
		call_write(call, addresses[c], file->card->legacy_gamma[c],
			   sizeof(file->card->legacy_gamma[c]));
	return 0;
}

/*
 * Reads SETGAMMA's red, green and blue curves from the program in one round trip. Returns the first
 * error.
 */
static int read_gamma_curves(struct call *call, const struct drm_mode_crtc_lut *lut,
			     uint16_t curves[3][KMS_GAMMA_SIZE])
{
	const uint64_t addresses[] = { lut->red, lut->green, lut->blue };
	int err = 0;

	for (size_t c = 0; c < 3; c++) {
		const int status = call_read(call, addresses[c], curves[c], sizeof(curves[c]));

		if (!err)
			err = status;
	}
	return err;
}

int card_mode_setgamma_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_crtc_lut *lut = arg;
	struct card *card = file->card;
	struct card_commit commit = card_commit_begin(card, DRM_MODE_ATOMIC_ALLOW_MODESET);
	struct drm_color_lut table[KMS_GAMMA_SIZE];
	uint16_t curves[3][KMS_GAMMA_SIZE] = { 0 };
	struct card_object *blob;

	if (lut->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	if (lut->gamma_size != KMS_GAMMA_SIZE) {
		diagnose(&card->checker->diagnostics, RULE_KMS_GAMMA_LUT,
			 at_kms(KMS_PROPERTY_FIELD(PROP_GAMMA_LUT)), "SETGAMMA is given %u entries",
			 lut->gamma_size);
		hint(&card->checker->diagnostics, "give %d, as the CRTC's gamma_size says",
		     KMS_GAMMA_SIZE);
		return card_reject_ioctl(card);
	}

	int err = read_gamma_curves(call, lut, curves);

	if (err)
		return err;
	for (size_t i = 0; i < KMS_GAMMA_SIZE; i++)
		table[i] = (struct drm_color_lut){ .red = curves[0][i],
						   .green = curves[1][i],
						   .blue = curves[2][i] };
	err = card_blob_create(card, NULL, table, sizeof(table), &blob);
	if (err)
		return err;
	commit.state.gamma_lut = blob;
	commit.state.ctm = NULL;
	commit.touches_crtc = true;

	const int result = card_commit_submit(file, call, &commit);

	card_object_unref(card, blob);
	if (result == 0 || result == CALL_PARKED)
		memcpy(card->legacy_gamma, curves, sizeof(curves));
	return result;
}

/* The mali-dp driver has no cursor, so MODE_CURSOR and MODE_CURSOR2 always fail. */
int card_mode_cursor_ioctl(struct card_file *file UNUSED, struct call *call UNUSED, void *arg)
{
	const struct drm_mode_cursor *cursor = arg;

	if (!cursor->flags || (cursor->flags & ~(uint32_t)DRM_MODE_CURSOR_FLAGS))
		return -EINVAL;
	if (cursor->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	if (cursor->flags & DRM_MODE_CURSOR_BO)
		return -ENXIO;
	return -EFAULT;
}
