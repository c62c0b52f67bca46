/*
 * Loads one ADF buffer from a post's "adf_buffers". Whatever its JSON leaves out is taken from the
 * memory buffers that its "fd" names.
 */
#include "adf/post.h"
#include "kms/format.h"
#include "scene/load/loader.h"

static struct crop load_crop(const struct json_node *node)
{
	const struct json_node list = node_member(node, "crop");
	const bool given = node_length(&list, 4, 4) != 0;
	uint32_t values[4] = { 0 };

	for (struct json_node item = node_first(&list); item.json; node_next(&item))
		values[item.index] = (uint32_t)get_integer(&item, NULL, UINT16_MAX, 0);
	return (struct crop){
		.given = given,
		.left = values[0],
		.top = values[1],
		.w = values[2],
		.h = values[3],
	};
}

static uint32_t load_engine(const struct loader *loader, const struct json_node *node)
{
	const struct json_node item = node_member(node, "overlay_engine");
	double number;

	if (!node_require(node, "overlay_engine") || node_is_number(&item, &number))
		return get_u32(&item, NULL, 0);

	const struct name *name = get_name(&item, NULL, &overlay_names);

	return name ? overlay_id(loader->scene->product, name) : 0;
}

void describe_use(const struct json_node *node, struct buffer_use *use)
{
	use->node = node;
	use->generated = !node_has(node, "fd");
	use->has_frame = node_has(node, "frame");
	use->has_format |= node_has(node, "format");
	if (node_has(node, "format"))
		use->format = format_from_fourcc(get_fourcc(node, "format", 0));
	use->has_w |= node_has(node, "w");
	use->has_h |= node_has(node, "h");
	use->w = get_u32(node, "w", use->w);
	use->h = get_u32(node, "h", use->h);
	use->n_offsets = get_per_plane(node, "offset", use->offsets, &use->offsets_listed);
	use->n_pitches = get_per_plane(node, "pitch", use->pitches, &use->pitches_listed);
	use->has_layout = use->n_offsets || use->n_pitches;
	use->only_plane = ALL_PLANES;
}

/* Returns whether an "fd" list names the same buffer for every plane. */
static bool is_one_buffer(const struct json_node *fd)
{
	for (struct json_node item = node_first(fd); item.json; node_next(&item)) {
		if (item.index > 0 &&
		    !(cJSON_IsString(item.json) && cJSON_Compare(item.json, fd->json->child, true)))
			return false;
	}
	return true;
}

static void load_fds(struct loader *loader, const struct json_node *node, struct buffer_use *use,
		     int32_t fds[ADF_MAX_PLANES])
{
	const struct json_node fd = node_member(node, "fd");
	uint32_t n = 1;

	if (!fd.json) {
		fds[0] = generate_buffer(loader, use);
	} else if (!cJSON_IsArray(fd.json)) {
		fds[0] = load_buffer(loader, &fd, use);
	} else if (node_length(&fd, 1, ADF_MAX_PLANES) > 1 && is_one_buffer(&fd)) {
		const struct json_node item = node_first(&fd);

		fds[0] = load_buffer(loader, &item, use);
	} else {
		n = node_length(&fd, 1, ADF_MAX_PLANES);
		for (struct json_node item = node_first(&fd); item.json; node_next(&item)) {
			use->only_plane = is_one_buffer(&fd) ? ALL_PLANES : (int32_t)item.index;
			fds[item.index] = load_buffer(loader, &item, use);
		}
	}
	for (uint32_t plane = MAX(n, 1); plane < ADF_MAX_PLANES; plane++)
		fds[plane] = fds[plane - 1];
}

/*
 * Returns the offset and pitch at which a memory buffer holds one plane of an ADF buffer or
 * framebuffer.
 */
