#include "tests/kms/rig.h"

#include <stdlib.h>

void kms_rig_init(struct kms_rig *rig, const char *product, uint32_t w, uint32_t h)
{
	struct rig adf;

	rig_init(&adf, product, w, h);
	*rig = (struct kms_rig){ .device = adf.device };
}

void kms_rig_finish(struct kms_rig *rig)
{
	malidp_device_destroy(rig->device);
}

struct kms_fb kms_rig_fb(struct kms_rig *rig, const char *name, uint32_t w, uint32_t h,
			 uint64_t modifier)
{
	const struct format *format = format_from_name(name);
	struct kms_fb fb = {
		.w = w, .h = h, .fourcc = kms_fourcc(format), .flags = DRM_MODE_FB_MODIFIERS
	};

	for (uint32_t plane = 0; plane < format->n_planes; plane++) {
		const uint64_t row = kms_row_bytes(format, plane, w);
		const uint64_t pitch = modifier ? w * kms_afbc_bits(format) / 8 : align_up(row, 64);

		fb.modifiers[plane] = modifier;
		fb.pitches[plane] = (uint32_t)pitch;
		fb.handles[plane] = malidp_buffer_alloc(
			rig->device, modifier ? kms_afbc_bytes(format, w, h)
					      : (kms_rows(format, plane, h) - 1) * pitch + row);
		if (fb.handles[plane] < 0)
			abort();
		handles_buffer(&rig->device->handles, fb.handles[plane])->origin = ORIGIN_SIMULATOR;
	}
	return fb;
}

void kms_rig_give(struct kms_plane *plane, uint32_t property, int64_t value)
{
	plane->values[property] = (uint64_t)value;
	plane->given |= 1U << property;
}

void kms_rig_place(struct kms_plane *plane, struct rect crtc)
{
	const int32_t values[] = { crtc.x, crtc.y, crtc.w, crtc.h };

	for (uint32_t i = 0; i < 4; i++)
		kms_rig_give(plane, PROP_CRTC_X + i, values[i]);
}

void kms_rig_crop(struct kms_plane *plane, struct rect src)
{
	const int64_t values[] = { src.x, src.y, src.w, src.h };

	for (uint32_t i = 0; i < 4; i++)
		kms_rig_give(plane, PROP_SRC_X + i, values[i] * KMS_PIXEL);
}

struct kms_plane *kms_rig_plane(struct kms_rig *rig, uint32_t id, const char *format, uint32_t w,
				uint32_t h)
{
	struct kms_plane *plane = &rig->planes[rig->n_planes];

	*plane = kms_plane_create(id, rig->n_planes++);
	plane->fb = kms_rig_fb(rig, format, w, h, DRM_FORMAT_MOD_LINEAR);
	kms_rig_place(plane, (struct rect){ 0, 0, (int32_t)w, (int32_t)h });
	kms_rig_crop(plane, (struct rect){ 0, 0, (int32_t)w, (int32_t)h });
	return plane;
}

uint8_t *kms_rig_memory(const struct kms_rig *rig, const struct kms_fb *fb, uint32_t plane)
{
	return malidp_buffer_map(rig->device, fb->handles[plane], NULL);
}

static int submit(struct kms_rig *rig, bool scan_out)
{
	const struct kms_commit commit = {
		.planes = rig->planes,
		.n_planes = rig->n_planes,
		.writeback = rig->writeback.w ? &rig->writeback : NULL,
		.gamma_lut = rig->gamma_lut,
		.ctm = rig->ctm,
	};

	return scan_out ? kms_commit(rig->device, &commit, -1) : kms_test(rig->device, &commit);
}

int kms_rig_test(struct kms_rig *rig)
{
	return submit(rig, false);
}

int kms_rig_commit(struct kms_rig *rig)
{
	return submit(rig, true);
}

uint32_t kms_rig_pixel(const struct kms_rig *rig, uint32_t x, uint32_t y)
{
	const struct image frame = image_view(malidp_device_get_frame(rig->device));

	return image_get_rgba8(&frame, x, y) >> 8;
}

static void random_rows(const void *context, uint32_t y, uint16_t *rgba)
{
	const struct kms_fb *fb = context;

	rng_fill(&(struct rng){ y + fb->w }, rgba, (size_t)fb->w * 8);
}

