/* Puts a scene buffer's content into memory. */
#include <stdlib.h>

#include "io/gzip.h"
#include "io/png_file.h"
#include "replay/scene/scene.h"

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

static bool fill_from_png(const struct scene_buffer *buffer, uint8_t *memory, struct error *error)
{
	const struct storage storage = storage_in(buffer, memory);
	struct image image = { 0 };
	bool ok = png_file_read(buffer->path, &image, error);

	if (ok && (image.w != buffer->pattern.w || image.h != buffer->pattern.h))
		ok = fail_with(error, "%s: it changed size while the scene was running",
			       buffer->path);
	if (ok && memory && storage.surface.format && codec_encode(&storage, rows_of_image, &image))
		ok = fail_memory(error);
	image_finish(&image);
	return ok;
}

static bool read_raw(const struct scene_buffer *buffer, uint8_t *bytes, struct error *error)
{
	return (buffer->gzip ? gzip_read_part : file_read_part)(buffer->path, buffer->file_offset,
								bytes, buffer->file_bytes, error);
}

static bool fill_from_raw(const struct scene_buffer *buffer, uint8_t *memory, struct error *error)
{
	if (!buffer->repack)
		return read_raw(buffer, memory, error);

	const struct storage storage = storage_in(buffer, memory);
	struct surface packed = buffer->packed;
	uint8_t *bytes = malloc(MAX(buffer->file_bytes, 1));
	const bool ok = bytes ? read_raw(buffer, bytes, error) : fail_memory(error);

	surface_attach(&packed, bytes, buffer->file_bytes);
	if (ok)
		surface_copy(&storage.surface, &packed);
	free(bytes);
	return ok;
}

bool scene_fill_buffer(const struct scene *scene, const struct scene_buffer *buffer,
		       uint8_t *memory, struct error *error)
{
	const struct storage storage = storage_in(buffer, memory);
	bool ok = true;

	if (buffer->content == CONTENT_PNG)
		ok = fill_from_png(buffer, memory, error);
	else if (buffer->content == CONTENT_RAW && memory)
		ok = fill_from_raw(buffer, memory, error);
	else if (buffer->content == CONTENT_PATTERN && memory && storage.surface.format)
		return codec_encode(&storage, pattern_rows, &buffer->pattern) == 0 ||
		       fail_memory(error);
	return ok || fail_within(error, "%s: %s", scene->path, buffer->where);
}
