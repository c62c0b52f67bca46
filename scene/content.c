/* Puts a scene buffer's content into memory. */
#include <stdlib.h>

#include "io/gzip.h"
#include "io/png_file.h"
#include "scene/scene.h"
#include "scene/y4m_store.h"

static struct storage storage_in(const struct scene_buffer *buffer, uint8_t *memory)
{
	struct storage storage = buffer->storage;

	surface_attach(&storage.surface, memory, buffer->size);
	for (int32_t plane = 0; plane < FORMAT_MAX_PLANES && !storage.afbc; plane++) {
		if (buffer->only_plane != ALL_PLANES && buffer->only_plane != plane)
			storage.surface.planes[plane].memory = NULL;
	}
	return storage;
}

static bool store_png(const struct scene_buffer *buffer, const struct image *image, uint8_t *memory,
		      struct error *error)
{
	const struct storage storage = storage_in(buffer, memory);

	if (image->w != buffer->pattern.w || image->h != buffer->pattern.h)
		return fail_with(error, "%s: it changed size while the scene was running",
				 buffer->path);
	if (!memory || !storage.surface.format)
		return true;
	if (codec_encode(&storage, rows_of_image, image) != 0)
		return fail_memory(error);
	return true;
}

static bool fill_from_png(const struct scene_buffer *buffer, uint8_t *memory, struct error *error)
{
	struct image image = { 0 };
	bool ok = png_file_read(buffer->path, &image, error);

	if (ok)
		ok = store_png(buffer, &image, memory, error);
	image_finish(&image);
	return ok;
}

static bool read_raw(const struct scene_buffer *buffer, uint8_t *bytes, struct error *error)
{
	if (buffer->gzip)
		return gzip_reader_read(buffer->file->gzip_reader, buffer->file_offset, bytes,
					buffer->file_bytes, error);
	return file_read_part(buffer->path, buffer->file_offset, bytes, buffer->file_bytes, error);
}

static bool fill_from_raw(const struct scene_buffer *buffer, uint8_t *memory, struct error *error)
{
	if (!buffer->repack)
		return read_raw(buffer, memory, error);

	const struct storage storage = storage_in(buffer, memory);
	struct surface packed = buffer->packed;
	uint8_t *bytes = malloc(MAX(buffer->file_bytes, 1));

	if (!bytes)
		return fail_memory(error);

	const bool ok = read_raw(buffer, bytes, error);

	surface_attach(&packed, bytes, buffer->file_bytes);
	if (ok)
		surface_copy(&storage.surface, &packed);
	free(bytes);
	return ok;
}

static bool fill_from_y4m(const struct scene_buffer *buffer, uint8_t *memory, struct error *error)
{
	const struct y4m_file *video = &buffer->file->video;
	const struct storage storage = storage_in(buffer, memory);

	if (!memory)
		return y4m_file_read(video, buffer->path, buffer->frame, NULL, error);

	uint8_t *bytes = malloc(video->frame_bytes);

	if (!bytes)
		return fail_memory(error);

	bool ok = y4m_file_read(video, buffer->path, buffer->frame, bytes, error);

	if (ok && y4m_store(video, bytes, &storage) != 0)
		ok = fail_memory(error);
	free(bytes);
	return ok;
}

/*
 * Fails if a buffer's file has changed since the scene was loaded. Video frames are read one at a
 * time, and must all come from the same file.
 */
static bool check_unchanged(const struct scene_buffer *buffer, struct error *error)
{
	const struct file_stamp then = buffer->file->stamp, now = file_stamp_of(buffer->path);
	const char *change = "changed";

	if (now.size == then.size && now.modified_ns == then.modified_ns)
		return true;
	if (now.modified_ns == 0 && now.size == 0)
		change = "was removed";
	else if (now.size < then.size)
		change = "was cut short";
	return fail_with(error, "%s: it %s while the scene was running", buffer->path, change);
}

static bool fill_from_pattern(const struct scene_buffer *buffer, uint8_t *memory,
			      struct error *error)
{
	const struct storage storage = storage_in(buffer, memory);

	if (!memory || !storage.surface.format)
		return true;
	if (codec_encode(&storage, pattern_rows, &buffer->pattern) != 0)
		return fail_memory(error);
	return true;
}

bool scene_fill_buffer(const struct scene *scene, const struct scene_buffer *buffer,
		       uint8_t *memory, struct error *error)
{
	bool ok = true;

	if (buffer->content == CONTENT_PNG)
		ok = fill_from_png(buffer, memory, error);
	else if (buffer->content == CONTENT_Y4M)
		ok = fill_from_y4m(buffer, memory, error);
	else if (buffer->content == CONTENT_RAW && memory)
		ok = fill_from_raw(buffer, memory, error);
	else if (buffer->gzip)
		ok = gzip_reader_read(buffer->file->gzip_reader, 0, NULL, 0, error);
	else if (buffer->content == CONTENT_PATTERN)
		return fill_from_pattern(buffer, memory, error);
	/*
	 * Whether the buffer's file has changed is checked last, because that error explains more
	 * than a failed read's error, which it replaces.
	 */
	if ((buffer->content == CONTENT_Y4M || buffer->picked || buffer->gzip) &&
	    !check_unchanged(buffer, error))
		ok = false;
	if (!ok)
		return fail_within(error, "%s: %s", scene->path, buffer->where);
	return true;
}
