/* The ioctls that list and describe the CRTC, the encoders, the connectors and the planes. */
#include <errno.h>

#include "driver/device.h"
#include "run/drm/card.h"

static void write_ids(struct call *call, uint64_t address, uint32_t *count, const uint32_t *ids,
		      uint32_t n)
{
	card_write_list(call, address, count, ids, n, sizeof(*ids));
}

int card_mode_getresources_ioctl(struct card_file *file, struct call *call, void *arg)
{
	static const uint32_t crtcs[] = { KMS_ID_CRTC };
	static const uint32_t encoders[] = { KMS_ID_WRITEBACK_ENCODER, KMS_ID_ENCODER };
	static const uint32_t connectors[] = { KMS_ID_WRITEBACK, KMS_ID_CONNECTOR };
	struct drm_mode_card_res *out = arg;
	const struct card *card = file->card;
	/*
	 * Only a file with the WRITEBACK_CONNECTORS capability sees the first connector, which is
	 * the write-back one.
	 */
	const uint32_t n_hidden = file->writeback_connectors ? 0 : 1;
	uint32_t fbs[CARD_MAX_OBJECTS], n_fbs = 0;

	for (size_t i = 0; i < CARD_MAX_OBJECTS; i++) {
		const struct card_object *object = card->objects[i];

		if (object && object->owner == file && object->type == DRM_MODE_OBJECT_FB)
			fbs[n_fbs++] = object->id;
	}
	write_ids(call, out->fb_id_ptr, &out->count_fbs, fbs, n_fbs);
	write_ids(call, out->crtc_id_ptr, &out->count_crtcs, crtcs, 1);
	write_ids(call, out->encoder_id_ptr, &out->count_encoders, encoders, N_CONNECTORS);
	write_ids(call, out->connector_id_ptr, &out->count_connectors, connectors + n_hidden,
		  N_CONNECTORS - n_hidden);
	out->min_width = out->min_height = card->product->min_size;
	out->max_width = out->max_height = card->checker->state.config.max_line_size;
	return 0;
}

int card_mode_getcrtc_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_mode_crtc *out = arg;
	const struct card_state *state = &file->card->state;

	if (out->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	out->gamma_size = KMS_GAMMA_SIZE;
	out->fb_id = card_object_id(state->fbs[CARD_PRIMARY]);
	out->x = (uint32_t)(state->planes[CARD_PRIMARY][PROP_SRC_X] / KMS_PIXEL);
	out->y = (uint32_t)(state->planes[CARD_PRIMARY][PROP_SRC_Y] / KMS_PIXEL);
	out->mode_valid = state->mode != NULL;
	if (state->mode) {
		out->mode = card_state_mode(state);
		out->mode.vrefresh = mode_vrefresh(&out->mode);
		out->mode.name[sizeof(out->mode.name) - 1] = '\0';
	}
	return 0;
}

int card_mode_getencoder_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_mode_get_encoder *out = arg;
	const enum connector connector =
		out->encoder_id == KMS_ID_ENCODER ? CONNECTOR_DISPLAY : CONNECTOR_WRITEBACK;

	if (card_object_type(file->card, out->encoder_id) != DRM_MODE_OBJECT_ENCODER)
		return -ENOENT;
	out->encoder_type =
		connector == CONNECTOR_DISPLAY ? DRM_MODE_ENCODER_TMDS : DRM_MODE_ENCODER_VIRTUAL;
	out->crtc_id = file->card->state.attached[connector] ? KMS_ID_CRTC : 0;
	out->possible_crtcs = 1;
	out->possible_clones = (1 << N_CONNECTORS) - 1;
	return 0;
}

int card_mode_getconnector_ioctl(struct card_file *file, struct call *call, void *arg)
{
	enum {
		CONNECTED = 1,
		DISCONNECTED = 2,
	};
	struct drm_mode_get_connector *out = arg;
	const struct monitor *monitor = &file->card->screen->monitor;
	const bool display = out->connector_id == KMS_ID_CONNECTOR;
	const enum connector connector = display ? CONNECTOR_DISPLAY : CONNECTOR_WRITEBACK;
	const uint32_t encoder = display ? KMS_ID_ENCODER : KMS_ID_WRITEBACK_ENCODER;

	if (card_object_type(file->card, out->connector_id) != DRM_MODE_OBJECT_CONNECTOR)
		return -ENOENT;
	out->connector_type = display ? DRM_MODE_CONNECTOR_HDMIA : DRM_MODE_CONNECTOR_WRITEBACK;
	out->connector_type_id = 1;
	out->connection = !display || monitor->connected ? CONNECTED : DISCONNECTED;
	out->subpixel = 0;
	out->mm_width = display ? monitor->width_mm : 0;
	out->mm_height = display ? monitor->height_mm : 0;
	out->encoder_id = file->card->state.attached[connector] ? encoder : 0;
	write_ids(call, out->encoders_ptr, &out->count_encoders, &encoder, 1);
	card_write_whole_list(call, out->modes_ptr, &out->count_modes, monitor->modes,
			      monitor->n_modes, sizeof(*monitor->modes));
	return card_list_properties(file, call, out->connector_id, out->props_ptr,
				    out->prop_values_ptr, &out->count_props);
}

int card_mode_getplaneresources_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_mode_get_plane_res *out = arg;
	/* Only a file with the UNIVERSAL_PLANES capability sees the primary plane. */
	const uint32_t first = file->universal_planes ? CARD_PRIMARY : CARD_PRIMARY + 1;
	uint32_t ids[MAX_ENGINES], n = 0;

	for (uint32_t plane = first; plane < file->card->product->n_engines; plane++)
		ids[n++] = KMS_ID_PLANE + plane;
	write_ids(call, out->plane_id_ptr, &out->count_planes, ids, n);
	return 0;
}

int card_mode_getplane_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_mode_get_plane *out = arg;
	const struct card *card = file->card;
	const int32_t plane = card_plane_index(card, out->plane_id);
	uint32_t formats[KMS_MAX_FORMATS];

	if (plane < 0)
		return -ENOENT;
	out->crtc_id = (uint32_t)card->state.planes[plane][PROP_CRTC_ID];
	out->fb_id = card_object_id(card->state.fbs[plane]);
	out->possible_crtcs = 1;
	out->gamma_size = 0;

	const uint32_t n_formats =
		kms_list_formats(card->product, &card->product->engines[plane], formats);

	return card_write_whole_list(call, out->format_type_ptr, &out->count_format_types, formats,
				     n_formats, sizeof(*formats));
}
