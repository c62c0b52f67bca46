/* The calls from before atomic KMS. Each builds a commit. */
#include <errno.h>

#include "driver/device.h"
#include "run/drm/card.h"

static void place_plane(struct card_commit *commit, uint32_t plane, const int64_t crtc[4],
			const uint64_t src[4])
{
	for (uint32_t i = 0; i < 4; i++) {
		commit->state.planes[plane][PROP_CRTC_X + i] = (uint64_t)crtc[i];
		commit->state.planes[plane][PROP_SRC_X + i] = src[i];
	}
}

/* Submits a commit that may hold a blob made for it, and drops ours. */
static int submit_with(struct card_file *file, struct call *call, struct card_commit *commit,
		       struct card_object *blob)
{
	const int result = card_commit_submit(file, call, commit);

	card_object_unref(file->card, blob);
	return result;
}

static int attach_connectors(struct call *call, const struct drm_mode_crtc *request,
			     struct card_state *state)
{
	uint32_t ids[N_CONNECTORS] = { 0 };

	if (request->count_connectors > N_CONNECTORS ||
	    !request->count_connectors != !request->mode_valid)
		return -EINVAL;

	uint32_t n = request->count_connectors;
	const int err = card_read_list(call, request->set_connectors_ptr, &n, ids, sizeof(*ids));

	memset(state->attached, 0, sizeof(state->attached));
	for (uint32_t i = 0; i < n && err != CALL_AGAIN; i++) {
		if (ids[i] != KMS_ID_CONNECTOR && ids[i] != KMS_ID_WRITEBACK)
			return -ENOENT;
		state->attached[ids[i] == KMS_ID_CONNECTOR ? CONNECTOR_DISPLAY
							   : CONNECTOR_WRITEBACK] = true;
	}
	return err;
}

int card_mode_setcrtc_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_crtc *request = arg;
	const struct drm_mode_modeinfo *mode = &request->mode;
	struct card *card = file->card;
	struct card_commit commit = card_commit_begin(card, DRM_MODE_ATOMIC_ALLOW_MODESET);
	const bool keep_fb = request->fb_id == UINT32_MAX;
	struct card_object *fb =
		keep_fb ? card->state.fbs[0]
			: card_object_find(card, request->fb_id, DRM_MODE_OBJECT_FB);
	struct card_object *blob = NULL;

	if ((request->x | request->y) > UINT16_MAX)
		return -ERANGE;
	if (request->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	if (request->mode_valid && !fb)
		return keep_fb ? -EINVAL : -ENOENT;
	if (request->mode_valid && mode->clock > INT32_MAX)
		return -ERANGE;
	if (request->mode_valid && card_check_mode(card, mode))
		return card_commit_refuse(card, NULL);

	int err = attach_connectors(call, request, &commit.state);
	const struct drm_mode_modeinfo current = card_mode(&card->state);
	const bool same_mode = request->mode_valid && memcmp(mode, &current, sizeof(current)) == 0;

	if (!err && request->mode_valid && !same_mode)
		err = card_blob_create(card, NULL, mode, sizeof(*mode), &blob);
	if (err)
		return err;
	commit.touches_crtc = true;
	commit.state.active = request->mode_valid;
	commit.state.mode = same_mode ? card->state.mode : blob;
	card_commit_show_fb(&commit, 0, request->mode_valid ? fb : NULL);

	const bool turned = kms_is_turned(commit.state.planes[0][PROP_ROTATION]);
	const uint64_t w = turned ? mode->vdisplay : mode->hdisplay,
		       h = turned ? mode->hdisplay : mode->vdisplay;

	if (request->mode_valid)
		place_plane(&commit, 0, (const int64_t[]){ 0, 0, mode->hdisplay, mode->vdisplay },
			    (const uint64_t[]){ (uint64_t)request->x * KMS_PIXEL,
						(uint64_t)request->y * KMS_PIXEL, w * KMS_PIXEL,
						h * KMS_PIXEL });
	return submit_with(file, call, &commit, blob);
}

int card_mode_setplane_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_set_plane *request = arg;
	const int32_t plane = card_plane(file->card, request->plane_id);
	struct card_object *fb = card_object_find(file->card, request->fb_id, DRM_MODE_OBJECT_FB);
	struct card_commit commit = card_commit_begin(file->card, DRM_MODE_ATOMIC_ALLOW_MODESET);

	if (plane < 0 || (request->fb_id && (!fb || request->crtc_id != KMS_ID_CRTC)))
		return -ENOENT;
	if (fb && MAX(request->crtc_w, request->crtc_h) > INT32_MAX)
		return -ERANGE;
	card_commit_clear_plane(&commit, plane);
	card_commit_show_fb(&commit, plane, fb);
	if (fb)
		place_plane(&commit, plane,
			    (const int64_t[]){ request->crtc_x, request->crtc_y, request->crtc_w,
					       request->crtc_h },
			    (const uint64_t[]){ request->src_x, request->src_y, request->src_w,
						request->src_h });
	return card_commit_submit(file, call, &commit);
}

