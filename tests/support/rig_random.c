/* Generates random valid ADF posts, and mutates their fields at random. */
#include "tests/support/rig.h"

static int32_t even(struct rng *rng, int32_t low, int32_t high)
{
	return (int32_t)rng_range(rng, low / 2, high / 2) * 2;
}

static const char *pick_format(struct rng *rng, const uint32_t *fourccs, uint32_t count)
{
	return format_from_fourcc(fourccs[rng_range(rng, 0, count - 1)])->name;
}

static void pick_alpha(struct rng *rng, const char *format, struct malidp_buffer_config *config)
{
	static const uint32_t modes[] = { MALIDP_ALPHA_MODE_NONE, MALIDP_ALPHA_MODE_LAYER, PIXEL,
					  PREMULTIPLIED };

	config->alpha_mode =
		modes[rng_range(rng, 0, format_has_alpha(format_from_name(format)) ? 3 : 1)];
	config->alpha_mode |= rng_one_in(rng, 8) ? MALIDP_ALPHA_MODE_W_BG : 0;
	config->layer_alpha = (uint8_t)(rng_one_in(rng, 4) ? 255 : rng_next(rng));
}

static void add_layer(struct rig *rig, struct rng *rng, const struct malidp_engine_info *engine,
		      bool afbc, bool scaled)
{
	const struct drm_mode_modeinfo *mode = malidp_device_get_mode(rig->device);
	const char *format = pick_format(rng, engine->formats, engine->n_formats);
	const bool full = rng_one_in(rng, 4);
	const uint32_t transform = rng_one_in(rng, 2) ? rng_range(rng, 0, 15) : 0;
	struct rect dst = { .w = full ? mode->hdisplay : even(rng, 4, mode->hdisplay),
			    .h = full ? mode->vdisplay : even(rng, 4, mode->vdisplay) };
	struct rect crop = { even(rng, 0, 20), even(rng, 0, 20), transform & 1 ? dst.h : dst.w,
			     transform & 1 ? dst.w : dst.h };

	dst.x = (int32_t)rng_range(rng, 0, mode->hdisplay - dst.w);
	dst.y = (int32_t)rng_range(rng, 0, mode->vdisplay - dst.h);
	if (scaled && !rng_one_in(rng, 5))
		crop.w = even(rng, 4, rng_one_in(rng, 4) ? 5 * crop.w : 2 * crop.w);
	if (scaled && !rng_one_in(rng, 5))
		crop.h = even(rng, 4, rng_one_in(rng, 4) ? 4 * crop.h : 2 * crop.h);

	struct malidp_buffer_config *config =
		afbc && format_has_afbc(format_from_name(format))
			? rig_afbc_layer(rig, engine->id, format,
					 (uint32_t)align_up(crop.x + crop.w, 16),
					 (uint32_t)align_up(crop.y + crop.h, 16), crop)
			: rig_layer(rig, engine->id, format, crop.w, crop.h);

	config->transform = transform;
	config->flags |= (rng_one_in(rng, 2) ? MALIDP_FLAG_YUV_BT709 : 0) |
			 (rng_one_in(rng, 2) ? MALIDP_FLAG_YUV_WIDE : 0);
	rig_place(config, dst);
	pick_alpha(rng, format, config);
}

static void add_smart_layer(struct rig *rig, struct rng *rng,
			    const struct malidp_engine_info *engine)
{
	const struct drm_mode_modeinfo *mode = malidp_device_get_mode(rig->device);
	const char *format = pick_format(rng, engine->formats, engine->n_formats);
	const int32_t n = (int32_t)rng_range(rng, 1, 4), column = mode->hdisplay / n;
	const struct rng shared_alpha = { rng_next(rng) };

	for (int32_t i = 0; i < n; i++) {
		const int32_t w = (int32_t)rng_range(rng, 4, column),
			      h = (int32_t)rng_range(rng, 4, mode->vdisplay);
		struct malidp_buffer_config *config = rig_layer(rig, engine->id, format, w, h);
		struct rng same = shared_alpha;

		config->display_left = (uint16_t)(i * column + rng_range(rng, 0, column - w));
		config->display_top = (uint16_t)rng_range(rng, 0, mode->vdisplay - h);
		pick_alpha(&same, format, config);
	}
}

static void add_writeback(struct rig *rig, struct rng *rng)
{
	const struct malidp_device_info *info = malidp_device_get_info(rig->device);
	const struct drm_mode_modeinfo *mode = malidp_device_get_mode(rig->device);
	const uint32_t n_inputs = rig->n_configs, kind = rng_range(rng, 0, 3);
	struct malidp_buffer_config *selected = &rig->configs[rng_range(rng, 0, n_inputs - 1)];
	struct rect size = kind == 0 ? config_rect(selected)
				     : (struct rect){ 0, 0, mode->hdisplay, mode->vdisplay };

	if (kind % 2 == 1)
		size = (struct rect){ 0, 0, even(rng, 8, mode->hdisplay + 8),
				      even(rng, 8, mode->vdisplay + 8) };
	if (kind < 2) {
		/* Now and then, send the layer only to write-back and not to the display. */
		if (rng_one_in(rng, 6))
			selected->adf_intf_id = MALIDP_INTERFACE_MEMORY;
		else
			selected = rig_add_memory_config(rig, selected);
		rig_place(selected, size);
	}
	for (uint32_t i = 0; i < n_inputs && kind >= 2; i++) {
		const struct rect r = config_rect(&rig->configs[i]);

		rig_place(rig_add_memory_config(rig, &rig->configs[i]),
			  (struct rect){
				  r.x * size.w / mode->hdisplay, r.y * size.h / mode->vdisplay,
				  r.w * size.w / mode->hdisplay, r.h * size.h / mode->vdisplay });
	}
	rig_output(rig, pick_format(rng, info->output_formats, info->n_output_formats), size.w,
		   size.h);
}