static struct kms_fb random_fb(struct kms_rig *rig, const struct engine *engine, struct rng *rng)
{
	const struct hw_state *state = &rig->device->state;
	uint32_t fourccs[KMS_MAX_FORMATS];
	const uint32_t n = kms_list_formats(state->config.product, engine, fourccs);
	const struct format *format = kms_format(fourccs[rng_range(rng, 0, n - 1)]);
	const uint64_t wanted = kms_modifiers[rng_range(rng, 0, KMS_N_MODIFIERS - 1)];
	const uint64_t modifier =
		engine && kms_allows_pair(state->config.product, format, wanted) ? wanted : 0;
	const uint32_t unit = modifier ? AFBC_BLOCK : 1;
	const uint32_t w =
		engine ? (uint32_t)align_up(rng_range(rng, 4, 70), unit) : state->mode.hdisplay;
	const uint32_t h =
		engine ? (uint32_t)align_up(rng_range(rng, 4, 40), unit) : state->mode.vdisplay;
	const struct kms_fb fb = kms_rig_fb(rig, format->name, w, h, modifier);

	if (modifier &&
	    codec_encode(&(struct storage){ .surface = kms_surface(&rig->device->handles, &fb),
					    .afbc = true },
			 random_rows, &fb))
		abort();
	for (uint32_t plane = 0; plane < format->n_planes && !modifier; plane++) {
		const struct object *object =
			handles_buffer(&rig->device->handles, fb.handles[plane]);

		rng_fill(rng, object->memory, object->size);
	}
	return fb;
}

static struct kms_plane random_plane(struct kms_rig *rig, uint32_t id, struct rng *rng)
{
	const struct hw_state *state = &rig->device->state;
	const struct engine *engine = &state->config.product->engines[id];
	struct kms_plane plane = kms_plane_create(id, rig->n_planes);
	const bool scaled = rng_one_in(rng, 3);

	plane.fb = random_fb(rig, engine, rng);
	if (engine->kind != ENGINE_SMART && rng_one_in(rng, 2))
		kms_rig_give(&plane, PROP_ROTATION,
			     1U << rng_range(rng, 0, 3) | rng_range(rng, 0, 3) << 4);
	for (uint32_t axis = 0; axis < 2; axis++) {
		const uint32_t side = (axis ? plane.fb.h : plane.fb.w) * KMS_PIXEL;
		const uint32_t start = rng_one_in(rng, 2) ? 0 : rng_range(rng, 0, side - 1);
		const uint32_t size =
			rng_one_in(rng, 2) ? side - start : rng_range(rng, 1, side - start);
		const uint32_t screen = axis ? state->mode.vdisplay : state->mode.hdisplay;

		kms_rig_give(&plane, PROP_SRC_X + axis, start);
		kms_rig_give(&plane, PROP_SRC_W + axis, size);
		kms_rig_give(&plane, PROP_CRTC_X + axis,
			     (int64_t)rng_range(rng, 0, screen + 20) - 20);
		kms_rig_give(&plane,
			     PROP_CRTC_W +
				     (axis ^ kms_rotation_swaps_axes(plane.values[PROP_ROTATION])),
			     scaled ? rng_range(rng, 4, 90) : size / KMS_PIXEL);
	}
	kms_rig_give(&plane, PROP_BLEND, rng_range(rng, 0, KMS_BLEND_NONE));
	if (rng_one_in(rng, 3))
		kms_rig_give(&plane, PROP_ALPHA, rng_range(rng, 0, KMS_OPAQUE));
	if (engine->kind == ENGINE_VIDEO) {
		kms_rig_give(&plane, PROP_COLOR_ENCODING, rng_range(rng, 0, KMS_BT2020));
		kms_rig_give(&plane, PROP_COLOR_RANGE, rng_range(rng, 0, 1));
	}
	return plane;
}

void kms_rig_random(struct kms_rig *rig, struct rng *rng)
{
	rig->n_planes = 0;
	rig->writeback = rng_one_in(rng, 3) ? random_fb(rig, NULL, rng) : (struct kms_fb){ 0 };
	for (uint32_t id = rig->device->info.n_engines; id-- > 0;) {
		while (!rng_one_in(rng, 4)) {
			rig->planes[rig->n_planes] = random_plane(rig, id, rng);
			rig->n_planes++;
			if (kms_rig_test(rig) == 0)
				break;
			rig->n_planes--;
		}
	}
}

