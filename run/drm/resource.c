/* The ioctls that list and describe the CRTC, encoders, connectors and planes. */
#include <errno.h>

#include "driver/device.h"
#include "run/drm/card.h"

struct drm_mode_modeinfo card_mode(const struct card_state *state)
{
	struct drm_mode_modeinfo mode = { 0 };

	if (state->mode)
		memcpy(&mode, state->mode->bytes->data, sizeof(mode));
	return mode;
}

int32_t card_plane(const struct card *card, uint32_t id)
{
	return id - KMS_ID_PLANE < card->product->n_engines ? (int32_t)(id - KMS_ID_PLANE) : -1;
}

static void fill_ids(struct call *call, uint64_t address, uint32_t *count, const uint32_t *ids,
		     uint32_t n)
{
	card_fill_list(call, address, count, ids, n, sizeof(*ids), false);
}

int card_mode_getresources_ioctl(struct card_file *file, struct call *call, void *arg)
{
	static const uint32_t crtcs[] = { KMS_ID_CRTC },
			      encoders[] = { KMS_ID_WRITEBACK_ENCODER, KMS_ID_ENCODER };
	static const uint32_t connectors[] = { KMS_ID_WRITEBACK, KMS_ID_CONNECTOR };
	struct drm_mode_card_res *answer = arg;
	const struct card *card = file->card;
	const uint32_t hidden = !file->writeback_connectors;
	uint32_t fbs[CARD_MAX_OBJECTS], n_fbs = 0;

	for (size_t i = 0; i < CARD_MAX_OBJECTS; i++) {
		const struct card_object *object = card->objects[i];

		if (object && object->owner == file && object->type == DRM_MODE_OBJECT_FB)
			fbs[n_fbs++] = object->id;
	}
	fill_ids(call, answer->fb_id_ptr, &answer->count_fbs, fbs, n_fbs);
	fill_ids(call, answer->crtc_id_ptr, &answer->count_crtcs, crtcs, 1);
	fill_ids(call, answer->encoder_id_ptr, &answer->count_encoders, encoders, N_CONNECTORS);
	fill_ids(call, answer->connector_id_ptr, &answer->count_connectors, connectors + hidden,
		 N_CONNECTORS - hidden);
	answer->min_width = answer->min_height = card->product->min_size;
	answer->max_width = answer->max_height = card->checker->state.config.max_line_size;
	return 0;
}

int card_mode_getcrtc_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_mode_crtc *answer = arg;
	const struct card_state *state = &file->card->state;

	if (answer->crtc_id != KMS_ID_CRTC)
		return -ENOENT;
	answer->gamma_size = KMS_GAMMA_SIZE;
	answer->fb_id = card_id_of(state->fbs[0]);
	answer->x = (uint32_t)(state->planes[0][PROP_SRC_X] / KMS_PIXEL);
	answer->y = (uint32_t)(state->planes[0][PROP_SRC_Y] / KMS_PIXEL);
	answer->mode_valid = state->mode != NULL;
	if (state->mode) {
		answer->mode = card_mode(state);
		answer->mode.vrefresh = mode_vrefresh(&answer->mode);
		answer->mode.name[sizeof(answer->mode.name) - 1] = '\0';
	}
	return 0;
}

int card_mode_getencoder_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_mode_get_encoder *answer = arg;
	const enum connector connector =
		answer->encoder_id == KMS_ID_ENCODER ? CONNECTOR_DISPLAY : CONNECTOR_WRITEBACK;

	if (card_object_type(file->card, answer->encoder_id) != DRM_MODE_OBJECT_ENCODER)
		return -ENOENT;
	answer->encoder_type =
		connector == CONNECTOR_DISPLAY ? DRM_MODE_ENCODER_TMDS : DRM_MODE_ENCODER_VIRTUAL;
	answer->crtc_id = file->card->state.attached[connector] ? KMS_ID_CRTC : 0;
	answer->possible_crtcs = 1;
	answer->possible_clones = (1 << N_CONNECTORS) - 1;
	return 0;
}

int card_mode_getconnector_ioctl(struct card_file *file, struct call *call, void *arg)
{
	enum {
		CONNECTED = 1,
		DISCONNECTED = 2,
	};
	struct drm_mode_get_connector *answer = arg;
	const struct monitor *monitor = &file->card->screen->monitor;
	const bool display = answer->connector_id == KMS_ID_CONNECTOR;
	const uint32_t encoder = display ? KMS_ID_ENCODER : KMS_ID_WRITEBACK_ENCODER;

	if (card_object_type(file->card, answer->connector_id) != DRM_MODE_OBJECT_CONNECTOR)
		return -ENOENT;
	answer->connector_type = display ? DRM_MODE_CONNECTOR_HDMIA : DRM_MODE_CONNECTOR_WRITEBACK;
	answer->connector_type_id = 1;
	answer->connection = !display || monitor->connected ? CONNECTED : DISCONNECTED;
	answer->subpixel = 0;
	answer->mm_width = display ? monitor->width_mm : 0;
	answer->mm_height = display ? monitor->height_mm : 0;
	answer->encoder_id =
		file->card->state.attached[display ? CONNECTOR_DISPLAY : CONNECTOR_WRITEBACK]
			? encoder
			: 0;
	fill_ids(call, answer->encoders_ptr, &answer->count_encoders, &encoder, 1);
	card_fill_list(call, answer->modes_ptr, &answer->count_modes, monitor->modes,
		       monitor->n_modes, sizeof(*monitor->modes), true);
	return card_list_properties(file, call, answer->connector_id, answer->props_ptr,
				    answer->prop_values_ptr, &answer->count_props);
}

int card_mode_getplaneresources_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_mode_get_plane_res *answer = arg;
	uint32_t ids[MAX_ENGINES], n = 0;

	/* Plane 0 is the primary, which older programs do not expect to see. */
	for (uint32_t plane = !file->universal_planes; plane < file->card->product->n_engines;
	     plane++)
		ids[n++] = KMS_ID_PLANE + plane;
	fill_ids(call, answer->plane_id_ptr, &answer->count_planes, ids, n);
	return 0;
}

int card_mode_getplane_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_mode_get_plane *answer = arg;
	const struct card *card = file->card;
	const int32_t plane = card_plane(card, answer->plane_id);
	uint32_t formats[KMS_MAX_FORMATS];

	if (plane < 0)
		return -ENOENT;
	answer->crtc_id = (uint32_t)card->state.planes[plane][PROP_CRTC_ID];
	answer->fb_id = card_id_of(card->state.fbs[plane]);
	answer->possible_crtcs = 1;
	answer->gamma_size = 0;
	return card_fill_list(
		call, answer->format_type_ptr, &answer->count_format_types, formats,
		kms_list_formats(card->product, &card->product->engines[plane], formats),
		sizeof(*formats), true);
}
