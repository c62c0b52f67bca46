/*
 * Reads one buffer's JSON object: its content, how the content is stored, and the size of its
 * memory.
 */
#include <inttypes.h>

#include "io/png_file.h"
#include "scene/load/loader.h"
#include "sim/afbc/afbc.h"

static uint64_t coded_bytes(const struct surface *surface)
{
	return afbc_buffer_bytes(surface->format, afbc_blocks_for(surface->w, surface->h));
}

uint64_t lay_out_buffer(struct scene_buffer *buffer, uint32_t align)
{
	struct surface *surface = &buffer->storage.surface;
	struct surface padded = *surface;

	if (!surface->format)
		return 0;

	/*
	 * An AFBC buffer must also be large enough to pass the driver's size check, which treats it
	 * as linear rows.
	 */
	if (buffer->storage.afbc) {
		padded.w = (uint32_t)MIN(align_up(surface->w, AFBC_BLOCK), UINT32_MAX);
		padded.h = (uint32_t)MIN(align_up(surface->h, AFBC_BLOCK), UINT32_MAX);
	}

	uint64_t size = format_is_linear(surface->format) ? surface_lay_out(&padded, align) : 0;

	memcpy(surface->planes, padded.planes, sizeof(surface->planes));
	if (buffer->storage.afbc)
		return MAX(size, add_sat(surface->planes[0].offset, coded_bytes(surface)));
	if (buffer->only_plane == ALL_PLANES)
		return size;

	struct surface_plane *plane = &surface->planes[buffer->only_plane];

	plane->offset = 0;
	return mul_sat(plane->pitch, format_rows(surface->format, buffer->only_plane, surface->h));
}

bool check_buffer_limits(const struct json_node *node, const struct scene_buffer *buffer)
{
	const struct surface *surface = &buffer->storage.surface;

	if (MAX(surface->w, surface->h) > MAX_IMAGE_SIDE)
		return node_fail(node, "the buffer is %ux%u, and the limit is %d pixels a side",
				 surface->w, surface->h, MAX_IMAGE_SIDE);
	if (buffer->size > SCENE_MAX_BUFFER_BYTES)
		return node_fail(node, "the buffer needs %" PRIu64 " bytes, and the limit is 1 GiB",
				 buffer->size);
	return true;
}

static void read_content(struct loader *loader, const struct json_node *node,
			 struct scene_buffer *buffer)
{
	static const char *const keys[] = { "png", "raw", "y4m", "color", "pattern" };
	static const enum content contents[] = { CONTENT_PNG, CONTENT_RAW, CONTENT_Y4M,
						 CONTENT_PATTERN, CONTENT_PATTERN };
	static const char *const compressions[] = { "none", "gzip" };
	const char *key = NULL;
	char where[512];

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (!node_has(node, keys[i]))
			continue;
		if (key)
			node_fail(node, "a buffer has one content, but this has \"%s\" and \"%s\"",
				  key, keys[i]);
		key = keys[i];
		buffer->content = contents[i];
	}
	buffer->pattern = (struct pattern){
		.kind = get_choice(node, "pattern", pattern_names, N_NAMED_PATTERNS, PATTERN_SOLID),
		.color = get_color(node, "color", 0),
		.variant = get_u32(node, "variant", 0),
		.translucent = get_bool(node, "translucent", false),
	};
	if (buffer->content != CONTENT_RAW && buffer->content != CONTENT_Y4M &&
	    node_has(node, "frame"))
		node_fail(node, "\"frame\" is for \"y4m\" or \"raw\" content");
	if (buffer->content != CONTENT_RAW && get_bool(node, "repack", false))
		node_fail(node, "\"repack\" is for \"raw\" content");
	buffer->gzip = get_choice(node, "compression", compressions, ARRAY_SIZE(compressions), 0);
	if (buffer->content != CONTENT_RAW && buffer->gzip)
		node_fail(node, "\"compression\" is for \"raw\" content");
	if (buffer->content == CONTENT_ZEROS || buffer->content == CONTENT_PATTERN)
		return;

	const struct json_node file = node_member(node, key);

	node_path(&file, where, sizeof(where));
	buffer->path = get_path(loader, &file, NULL);
	buffer->where = strdup(where);
	if (!buffer->where)
		node_fail(node, "out of memory");
	buffer->file = load_content_file(loader, &file, buffer);
}