static struct surface_plane plane_in(const struct scene_buffer *buffer,
				     const struct adf_buffer_config *adf, uint32_t plane)
{
	const struct surface *surface = &buffer->storage.surface;
	/*
	 * A separate memory buffer in a single-plane format, such as R8, can serve as any plane of
	 * a multi-planar image.
	 */
	const bool on_its_own =
		adf->fd[plane] != adf->fd[0] && surface->format && surface->format->n_planes == 1;
	uint32_t index = on_its_own ? 0 : plane;

	if (buffer->only_plane != ALL_PLANES)
		index = (uint32_t)buffer->only_plane;
	return index < FORMAT_MAX_PLANES ? surface->planes[index] : (struct surface_plane){ 0 };
}

static void load_planes(const struct loader *loader, const struct buffer_use *use,
			struct adf_buffer_config *adf)
{
	const struct format *format = format_from_fourcc(adf->format);
	struct surface own = { .format = format, .w = adf->w, .h = adf->h };

	/*
	 * `own` is the plane layout that the ADF buffer's or framebuffer's own keys imply. It is
	 * used where the memory buffers in "fd" give no layout.
	 */
	for (uint32_t plane = 0; plane < FORMAT_MAX_PLANES; plane++)
		own.planes[plane].pitch = use->pitches[plane];
	if (format && format_is_linear(format))
		surface_lay_out(&own, loader_buffer(loader, adf->fd[0])->content == CONTENT_RAW
					      ? 1
					      : LAYOUT_ALIGN);

	for (uint32_t plane = 0; plane < ADF_MAX_PLANES; plane++) {
		const struct scene_buffer *buffer = loader_buffer(loader, adf->fd[plane]);
		const struct surface_plane implied =
			plane < FORMAT_MAX_PLANES ? own.planes[plane] : (struct surface_plane){ 0 };
		struct surface_plane layout = buffer->shapeless && adf->fd[1] == adf->fd[0]
						      ? implied
						      : plane_in(buffer, adf, plane);

		/*
		 * If the scene gives a single pitch, the other planes' pitches are set in
		 * proportion. A single offset moves every plane.
		 */
		if (use->n_pitches && !use->pitches_listed && !use->generated)
			layout.pitch = implied.pitch;
		if (!use->offsets_listed && !use->generated)
			layout.offset += use->offsets[0];
		adf->offset[plane] = plane < use->n_offsets && use->offsets_listed
					     ? use->offsets[plane]
					     : (uint32_t)MIN(layout.offset, UINT32_MAX);
		adf->pitch[plane] = plane < use->n_pitches
					    ? use->pitches[plane]
					    : (uint32_t)MIN(layout.pitch, UINT32_MAX);
	}

	uint32_t n_planes = format ? format->n_planes : 1;

	if (use->pitches_listed)
		n_planes = use->n_pitches;
	adf->n_planes = (uint8_t)get_integer(use->node, "n_planes", UINT8_MAX, n_planes);
}

/*
 * Applies the "crop" key of an ADF buffer. A linear buffer is cropped through its offsets, and an
 * AFBC buffer through the afbc_crop fields of each malidp_buffer_config that uses it.
 */
static void apply_crop(struct buffer_use *use, const struct scene_buffer *buffer,
		       struct adf_buffer_config *adf)
{
	const struct json_node node = node_member(use->node, "crop");
	const struct format *format = format_from_fourcc(adf->format);
	const struct surface *stored = &buffer->storage.surface;
	const bool afbc =
		buffer->storage.afbc || use->afbc || (format && !format_is_linear(format));
	struct crop *crop = &use->crop;

	if (afbc) {
		/*
		 * If the memory is plain bytes with no layout, a width or height that the ADF
		 * buffer or framebuffer gives is kept.
		 */
		if (!buffer->shapeless || !node_has(use->node, "w"))
			adf->w = stored->w;
		if (!buffer->shapeless || !node_has(use->node, "h"))
			adf->h = stored->h;
		crop->whole_w = adf->w;
		crop->whole_h = adf->h;
	}
	if (crop->left + crop->w > adf->w || crop->top + crop->h > adf->h)
		node_fail(&node, "%ux%u at %u,%u leaves the buffer, which is %ux%u", crop->w,
			  crop->h, crop->left, crop->top, adf->w, adf->h);

