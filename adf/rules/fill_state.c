/* Converts an ADF post that has passed every rule into hardware state. */
#include "adf/rules/stages.h"

static struct surface surface_of(const struct entry *entry)
{
	struct surface surface = adf_surface(entry->adf, entry->format);

	for (uint32_t plane = 0; plane < entry->adf->n_planes; plane++) {
		surface.planes[plane].memory = entry->planes[plane]->memory;
		surface.planes[plane].size = entry->planes[plane]->size;
	}
	return surface;
}

/*
 * If a malidp_buffer_config has contradictory YUV flags, we assume that the non-default flag wins.
 */
static enum yuv_encoding yuv_of(const struct entry *entry)
{
	return yuv_encoding_of(entry_has(entry, MALIDP_FLAG_YUV_BT709),
			       entry_has(entry, MALIDP_FLAG_YUV_WIDE));
}

static enum hw_blend blend_of(uint32_t alpha_mode)
{
	if (alpha_mode & MALIDP_ALPHA_MODE_NONE)
		return BLEND_OPAQUE;
	if (!(alpha_mode & MALIDP_ALPHA_MODE_PIXEL))
		return BLEND_CONSTANT;
	return alpha_mode & MALIDP_ALPHA_MODE_PREMULT ? BLEND_PREMULTIPLIED : BLEND_PIXEL;
}

static enum hw_curve curve_of(const struct check *check, const struct entry *entry)
{
	if (entry_has(entry, MALIDP_FLAG_SRGB))
		return CURVE_SRGB;
	if (format_is_yuv(entry->format) && check->state->color.gamma != 0 &&
	    !entry_has(entry, MALIDP_FLAG_FORCE_NO_IGAMMA))
		return CURVE_POWER_22;
	return CURVE_NONE;
}

static struct hw_layer layer_of(const struct check *check, const struct entry *entry)
{
	const struct malidp_buffer_config *config = entry->config;
	struct hw_layer layer = {
		.engine = entry->adf->overlay_engine,
		.buffer_index = entry->index,
		.source = surface_of(entry),
		.transform = config->transform,
		.rotation_share = entry->rotation_share,
		.yuv = yuv_of(entry),
		.curve = curve_of(check, entry),
		.shown = entry->primary != NULL,
		.dst = config_rect(config),
		.blend = blend_of(config->alpha_mode),
		.over_background = config->alpha_mode & MALIDP_ALPHA_MODE_W_BG,
		.layer_alpha = config->layer_alpha,
	};

	if (entry_has(entry, MALIDP_FLAG_AFBC))
		layer.afbc = (struct hw_afbc){
			.enabled = true,
			.ytr = entry_has(entry, MALIDP_FLAG_AFBC_YTR),
			.split_block = entry_has(entry, MALIDP_FLAG_AFBC_SPLITBLK),
			.crop_l = config->afbc_crop_l,
			.crop_t = config->afbc_crop_t,
			.blocks_w = (uint32_t)(entry_coded_w(entry) / AFBC_BLOCK),
			.blocks_h = (uint32_t)(entry_coded_h(entry) / AFBC_BLOCK),
		};
	return layer;
}

/*
 * The SMART plane's bounding box is not a layer, so no rule keeps it on screen. It is clipped to
 * the screen here.
 */
static struct hw_smart_box smart_box_of(const struct check *check)
{
	const struct malidp_buffer_config *config = check->smart_box;
	const struct hw_state *state = check->state;
	const struct rect screen = { 0, 0, state->mode.hdisplay, state->mode.vdisplay };
	struct rect box = { config->display_left, config->display_top, config->display_width,
			    config->display_height };

	for (uint32_t i = 0; i < state->n_layers; i++) {
		if (layer_engine(state, &state->layers[i])->kind == ENGINE_SMART)
			box = rect_union(box, state->layers[i].dst);
	}
	return (struct hw_smart_box){ rect_intersect(box, screen), config->alpha_mode };
}

void fill_state(const struct check *check)
{
	struct hw_state *state = check->state;

	state->n_layers = 0;
	state->writeback = (struct hw_writeback){ .kind = check->writeback };
	for (uint32_t id = 0; id < check->product->n_engines; id++) {
		for (const struct entry *entry = check->entries;
		     entry < check->entries + check->post.n_buffers; entry++) {
			if (entry->role != ROLE_INPUT || entry->adf->overlay_engine != id)
				continue;
			if (entry == check->scaled)
				state->scaler.layer = state->n_layers;
			if (entry == check->selected)
				state->writeback.layer = state->n_layers;
			state->layers[state->n_layers++] = layer_of(check, entry);
		}
	}
	state->smart_box = check->smart_box ? smart_box_of(check) : (struct hw_smart_box){ 0 };
	if (check->writeback == WRITEBACK_NONE)
		return;
	state->writeback.buffer_index = check->output->index;
	state->writeback.output = surface_of(check->output);
	state->writeback.yuv = yuv_of(check->output);
}