/* Returns whether a buffer's file states the picture's size, as PNG and y4m files do. */
static bool is_picture(const struct scene_buffer *buffer)
{
	return buffer->content == CONTENT_PNG || buffer->content == CONTENT_Y4M;
}

static void read_picture_size(const struct json_node *node, struct scene_buffer *buffer)
{
	struct surface *surface = &buffer->storage.surface;

	if (!buffer->file)
		return;
	surface->w = buffer->file->w;
	surface->h = buffer->file->h;
	if (get_u32(node, "w", surface->w) != surface->w ||
	    get_u32(node, "h", surface->h) != surface->h)
		node_fail(node,
			  "%s is %ux%u, which w and h contradict; to show a part, use the entry's "
			  "\"crop\"",
			  buffer->path, surface->w, surface->h);
	if (!surface->format)
		surface->format = buffer->content == CONTENT_Y4M
					  ? y4m_format(&buffer->file->video)
					  : format_from_fourcc(DRM_FORMAT_ABGR8888);
}

/*
 * Reads a buffer's format and size, with defaults from `use`. Returns whether the format, width and
 * height are all known.
 */
static bool read_geometry(const struct json_node *node, const struct buffer_use *use,
			  struct scene_buffer *buffer)
{
	struct surface *surface = &buffer->storage.surface;
	const bool own_format = node_has(node, "format");
	const struct json_node format = node_member(node, "format");

	if (own_format)
		surface->format = format_from_fourcc(get_fourcc(node, "format", 0));
	else
		surface->format = use ? use->format : NULL;
	surface->w = get_u32(node, "w", use ? use->w : 0);
	surface->h = get_u32(node, "h", use ? use->h : 0);
	if (own_format && !surface->format)
		node_fail(&format, "no format has this number");
	if (use && !own_format && surface->format && use->only_plane < surface->format->n_planes)
		buffer->only_plane = use->only_plane;
	if (is_picture(buffer))
		read_picture_size(node, buffer);

	const bool sized = is_picture(buffer) || ((node_has(node, "w") || (use && use->has_w)) &&
						  (node_has(node, "h") || (use && use->has_h)));

	if (use && !sized)
		node_fail(use->node, "neither this entry nor its buffer gives \"w\" and \"h\"");
	if (use && !surface->format && !use->has_format)
		node_fail(use->node, "neither this entry nor its buffer gives a \"format\"");
	return sized && surface->format;
}

/*
 * Returns whether a buffer's content is stored as AFBC. In a KMS scene the framebuffer's modifier
 * gives the default, except for a raw file, and for a buffer that has only a "size".
 */
static bool is_stored_as_afbc(const struct loader *loader, const struct json_node *node,
			      const struct buffer_use *use, const struct scene_buffer *buffer)
{
	const struct format *format = buffer->storage.surface.format;
	const bool bare = buffer->content == CONTENT_ZEROS && node_has(node, "size");

	if (!loader->scene->kms)
		return get_bool(node, "afbc", false) || (format && !format_is_linear(format));
	return get_bool(node, "afbc",
			use && use->afbc && !bare && buffer->content != CONTENT_RAW && format &&
				afbc_can_pack(format)) ||
	       (format && !format_is_linear(format) && !bare);
}