static void try_post(struct rig *rig, struct rng *rng, uint32_t features)
{
	const uint32_t scaled = features & WITH_SCALING ? rng_range(rng, 0, 4) : UINT32_MAX;
	const struct malidp_engine_info *engine;
	bool smart = false;

	rig_clear(rig);
	for (uint32_t id = 0; (engine = malidp_device_get_engine(rig->device, id)); id++) {
		if (rng_one_in(rng, 3))
			continue;
		smart = engine->n_supported_layers > 1;
		if (smart)
			add_smart_layer(rig, rng, engine);
		else
			add_layer(rig, rng, engine, (features & WITH_AFBC) && rng_one_in(rng, 2),
				  id == scaled);
	}
	if ((features & WITH_WRITEBACK) && rig->n_configs > 0 && rng_one_in(rng, 2))
		add_writeback(rig, rng);
	if (smart && rng_one_in(rng, 2))
		rig->configs[rig->n_configs++] =
			(struct malidp_buffer_config){ .flags = MALIDP_FLAG_SMART_BBOX,
						       .alpha_mode = (uint32_t)rng_next(rng) };
}

void rig_random_post(struct rig *rig, struct rng *rng, uint32_t features)
{
	do
		try_post(rig, rng, features);
	while (rig_test(rig) != 0);

	/*
	 * Fill the input buffers with pixels. Their malidp_buffer_configs come first in the post.
	 */
	for (uint32_t i = 0; i < rig->n_configs && rig->configs[i].adf_buffer_index == i; i++)
		rig_fill(rig, &rig->configs[i], rng);
}

struct field_layout {
	size_t offset, size;
};

#define MEMBER(type, name)                                                                         \
	{                                                                                          \
		offsetof(struct type, name), sizeof(((struct type *)NULL)->name)                   \
	}
#define BUFFER(name) MEMBER(adf_buffer_config, name)
#define CONFIG(name) MEMBER(malidp_buffer_config, name)

static const struct field_layout members[N_FIELDS] = {
	[FIELD_ENGINE] = BUFFER(overlay_engine),
	[FIELD_W] = BUFFER(w),
	[FIELD_H] = BUFFER(h),
	[FIELD_FORMAT] = BUFFER(format),
	[FIELD_N_PLANES] = BUFFER(n_planes),
	[FIELD_OFFSET] = BUFFER(offset[0]),
	[FIELD_PITCH] = BUFFER(pitch[0]),
	[FIELD_BUFFER_INDEX] = CONFIG(adf_buffer_index),
	[FIELD_INTERFACE] = CONFIG(adf_intf_id),
	[FIELD_LEFT] = CONFIG(display_left),
	[FIELD_TOP] = CONFIG(display_top),
	[FIELD_WIDTH] = CONFIG(display_width),
	[FIELD_HEIGHT] = CONFIG(display_height),
	[FIELD_TRANSFORM] = CONFIG(transform),
	[FIELD_FLAGS] = CONFIG(flags),
	[FIELD_ALPHA_MODE] = CONFIG(alpha_mode),
	[FIELD_LAYER_ALPHA] = CONFIG(layer_alpha),
	[FIELD_CROP_L] = CONFIG(afbc_crop_l),
	[FIELD_CROP_R] = CONFIG(afbc_crop_r),
	[FIELD_CROP_T] = CONFIG(afbc_crop_t),
	[FIELD_CROP_B] = CONFIG(afbc_crop_b),
};

static uint8_t *member_at(struct rig *rig, struct location location)
{
	uint8_t *entry = location.field < FIELD_CONFIG ? (uint8_t *)&rig->buffers[location.index]
						       : (uint8_t *)&rig->configs[location.index];

	return entry + members[location.field].offset + location.plane * sizeof(uint32_t);
}

void rig_set(struct rig *rig, struct location location, uint64_t value)
{
	static uint8_t never_read;

	if (location.field == FIELD_SETTING)
		malidp_device_set_param(rig->device, location.index, (double)value);
	else if (location.field == FIELD_MEMORY_SIZE)
		rig->buffers[location.index].fd[location.plane] =
			malidp_buffer_import(rig->device, &never_read, value);
	else
		memcpy(member_at(rig, location), &value, members[location.field].size);
}

void rig_mutate(struct rig *rig, struct rng *rng)
{
	static const uint32_t limits[] = { 0,	 1,    2,     3,	  4,	      15,	 16,
					   4096, 4097, 65535, 0x7fffffff, 0xfffffff8, 0xffffffff };
	struct location location = { .field = FIELD_BUFFER };
	uint32_t value = 0;

	while (members[location.field].size == 0)
		location.field = rng_range(rng, FIELD_BUFFER, N_FIELDS - 1);
	location.index = rng_range(
		rng, 0, (location.field < FIELD_CONFIG ? rig->n_buffers : rig->n_configs) - 1);
	location.plane = location.field == FIELD_OFFSET || location.field == FIELD_PITCH
				 ? rng_range(rng, 0, 4) % 3
				 : 0;
	memcpy(&value, member_at(rig, location), members[location.field].size);

	if (location.field == FIELD_FORMAT && !rng_one_in(rng, 16))
		value = format_fourcc(
			&format_table[rng_range(rng, 0, (uint32_t)format_table_size - 1)]);
	else if (rng_one_in(rng, 5))
		value = limits[rng_range(rng, 0, ARRAY_SIZE(limits) - 1)];
	else if (rng_one_in(rng, 2))
		value ^= 1U << rng_range(rng, 0, location.field == FIELD_FLAGS ? 11 : 5);
	else
		value += rng_range(rng, 0, 8) - 4;
	rig_set(rig, location, value);
}