static void set_in_fb(struct kms_rig *rig, struct kms_fb *fb, enum kms_fb_field field,
		      uint32_t plane, uint64_t value)
{
	static uint8_t never_read;
	uint32_t *const fields[N_FB_FIELDS] = { [FB_W] = &fb->w,
						[FB_H] = &fb->h,
						[FB_FORMAT] = &fb->fourcc,
						[FB_PITCH] = &fb->pitches[plane],
						[FB_OFFSET] = &fb->offsets[plane] };

	if (fields[field])
		*fields[field] = (uint32_t)value;
	if (field == FB_MEMORY_SIZE)
		fb->handles[plane] = malidp_buffer_import(rig->device, &never_read, value);
	for (size_t slot = 0; slot < KMS_FB_SLOTS && field == FB_MODIFIER; slot++)
		fb->modifiers[slot] = fb->handles[slot] ? value : 0;
}

void kms_rig_set(struct kms_rig *rig, struct location location, uint64_t value)
{
	struct kms_plane *plane = &rig->planes[location.index % MAX_ENGINES];

	if (location.field == FIELD_SETTING)
		malidp_device_set_param(rig->device, location.index, (double)value);
	else if (location.field == KMS_PLANE_ID)
		plane->id = (uint32_t)value;
	else if (location.field < KMS_PLANE_FB)
		kms_rig_give(plane, location.field - KMS_PROPERTY, (int64_t)value);
	else
		set_in_fb(rig, location.field < KMS_WRITEBACK_FB ? &plane->fb : &rig->writeback,
			  (location.field - KMS_PLANE_FB) % N_FB_FIELDS, location.plane, value);
}

static uint64_t nearby_value(struct rng *rng, uint64_t value, uint32_t unit)
{
	static const uint64_t limits[] = { 0,	       1,	   2,	      3,     4,
					   16,	       4096,	   4097,      65535, 65536,
					   0x7fffffff, 0xfffffff8, 0xffffffff };

	if (rng_one_in(rng, 4))
		return limits[rng_range(rng, 0, ARRAY_SIZE(limits) - 1)];
	return rng_one_in(rng, 3) ? value ^ 1U << rng_range(rng, 0, 6)
				  : value + ((uint64_t)rng_range(rng, 0, 8) - 4) * unit;
}

void kms_rig_mutate(struct kms_rig *rig, struct rng *rng)
{
	const bool output = rig->writeback.w && rng_one_in(rng, 4);
	const uint32_t index = rng_range(rng, 0, MAX(rig->n_planes, 1) - 1),
		       slot = rng_range(rng, 0, 4) % 3;
	const uint32_t property = rng_range(rng, PROP_CRTC_X, N_PLANE_PROPERTIES - 1);
	struct kms_plane *plane = &rig->planes[index];
	struct kms_fb *fb = output ? &rig->writeback : &plane->fb;
	const uint32_t choice = rng_range(rng, 0, output ? 5 : 12);

	if (choice == 0)
		fb->w = MAX((uint32_t)nearby_value(rng, fb->w, 1), 1);
	else if (choice == 1)
		fb->h = (uint32_t)nearby_value(rng, fb->h, 1);
	else if (choice == 2)
		fb->fourcc = rng_one_in(rng, 8)
				     ? FORMAT_XYUV
				     : kms_fourcc(&format_table[rng_range(
					       rng, 0, (uint32_t)format_table_size - 1)]);
	else if (choice == 3)
		set_in_fb(rig, fb, FB_MODIFIER, 0,
			  kms_modifiers[rng_range(rng, 0, KMS_N_MODIFIERS - 1)] ^
				  rng_one_in(rng, 8));
	else if (choice == 4)
		fb->pitches[slot] = (uint32_t)nearby_value(rng, fb->pitches[slot], 4);
	else if (choice == 5)
		fb->offsets[slot] = (uint32_t)nearby_value(rng, fb->offsets[slot], 1);
	else if (choice == 6 && rig->n_planes == 1)
		plane->id = rng_range(rng, 0, rig->device->info.n_engines - 1);
	else if (property != PROP_IN_FORMATS)
		kms_rig_give(plane, property,
			     (int64_t)nearby_value(rng, plane->values[property],
						   property >= PROP_SRC_X && property <= PROP_SRC_H
							   ? KMS_PIXEL
							   : 1));
}
