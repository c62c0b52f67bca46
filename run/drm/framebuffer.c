/* The ioctls that create, describe, remove and dirty KMS framebuffers. */
#include <errno.h>

#include "driver/submit.h"
#include "run/drm/card.h"

/* The formats that the legacy ADDFB ioctl can name by their bits per pixel and depth. */
static const struct {
	uint32_t bpp, depth, fourcc;
} legacy_formats[] = {
	{ 1, 1, fourcc_code('C', '1', ' ', ' ') },
	{ 2, 2, fourcc_code('C', '2', ' ', ' ') },
	{ 4, 4, fourcc_code('C', '4', ' ', ' ') },
	{ 8, 8, DRM_FORMAT_C8 },
	{ 16, 15, DRM_FORMAT_XRGB1555 },
	{ 16, 16, DRM_FORMAT_RGB565 },
	{ 24, 24, DRM_FORMAT_RGB888 },
	{ 32, 24, DRM_FORMAT_XRGB8888 },
	{ 32, 30, DRM_FORMAT_XRGB2101010 },
	{ 32, 32, DRM_FORMAT_ARGB8888 },
};

int card_fb_create(struct card *card, struct card_file *owner, const struct kms_fb *fb,
		   struct bo *const bos[KMS_FB_SLOTS], struct card_object **object)
{
	const uint32_t n_planes = kms_format(fb->fourcc)->n_planes;
	const int err = card_object_create(card, DRM_MODE_OBJECT_FB, owner, object);

	if (err)
		return err;

	struct kms_fb *layout = &(*object)->fb;

	*layout = (struct kms_fb){
		.w = fb->w, .h = fb->h, .fourcc = fb->fourcc, .flags = DRM_MODE_FB_MODIFIERS
	};
	for (uint32_t i = 0; i < n_planes; i++) {
		(*object)->bos[i] = bo_ref(bos[i]);
		layout->handles[i] = fb->handles[i];
		layout->pitches[i] = fb->pitches[i];
		layout->offsets[i] = fb->offsets[i];
		layout->modifiers[i] = fb->modifiers[i];
	}
	return 0;
}

int card_mode_addfb2_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_mode_fb_cmd2 *request = arg;
	struct card *card = file->card;
	struct kms_fb fb = {
		.w = request->width,
		.h = request->height,
		.fourcc = request->pixel_format,
		.flags = request->flags,
	};
	struct bo *bos[KMS_FB_SLOTS];
	struct card_object *object;
	struct kms_check check;

	for (size_t i = 0; i < KMS_FB_SLOTS; i++) {
		bos[i] = card_lookup_bo(file, request->handles[i]);
		if (bos[i])
			fb.handles[i] = bos[i]->handle;
		else if (request->handles[i])
			/* The driver's checks reject -1 as an unknown GEM handle. */
			fb.handles[i] = -1;
		fb.pitches[i] = request->pitches[i];
		fb.offsets[i] = request->offsets[i];
		fb.modifiers[i] = request->modifier[i];
	}
	device_begin_check(card->checker, &kms_program_driver);
	kms_check_init(&check, NULL, &card->checker->handles, &card->checker->state,
		       &card->checker->diagnostics);
	kms_check_fb(&check, &fb, at_kms(KMS_NEW_FB));
	if (check.out->n_errors)
		return card_reject_ioctl(card);

	const int err = card_fb_create(card, file, &fb, bos, &object);

	if (err)
		return err;
	request->fb_id = object->id;
	return 0;
}

int card_mode_addfb_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_mode_fb_cmd *legacy = arg;
	struct drm_mode_fb_cmd2 request = {
		.width = legacy->width,
		.height = legacy->height,
		.handles = { legacy->handle },
		.pitches = { legacy->pitch },
	};

	for (size_t i = 0; i < ARRAY_SIZE(legacy_formats); i++) {
		if (legacy_formats[i].bpp == legacy->bpp &&
		    legacy_formats[i].depth == legacy->depth)
			request.pixel_format = legacy_formats[i].fourcc;
	}
	if (!request.pixel_format) {
		device_begin_check(file->card->checker, &kms_program_driver);
		diagnose(&file->card->checker->diagnostics, RULE_KMS_FB_FORMAT,
			 at_kms(KMS_FB_FIELD(KMS_NEW_FB, FB_FORMAT)),
			 "no format has %u bits a pixel and a depth of %u", legacy->bpp,
			 legacy->depth);
		hint(&file->card->checker->diagnostics,
		     "for XRGB8888, give a bpp of 32 and a depth of 24");
		return card_reject_ioctl(file->card);
	}

	const int err = card_mode_addfb2_ioctl(file, call, &request);

	if (err)
		return err;
	legacy->fb_id = request.fb_id;
	return 0;
}