/* The core looks at the source's size before the format, and the commit's own check says why. */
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
	const struct card_object *old = card->state.fbs[0];
	struct diagnostics *out = &card->checker->diagnostics;

	if ((flip->flags & ~(uint32_t)DRM_MODE_PAGE_FLIP_EVENT) || flip->reserved) {
		diagnose(out, RULE_KMS_COMMIT_FLAGS, at_kms(KMS_COMMIT),
			 "a page flip may ask for an event, but this driver has no ASYNC or "
			 "targeted flips");
	} else if (flip->crtc_id != KMS_ID_CRTC || (old && !fb)) {
		return -ENOENT;
	} else if (!old) {
		diagnose(out, RULE_KMS_BUSY, at_kms(KMS_COMMIT),
			 "a page flip needs the primary plane to be on");
		hint(out, "use SETCRTC first");
	} else if (fb->fb.fourcc != old->fb.fourcc && covers_source(fb, card->state.planes[0])) {
		diagnose(out, RULE_KMS_FLIP, at_kms(KMS_COMMIT),
			 "a page flip cannot change the format from %s to %s",
			 kms_format_name(kms_format(old->fb.fourcc)),
			 kms_format_name(kms_format(fb->fb.fourcc)));
		hint(out, "use SETCRTC, or an atomic commit");
	} else if (!card->state.active) {
		diagnose(out, RULE_KMS_CRTC_STATE, at_kms(KMS_PROPERTY_FIELD(PROP_ACTIVE)),
			 "a page flip needs the CRTC to be on");
	} else {
		commit.user_data = flip->user_data;
		card_commit_show_fb(&commit, 0, fb);
		return card_commit_submit(file, call, &commit);
	}
	return card_commit_refuse(card, NULL);
}

int card_mode_getgamma_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_crtc_lut *lut = arg;
	const uint64_t addresses[] = { lut->red, lut->green, lut->blue };

	if (lut->crtc_id != KMS_ID_CRTC || lut->gamma_size != KMS_GAMMA_SIZE)
		return lut->crtc_id != KMS_ID_CRTC ? -ENOENT : -EINVAL;
	for (size_t c = 0; c < 3; c++)
		call_write(call, addresses[c], file->card->legacy_gamma[c],
			   sizeof(file->card->legacy_gamma[c]));
	return 0;
}

int card_mode_setgamma_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_mode_crtc_lut *lut = arg;
	const uint64_t addresses[] = { lut->red, lut->green, lut->blue };
	struct card *card = file->card;
	struct card_commit commit = card_commit_begin(card, DRM_MODE_ATOMIC_ALLOW_MODESET);
	struct drm_color_lut table[KMS_GAMMA_SIZE];
	uint16_t curves[3][KMS_GAMMA_SIZE] = { 0 };
	int err = 0;

	if (lut->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	if (lut->gamma_size != KMS_GAMMA_SIZE) {
		diagnose(&card->checker->diagnostics, RULE_KMS_GAMMA_LUT,
			 at_kms(KMS_PROPERTY_FIELD(PROP_GAMMA_LUT)), "SETGAMMA is given %u entries",
			 lut->gamma_size);
		hint(&card->checker->diagnostics, "give %d, as the CRTC's gamma_size says",
		     KMS_GAMMA_SIZE);
		return card_commit_refuse(card, NULL);
	}
	for (size_t c = 0; c < 3; c++) {
		const int status = call_read(call, addresses[c], curves[c], sizeof(curves[c]));

		err = err ? err : status;
	}
	for (size_t i = 0; i < KMS_GAMMA_SIZE && !err; i++)
		table[i] = (struct drm_color_lut){ .red = curves[0][i],
						   .green = curves[1][i],
						   .blue = curves[2][i] };
	if (!err)
		err = card_blob_create(card, NULL, table, sizeof(table), &commit.state.gamma_lut);
	if (err)
		return err;
	commit.state.ctm = NULL;
	commit.touches_crtc = true;
	err = submit_with(file, call, &commit, commit.state.gamma_lut);
	if (err == 0 || err == CALL_PARKED)
		memcpy(card->legacy_gamma, curves, sizeof(curves));
	return err;
}

/* The driver has no cursor. */
int card_mode_cursor_ioctl(struct card_file *file UNUSED, struct call *call UNUSED, void *arg)
{
	const struct drm_mode_cursor *cursor = arg;

	if (!cursor->flags || (cursor->flags & ~(uint32_t)DRM_MODE_CURSOR_FLAGS))
		return -EINVAL;
	if (cursor->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	return cursor->flags & DRM_MODE_CURSOR_BO ? -ENXIO : -EFAULT;
}