static void read_storage(const struct json_node *node, struct scene_buffer *buffer)
{
	struct storage *storage = &buffer->storage;
	const struct format *format = storage->surface.format;
	const struct json_node pitch = node_member(node, "pitch");
	uint32_t pitches[ADF_MAX_PLANES] = { 0 };
	bool listed;
	const uint32_t n_pitches = get_per_plane(node, "pitch", pitches, &listed);
	const bool full = buffer->file && buffer->file->video.range == Y4M_RANGE_FULL;

	storage->premultiply = get_bool(node, "premultiply", false);
	storage->yuv = get_choice(node, "yuv", yuv_encoding_names, N_YUV_ENCODINGS,
				  yuv_encoding_of(false, full));
	buffer->repack = get_bool(node, "repack", false);
	if (!format)
		return;

	if (storage->afbc && !afbc_can_pack(format))
		node_fail(node, "%s cannot be stored as AFBC", format->name);
	if (storage->afbc && buffer->repack)
		node_fail(node, "an AFBC file has no rows to repack");
	if (buffer->content == CONTENT_RAW && storage->premultiply)
		node_fail(node,
			  "\"raw\" bytes are used as they are, so \"premultiply\" cannot apply");
	if (n_pitches > format->n_planes)
		node_fail(&pitch, "%s has %u plane%s", format->name, format->n_planes,
			  format->n_planes > 1 ? "s" : "");

	for (uint32_t i = 0; i < MIN(n_pitches, format->n_planes); i++) {
		const uint32_t plane = buffer->only_plane == ALL_PLANES || n_pitches > 1
					       ? i
					       : (uint32_t)buffer->only_plane;
		const uint64_t row = format_row_bytes(format, plane, storage->surface.w);

		if (pitches[i] < row)
			node_fail(&pitch, "a pitch of %u cannot store a row of %" PRIu64 " bytes",
				  pitches[i], row);
		storage->surface.planes[plane].pitch = pitches[i];
	}
}

static void read_afbc_ratio(const struct json_node *node, struct scene_buffer *buffer)
{
	const struct json_node ratio = node_member(node, "afbc_ratio");

	buffer->afbc_ratio = get_number(&ratio, NULL, 0, 1, 0);
	if (ratio.json && buffer->afbc_ratio == 0)
		node_fail(&ratio, "afbc_ratio must be above 0");
}

static bool has_own_layout(const struct json_node *node)
{
	return node_has(node, "format") || node_has(node, "w") || node_has(node, "h") ||
	       node_has(node, "pitch");
}

/*
 * Returns whether a buffer's raw file is taken as plain bytes, whose pixel layout comes only from
 * the post that uses the buffer.
 */
static bool post_knows_layout(const struct json_node *node, const struct buffer_use *use)
{
	if (!use || get_bool(node, "afbc", false))
		return false;
	if (use->afbc)
		return true;
	return use->has_layout && !has_own_layout(node);
}

/*
 * Chooses which bytes of a raw pixel file a buffer holds: one frame if the file consists of whole
 * frames, and otherwise the whole file.
 */
static void choose_raw_bytes(const struct json_node *node, const struct buffer_use *use,
			     struct scene_buffer *buffer)
{
	const struct surface *surface = &buffer->storage.surface;
	const struct json_node raw = node_member(node, "raw");
	const bool framed = node_has(node, "frame") || buffer->repack;
	const uint64_t frame = get_u32(node, "frame", 0);
	const uint64_t frame_bytes =
		buffer->storage.afbc && surface->format ? coded_bytes(surface) : buffer->size;
	/*
	 * A file of AFBC data from real hardware may pack its payloads tightly, so it only has to
	 * be large enough for the AFBC headers.
	 */
	const uint64_t min_bytes =
		buffer->storage.afbc && !framed
			? afbc_blocks_for(surface->w, surface->h) * AFBC_HEADER_BYTES
			: mul_sat(frame + 1, frame_bytes);

	if (!node_ok(node) || !buffer->file)
		return;

	const uint64_t length = buffer->file->length;
	const char *remark = buffer->file->remark;

	if (remark)
		node_note(&raw, "%s %s", buffer->path, remark);
	if (!framed && (!surface->format || post_knows_layout(node, use))) {
		buffer->size = buffer->file_bytes = length;
		buffer->shapeless = true;
		return;
	}
	if (length < min_bytes) {
		char which[40] = "";

		if (frame > 0)
			snprintf(which, sizeof(which), "frame %" PRIu64 " of ", frame);
		node_fail(&raw, "%s has %" PRIu64 " bytes, but %s%ux%u %s needs %" PRIu64 "%s%s",
			  buffer->path, length, which, surface->w, surface->h,
			  surface->format ? surface->format->name : "", min_bytes,
			  remark ? "; it " : "", remark ? remark : "");
		return;
	}