/* Disabling a plane cannot break a rule, so RMFB's commit is queued without being checked. */
int card_fb_remove(struct card *card, struct card_object *fb, struct call *call)
{
	struct card_commit commit = card_commit_begin(card, 0);
	int result = 0;

	for (uint32_t plane = 0; plane < MAX_ENGINES; plane++) {
		if (commit.state.fbs[plane] == fb)
			card_commit_set_fb(&commit, plane, NULL);
	}
	if (commit.touches_crtc)
		result = card_queue_commit(card, NULL, call, &commit);
	fb->owner = NULL;
	fb->removed = true;
	card_object_unref(card, fb);
	return result;
}

int card_mode_rmfb_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct card_object *fb =
		card_object_find(file->card, *(const uint32_t *)arg, DRM_MODE_OBJECT_FB);

	if (!fb || fb->owner != file)
		return -ENOENT;
	return card_fb_remove(file->card, fb, call);
}

/*
 * Returns the GEM handle that GETFB2 gives for one plane of a framebuffer, or a negative errno. The
 * DRM master gets a new handle for each distinct buffer, and any other file gets 0.
 */
static int get_plane_handle(struct card_file *file, const struct card_object *fb, size_t plane,
			    const uint32_t earlier_handles[KMS_FB_SLOTS])
{
	if (!card_is_current_master(file))
		return 0;
	for (size_t i = 0; i < plane; i++) {
		if (fb->bos[i] == fb->bos[plane])
			return (int)earlier_handles[i];
	}
	return card_add_handle(file, fb->bos[plane]);
}

int card_mode_getfb2_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_mode_fb_cmd2 *out = arg;
	const struct card_object *object =
		card_object_find(file->card, out->fb_id, DRM_MODE_OBJECT_FB);

	if (!object)
		return -ENOENT;

	const struct kms_fb *fb = &object->fb;

	*out = (struct drm_mode_fb_cmd2){
		.fb_id = object->id,
		.width = fb->w,
		.height = fb->h,
		.pixel_format = fb->fourcc,
		.flags = DRM_MODE_FB_MODIFIERS,
	};
	for (size_t i = 0; i < KMS_FB_SLOTS && object->bos[i]; i++) {
		const int handle = get_plane_handle(file, object, i, out->handles);

		if (handle < 0)
			return handle;
		out->handles[i] = (uint32_t)handle;
		out->pitches[i] = fb->pitches[i];
		out->offsets[i] = fb->offsets[i];
		out->modifier[i] = fb->modifiers[i];
	}
	return 0;
}

int card_mode_getfb_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_mode_fb_cmd *out = arg;
	const struct card_object *object =
		card_object_find(file->card, out->fb_id, DRM_MODE_OBJECT_FB);
	struct drm_mode_fb_cmd2 fb = { .fb_id = out->fb_id };

	if (!object)
		return -ENOENT;
	/* The legacy GETFB ioctl cannot describe a multi-planar framebuffer. */
	if (object->bos[1])
		return -EINVAL;

	const int err = card_mode_getfb2_ioctl(file, call, &fb);

	if (err)
		return err;

	const struct format *format = kms_format(fb.pixel_format);

	*out = (struct drm_mode_fb_cmd){
		.fb_id = fb.fb_id,
		.width = fb.width,
		.height = fb.height,
		.pitch = fb.pitches[0],
		.bpp = format_bits_per_pixel(format),
		.depth = format_is_yuv(format) ? 0 : format_packed_bits(format),
		.handle = fb.handles[0],
	};
	return 0;
}

int card_mode_dirtyfb_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	const struct drm_mode_fb_dirty_cmd *dirty = arg;

	if (!card_object_find(file->card, dirty->fb_id, DRM_MODE_OBJECT_FB))
		return -ENOENT;
	if (!dirty->num_clips != !dirty->clips_ptr ||
	    dirty->num_clips > DRM_MODE_FB_DIRTY_MAX_CLIPS ||
	    ((dirty->flags & DRM_MODE_FB_DIRTY_ANNOTATE_COPY) && dirty->num_clips % 2))
		return -EINVAL;
	screen_mark_dirty(file->card->screen);
	return 0;
}
