#include "convert/convert.h"

#include <inttypes.h>
#include <stdlib.h>

#include "io/png_file.h"
#include "scene/scene.h"
#include "sim/product.h"

/* Returns whether ADF or KMS accepts the format as AFBC. KMS adds two formats to ADF's list. */
static bool some_driver_takes_afbc(const struct format *format)
{
	return format_has_afbc(format) || format_fourcc(format) == DRM_FORMAT_VUY888 ||
	       format_fourcc(format) == DRM_FORMAT_VUY101010;
}

static bool lay_out_afbc(struct raw_layout *raw, uint64_t modifier, struct error *error)
{
	const struct surface *surface = &raw->storage.surface;
	const uint64_t n_blocks = afbc_blocks_for(surface->w, surface->h),
		       start = surface->planes[0].offset;

	if (!afbc_can_pack(surface->format) || surface->format->n_planes > 1)
		return fail_with(error,
				 "%s cannot be stored as AFBC, which takes one plane of up to 32 "
				 "bits a pixel%s",
				 surface->format->name,
				 surface->format->vsub == 2
					 ? "; its 4:2:0 formats are YUV420_8BIT and YUV420_10BIT"
					 : "");

	const struct afbc_options options = { .ytr = modifier & AFBC_FORMAT_MOD_YTR,
					      .split = modifier & AFBC_FORMAT_MOD_SPLIT,
					      .cbr = modifier & AFBC_FORMAT_MOD_CBR };
	const struct afbc_layout real = afbc_layout_of(surface->format, options);

	raw->storage.afbc = true;
	raw->storage.afbc_options = options;
	raw->storage.compress =
		afbc_has_coding && !options.ytr && some_driver_takes_afbc(surface->format) &&
		afbc_slot_offset(&real, n_blocks, n_blocks - 1) >> real.offset_bits == 0;
	raw->size = start + afbc_buffer_bytes(surface->format, n_blocks);
	raw->min_size = start + n_blocks * AFBC_HEADER_BYTES;
	return true;
}

static void lay_out_linear(struct raw_layout *raw)
{
	struct surface *surface = &raw->storage.surface;
	const struct surface given = *surface;
	uint64_t end = surface->planes[0].offset;

	surface_lay_out(surface, 1);
	for (uint32_t i = 0; i < surface->format->n_planes; i++) {
		struct surface_plane *plane = &surface->planes[i];

		plane->offset = given.planes[i].offset != given.planes[0].offset
					? given.planes[i].offset
					: end;
		end = plane->offset + plane->pitch * format_rows(surface->format, i, surface->h);
		raw->size = MAX(raw->size, end);
		raw->min_size = MAX(raw->min_size, surface_plane_end(surface, i));
	}
}

static bool lay_out(struct raw_layout *raw, uint64_t modifier, struct error *error)
{
	struct surface *surface = &raw->storage.surface;

	if (raw->layout == LAYOUT_AFBC)
		return lay_out_afbc(raw, modifier, error);
	if (!format_is_linear(surface->format))
		return fail_with(error,
				 "%s has no linear layout; it exists only with --modifier AFBC",
				 surface->format->name);

	for (uint32_t i = 0; i < surface->format->n_planes; i++) {
		const uint64_t row = format_row_bytes(surface->format, i, surface->w);

		if (surface->planes[i].pitch != 0 && surface->planes[i].pitch < row)
			return fail_with(error,
					 "a pitch of %" PRIu64 " is less than the %" PRIu64
					 " bytes of a row of %u %s pixels",
					 surface->planes[i].pitch, row, surface->w,
					 surface->format->name);
	}
	if (raw->layout == LAYOUT_LINEAR) {
		lay_out_linear(raw);
		return true;
	}
	if (!tiling_init(&raw->tiling, surface, modifier, raw->layout, error))
		return false;
	memset(surface->planes, 0, sizeof(surface->planes));
	raw->size = raw->min_size = raw->tiling.size;
	return true;
}

bool raw_layout_init(struct raw_layout *raw, const struct storage *given, uint64_t modifier,
		     struct error *error)
{
	const struct surface *surface = &given->surface;

	*raw = (struct raw_layout){ .storage = *given };
	if (MIN(surface->w, surface->h) == 0 || MAX(surface->w, surface->h) > MAX_IMAGE_SIDE)
		return fail_with(error, "the size %ux%u is outside 1 to %d pixels a side",
				 surface->w, surface->h, MAX_IMAGE_SIDE);
	if (!modifier_layout(modifier, &raw->layout, error))
		return false;
	if (!lay_out(raw, modifier, error))
		return false;
	if (raw->size > SCENE_MAX_BUFFER_BYTES)
		return fail_with(error,
				 "the buffer needs %" PRIu64 " bytes, and the limit is 1 GiB",
				 raw->size);
	return true;
}