	if (!buffer->storage.afbc && surface->format && frame_bytes && length % frame_bytes != 0)
		node_note(&raw,
			  "%s has %" PRIu64
			  " bytes, which is no whole number of %ux%u %s frames of %" PRIu64
			  "; check format, w, h and pitch",
			  buffer->path, length, surface->w, surface->h, surface->format->name,
			  frame_bytes);

	const bool one_frame = framed || (use && use->has_frame) ||
			       length > SCENE_MAX_BUFFER_BYTES ||
			       (frame_bytes && length % frame_bytes == 0);

	buffer->frame_bytes = frame_bytes;
	buffer->frame = (uint32_t)frame;
	buffer->file_offset = frame * frame_bytes;
	buffer->file_bytes = one_frame ? MIN(frame_bytes, length) : length;
	buffer->size = MAX(buffer->size, buffer->file_bytes);
}

static void repack(struct scene_buffer *buffer)
{
	struct surface *surface = &buffer->storage.surface;

	buffer->packed = *surface;
	memset(surface->planes, 0, sizeof(surface->planes));
	buffer->size = lay_out_buffer(buffer, LAYOUT_ALIGN);
}

/* Returns whether a buffer's memory has a size that does not follow from a width and a height. */
static bool is_plain_bytes(const struct json_node *node, const struct scene_buffer *buffer)
{
	if (buffer->content == CONTENT_ZEROS)
		return node_has(node, "size");
	return buffer->content == CONTENT_RAW && !buffer->repack && !node_has(node, "w");
}

void read_buffer(struct loader *loader, const struct json_node *node, const struct buffer_use *use,
		 struct scene_buffer *buffer)
{
	static const char *const keys[] = { "png",	   "raw",	  "color",   "pattern",
					    "format",	   "w",		  "h",	     "pitch",
					    "repack",	   "frame",	  "size",    "afbc",
					    "premultiply", "yuv",	  "variant", "translucent",
					    "afbc_ratio",  "compression", "y4m",     NULL };

	*buffer = (struct scene_buffer){ .only_plane = ALL_PLANES };
	if (!node_is_object(node, keys))
		return;

	read_content(loader, node, buffer);
	if (!read_geometry(node, use, buffer))
		buffer->storage.surface.format = NULL;
	buffer->storage.afbc = is_stored_as_afbc(loader, node, use, buffer);
	read_storage(node, buffer);
	read_afbc_ratio(node, buffer);
	buffer->pattern.w = buffer->storage.surface.w;
	buffer->pattern.h = buffer->storage.surface.h;
	buffer->size = lay_out_buffer(buffer, buffer->content == CONTENT_RAW ? 1 : LAYOUT_ALIGN);
	if (buffer->content == CONTENT_RAW)
		choose_raw_bytes(node, use, buffer);
	if (buffer->content == CONTENT_Y4M && buffer->file) {
		pick_frame(node, buffer);
		note_video(node, buffer);
	}
	buffer->repack &= buffer->storage.surface.format != NULL;
	if (buffer->repack)
		repack(buffer);
	if (!node_has(node, "size"))
		pad_for_kms(loader, use, buffer);

	const struct json_node size_node = node_member(node, "size");
	const uint64_t size = get_integer(&size_node, NULL, 1ULL << 53, buffer->size);
	struct scene_buffer limited = *buffer;

	if (size < buffer->size && buffer->content != CONTENT_ZEROS)
		node_fail(&size_node,
			  "%" PRIu64 " bytes are too few for the content, which needs %" PRIu64,
			  size, buffer->size);
	buffer->size = limited.size = size;
	buffer->shapeless |= size_node.json && buffer->content == CONTENT_ZEROS &&
			     !buffer->storage.afbc && !has_own_layout(node);
	/*
	 * The scene's limit on width and height does not apply to a buffer of plain bytes with no
	 * pixel layout. The driver checks the size that the post gives.
	 */
	if (is_plain_bytes(node, buffer))
		limited.storage.surface.w = limited.storage.surface.h = 0;
	check_buffer_limits(node, &limited);
}
