#include "replay/output/pictures.h"

#include <stdlib.h>
#include <unistd.h>

#include "io/png_file.h"
#include "replay/report/output.h"
#include "sim/mode.h"

static bool commit_video(struct pictures *pictures, struct error *error)
{
	if (!pictures->video.out.file || pictures->video.last_flip_ns < 0)
		return true;
	pictures->n_videos++;
	return atomic_file_commit(&pictures->video.out, error);
}

static bool open_video_file(const struct pictures *pictures, struct atomic_file *out,
			    struct error *error)
{
	if (pictures->n_videos == 0)
		return atomic_file_open_waiting(out, pictures->to.path, pictures->waiter, error);

	char *path = destination_video_part(&pictures->to, pictures->n_videos + 1);
	bool ok;

	if (!path)
		return fail_memory(error);
	if (access(path, F_OK) == 0 && !y4m_is_ours(path))
		ok = fail_with(error,
			       "%s: the mode changed, and the video would go on in this file, "
			       "which is not one of ours; move it, or give -o another name",
			       path);
	else
		ok = atomic_file_open(out, path, PATH_DERIVED, error);
	free(path);
	return ok;
}

static bool open_video(struct pictures *pictures, const struct drm_mode_modeinfo *mode,
		       struct error *error)
{
	const struct yuv_exact matrix = yuv_exact_of(pictures->yuv, 8);
	const struct y4m_shape shape = {
		.w = mode->hdisplay,
		.h = mode->vdisplay,
		.rate = 1000ULL * mode->clock,
		.scale = mode_frame_cycles(mode),
		.kr = matrix.kr,
		.kb = matrix.kb,
		.full_range = yuv_is_wide(pictures->yuv),
	};

	if (!commit_video(pictures, error))
		return false;
	y4m_finish(&pictures->video);
	pictures->video = (struct y4m){ 0 };
	pictures->video_mode = *mode;

	struct atomic_file out = { 0 };

	if (!open_video_file(pictures, &out, error))
		return false;
	return y4m_start(&pictures->video, out, shape, error);
}

bool pictures_start(struct pictures *pictures, const struct drm_mode_modeinfo *mode,
		    uint32_t n_threads, struct error *error)
{
	async_writer_init(&pictures->writer, n_threads);
	if (pictures->to.kind != OUTPUT_VIDEO)
		return true;
	return open_video(pictures, mode, error);
}

/*
 * Writes the PNG file that -o names. That file may be a pipe, so it is not written in the
 * background.
 */
static bool write_named_png(const struct pictures *pictures, const struct image *image,
			    struct error *error)
{
	struct atomic_file out;

	if (!atomic_file_open_waiting(&out, pictures->to.path, pictures->waiter, error))
		return false;
	return png_file_commit(&out, image, error);
}

/*
 * Writes one of a post's files: `image` as a PNG or, if `image` is NULL, the write-back's raw
 * bytes.
 */
static bool write_file(struct pictures *pictures, const struct outcome *outcome, const char *suffix,
		       const struct image *image, struct error *error)
{
	char *path = destination_file(&pictures->to, outcome->index, suffix);
	bool ok;

	if (!path)
		return fail_memory(error);
	if (pictures->to.kind == OUTPUT_PNG && !*suffix)
		ok = write_named_png(pictures, image, error);
	else if (image)
		ok = async_writer_add_png(&pictures->writer, path, image, error);
	else
		ok = async_writer_add_bytes(&pictures->writer, path,
					    output_bytes(&outcome->state->writeback), error);
	if (ok && pictures->wrote)
		pictures->wrote(pictures->context, path);
	free(path);
	return ok;
}

bool pictures_add(struct pictures *pictures, const struct outcome *outcome,
		  const struct image *frame, struct error *error)
{
	if (pictures->to.kind == OUTPUT_NONE)
		return true;
	if (pictures->to.kind == OUTPUT_VIDEO) {
		const bool mode_changed = !mode_same_timing(outcome->mode, &pictures->video_mode);

		if (mode_changed && !open_video(pictures, outcome->mode, error))
			return false;
		return y4m_add_frame(&pictures->video, frame, outcome->timing->flip_ns, error);
	}
	if (!write_file(pictures, outcome, "", frame, error))
		return false;
	if (!outcome->writeback)
		return true;

	const struct image written = image_view(outcome->writeback->image);

	if (!write_file(pictures, outcome, ".writeback.png", &written, error))
		return false;
	return write_file(pictures, outcome, ".writeback.raw", NULL, error);
}

bool pictures_commit(struct pictures *pictures, struct error *error)
{
	if (!async_writer_finish(&pictures->writer, error))
		return false;
	return commit_video(pictures, error);
}

char *pictures_stale_frame(const struct pictures *pictures, uint32_t post)
{
	if (pictures->to.kind != OUTPUT_DIRECTORY)
		return NULL;

	char *path = destination_file(&pictures->to, post, "");

	if (path && access(path, F_OK) == 0)
		return path;
	free(path);
	return NULL;
}

char *pictures_stale_video(const struct pictures *pictures)
{
	if (pictures->n_videos == 0)
		return NULL;

	char *path = destination_video_part(&pictures->to, pictures->n_videos + 1);

	if (path && y4m_is_ours(path))
		return path;
	free(path);
	return NULL;
}

void pictures_finish(struct pictures *pictures)
{
	struct error ignored;

	async_writer_finish(&pictures->writer, &ignored);
	y4m_finish(&pictures->video);
	free(pictures->to.path);
}
