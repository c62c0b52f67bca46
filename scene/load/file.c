/*
 * Examines the files that hold buffers' content, once each however many posts name them, and
 * selects frames from them.
 */
#include <inttypes.h>
#include <search.h>
#include <stdlib.h>

#include "io/gzip.h"
#include "io/png_file.h"
#include "scene/load/loader.h"
#include "scene/raw_file.h"
#include "scene/write/journal.h"

static void file_destroy(void *item)
{
	struct scene_file *file = item;

	y4m_file_finish(&file->video);
	gzip_reader_destroy(file->gzip_reader);
	free(file->path);
	free(file);
}

void scene_files_destroy(void *files)
{
	tdestroy(files, file_destroy);
}

static int compare_files(const void *first, const void *second)
{
	const struct scene_file *a = first, *b = second;

	if (a->content != b->content)
		return (int)a->content - (int)b->content;
	if (a->gzip != b->gzip)
		return a->gzip - b->gzip;
	return strcmp(a->path, b->path);
}

/*
 * Finds the uncompressed length of a gzip file. A recording may have thousands of buffers, so a
 * recorded buffer's length is taken from its file name, and the file is not inflated until it is
 * needed.
 */
static bool examine_gzip(struct scene_file *file, struct error *error)
{
	const uint64_t stored_size = journal_stored_size(file->path);
	const bool is_stored = stored_size > 0 && gzip_claims_size(file->path, stored_size);

	file->gzip_reader = gzip_reader_create(file->path, is_stored ? stored_size : 0, error);
	if (!file->gzip_reader)
		return false;
	file->length = gzip_reader_size(file->gzip_reader);
	return true;
}

static bool examine(struct scene_file *file, struct error *error)
{
	file->stamp = file_stamp_of(file->path);
	if (file->content == CONTENT_PNG)
		return png_file_size(file->path, &file->w, &file->h, error);
	if (file->gzip)
		return examine_gzip(file, error);
	if (file->content == CONTENT_RAW) {
		if (!file_size(file->path, &file->length, error))
			return false;
		file->remark = raw_file_remark(file->path);
		return true;
	}
	if (!y4m_file_open(&file->video, file->path, error))
		return false;
	file->w = file->video.w;
	file->h = file->video.h;
	return true;
}

const struct scene_file *load_content_file(struct loader *loader, const struct json_node *node,
					   const struct scene_buffer *buffer)
{
	const struct scene_file wanted = { .path = buffer->path,
					   .content = buffer->content,
					   .gzip = buffer->gzip };

	if (!node_ok(node))
		return NULL;

	const struct scene_file *const *known =
		tfind(&wanted, &loader->scene->files, compare_files);

	if (known)
		return *known;

	struct scene_file *file = node_alloc(node, 1, sizeof(*file));

	if (!file)
		return NULL;
	*file = wanted;
	file->path = strdup(wanted.path);
	if (!file->path || !tsearch(file, &loader->scene->files, compare_files)) {
		file_destroy(file);
		node_fail(node, "out of memory");
		return NULL;
	}
	if (examine(file, node->file->error))
		return file;
	node_fail_within(node);
	return NULL;
}

void note_video(const struct json_node *node, const struct scene_buffer *buffer)
{
	const struct y4m_file *video = &buffer->file->video;
	const struct json_node file = node_member(node, "y4m"), yuv = node_member(node, "yuv");
	const bool full = video->range == Y4M_RANGE_FULL;

	if (video->interlaced)
		node_note(&file, "%s is interlaced, and both fields of a frame are shown at once",
			  buffer->path);
	if (video->cut_short)
		node_note(&file, "%s is cut short in frame %" PRIu64, buffer->path,
			  video->n_frames);
	if (video->range != Y4M_RANGE_UNSTATED && full != yuv_is_wide(buffer->storage.yuv))
		node_note(&yuv, "%s says that its range is %s, but its samples are taken as %s",
			  buffer->path, full ? "full" : "limited",
			  yuv_encoding_names[buffer->storage.yuv]);
}

void pick_frame(const struct json_node *node, struct scene_buffer *buffer)
{
	const struct json_node item = node_member(node, "frame");
	const struct json_node *location = item.json ? &item : node;
	const uint32_t frame = get_u32(&item, NULL, 0);
	const bool video = buffer->content == CONTENT_Y4M;

	if (!node_ok(node))
		return;
	if (!video && buffer->content != CONTENT_RAW) {
		node_fail(location, "\"frame\" is for a buffer with \"y4m\" or \"raw\" content");
		return;
	}
	if (!video && (buffer->shapeless || buffer->frame_bytes == 0)) {
		node_fail(location,
			  "the size of a frame of %s is not known: give the buffer itself its "
			  "\"format\", \"w\" and \"h\", and any \"pitch\" or \"afbc\"",
			  buffer->path);
		return;
	}

	const struct scene_file *file = buffer->file;
	const uint64_t n = video ? file->video.n_frames : file->length / buffer->frame_bytes;
	const bool cut = video ? file->video.cut_short : file->length % buffer->frame_bytes != 0;

	if (frame >= n)
		node_fail(location, "%s has no frame %u: it has %" PRIu64 ", counted from 0%s",
			  buffer->path, frame, n, cut ? ", and is then cut short" : "");
	buffer->frame = frame;
	buffer->file_offset = frame * buffer->frame_bytes;
	buffer->file_bytes = buffer->frame_bytes;
}