uint64_t raw_afbc_extent(const struct raw_layout *raw, const uint8_t *bytes)
{
	/* No AFBC subblock is larger than UINT8_MAX bytes, which bounds a superblock's payload. */
	const uint64_t max_payload = AFBC_MAX_CODES * UINT8_MAX;
	const struct storage *storage = &raw->storage;
	const struct afbc_layout layout =
		afbc_layout_of(storage->surface.format, storage->afbc_options);
	const uint64_t start = storage->surface.planes[0].offset;
	uint64_t last = 0;

	for (uint64_t at = start; at < raw->min_size; at += AFBC_HEADER_BYTES) {
		const uint64_t offset = load32(bytes + at) & ((1ULL << layout.offset_bits) - 1);

		last = MAX(last, offset);
	}
	return start + last + max_payload;
}

static bool is_tiled(const struct raw_layout *raw)
{
	return raw->layout > LAYOUT_AFBC;
}

/*
 * Points `storage` at the raw file's bytes or, for a tiled layout, at a new buffer for a linear
 * copy. Returns the memory that was attached, or NULL if out of memory. The caller frees a linear
 * copy.
 */
static uint8_t *attach_memory(const struct raw_layout *raw, struct bytes bytes,
			      struct storage *storage)
{
	*storage = raw->storage;
	if (is_tiled(raw)) {
		bytes.size = surface_lay_out(&storage->surface, 1);
		bytes.data = calloc(1, bytes.size);
	}
	surface_attach(&storage->surface, bytes.data, bytes.size);
	return bytes.data;
}

/*
 * Returns whether a buffer just encoded in Arm's real AFBC packing would decode wrongly. A buffer
 * with no compressed subblock is mistaken for the simulator's plain packing, whose layout may
 * differ.
 */
static bool would_be_misread(const struct storage *storage)
{
	const struct afbc_layout real =
		afbc_layout_of(storage->surface.format, storage->afbc_options);

	return storage_afbc_buffer(storage).layout.options.plain &&
	       !afbc_layout_is_like_plain(&real);
}

/*
 * Encodes an image into `storage`. AFBC that would be misread in Arm's real packing is written in
 * the simulator's plain packing instead. Returns 0 or -ENOMEM.
 */
static int encode_image(const struct raw_layout *raw, const struct image *image,
			struct storage *storage)
{
	const int err = codec_encode(storage, rows_of_image, image);

	if (err)
		return err;
	if (!storage->compress || !would_be_misread(storage))
		return 0;
	memset(storage->surface.planes[0].memory, 0, raw->size);
	storage->compress = false;
	return codec_encode(storage, rows_of_image, image);
}

bool raw_encode(const struct raw_layout *raw, const struct image *image, struct bytes *bytes,
		struct afbc_findings *findings, struct error *error)
{
	struct storage storage;

	*findings = (struct afbc_findings){ 0 };
	*bytes = (struct bytes){ calloc(1, raw->size), raw->size };
	if (!bytes->data)
		return fail_memory(error);

	uint8_t *memory = attach_memory(raw, *bytes, &storage);

	if (!memory)
		return fail_memory(error);

	const int err = encode_image(raw, image, &storage);

	findings->plain = !storage.compress;
	if (!err && is_tiled(raw))
		tiling_transfer(&raw->tiling, bytes->data, &storage.surface, true);
	if (memory != bytes->data)
		free(memory);
	if (err)
		return fail_memory(error);
	return true;
}

bool raw_decode(const struct raw_layout *raw, struct bytes bytes, uint32_t depth,
		struct image *image, struct afbc_findings *findings, struct error *error)
{
	struct storage storage;
	uint8_t *memory = attach_memory(raw, bytes, &storage);

	*findings = (struct afbc_findings){ 0 };
	if (!memory)
		return fail_memory(error);
	if (is_tiled(raw))
		tiling_transfer(&raw->tiling, bytes.data, &storage.surface, false);
	if (storage.afbc) {
		const struct afbc_buffer buffer = storage_afbc_buffer(&storage);

		findings->plain = buffer.layout.options.plain;
		findings->stats =
			afbc_count_blocks(&buffer, (struct rect){ 0, 0, (int32_t)buffer.blocks_w,
								  (int32_t)buffer.blocks_h });
	}

	const int err = codec_decode(&storage, depth, image);

	if (memory != bytes.data)
		free(memory);
	if (err)
		return fail_memory(error);
	return true;
}