	for (uint32_t plane = 0; format && !afbc && plane < format->n_planes && node_ok(&node);
	     plane++) {
		const struct format_plane *block = &format->planes[plane];
		const struct surface surface = adf_surface(adf, format);
		const uint64_t offset = surface_address(&surface, plane, crop->left, crop->top);

		if (crop->left % block->block_w != 0 || crop->top % block->block_h != 0)
			node_fail(
				&node,
				"no offset reaches %u,%u: %s can be cropped at multiples of %ux%u",
				crop->left, crop->top, format->name, block->block_w,
				block->block_h);
		adf->offset[plane] = (uint32_t)MIN(offset, UINT32_MAX);
	}
	adf->w = crop->w;
	adf->h = crop->h;
}

static void mark_buffers_used(const struct loader *loader, const struct buffer_use *use,
			      const struct adf_buffer_config *adf)
{
	for (uint32_t plane = 0; plane < ADF_MAX_PLANES && !loader->replaying; plane++) {
		struct scene_buffer *buffer = &loader->scene->buffers[adf->fd[plane]];

		if (!buffer->used)
			buffer->first_post = loader->post;
		buffer->last_post = loader->scene->n_posts - 1;
		buffer->used = true;
		buffer->written |= use->written;
	}
}

/* KMS counts the pitch of a tiled format by rows of pixels, where memory has rows of tiles. */
static void use_hardware_pitch(const struct loader *loader, const struct format *format,
			       struct buffer_use *use)
{
	if (loader->scene->kms && format && kms_is_tiled(format))
		use->pitches[0] = (uint32_t)MIN(2ULL * use->pitches[0], UINT32_MAX);
}

void load_entry_memory(struct loader *loader, struct buffer_use *use, struct adf_buffer_config *adf)
{
	const struct json_node *node = use->node;

	use_hardware_pitch(loader, use->format, use);
	load_fds(loader, node, use, adf->fd);
	if (!node_ok(node))
		return;

	const struct scene_buffer *buffer = loader_buffer(loader, adf->fd[0]);
	const struct surface *stored = &buffer->storage.surface;
	const bool from_entry = use->generated || (buffer->shapeless && use->has_w && use->has_h);

	if (!use->has_format)
		use_hardware_pitch(loader, stored->format, use);
	adf->format =
		get_fourcc(node, "format", stored->format ? format_fourcc(stored->format) : 0);
	adf->w = get_u32(node, "w", from_entry ? use->w : stored->w);
	adf->h = get_u32(node, "h", from_entry ? use->h : stored->h);
	load_planes(loader, use, adf);
	mark_buffers_used(loader, use, adf);
}

void load_entry(struct loader *loader, const struct json_node *node, struct buffer_use *use,
		struct adf_buffer_config *adf)
{
	static const char *const keys[] = {
		"overlay_engine", "fd",	  "format",	      "w",     "h", "offset", "pitch",
		"n_planes",	  "crop", "acquire_fence_ms", "frame", NULL
	};
	const struct malidp_buffer_config *config = use->config;

	if (!node_is_object(node, keys))
		return;

	const struct crop crop = load_crop(node);

	use->crop = crop;
	adf->overlay_engine = load_engine(loader, node);
	use->has_w = use->has_h = crop.given;
	use->w = crop.left + crop.w;
	use->h = crop.top + crop.h;
	use->variant = node->index;
	if (config) {
		use->afbc = config->flags & MALIDP_FLAG_AFBC;
		use->premultiplied = config->alpha_mode & MALIDP_ALPHA_MODE_PREMULT;
		use->yuv = yuv_encoding_of(config->flags & MALIDP_FLAG_YUV_BT709,
					   config->flags & MALIDP_FLAG_YUV_WIDE);
	}
	describe_use(node, use);
	load_entry_memory(loader, use, adf);
	if (crop.given && node_ok(node))
		apply_crop(use, loader_buffer(loader, adf->fd[0]), adf);
}
