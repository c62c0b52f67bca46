#include "viewer/watch.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/stat.h>

#include "regress/golden.h"

typedef void file_visitor(void *context, const char *path);

static void visit_files(const char *path, const struct scene *scene, file_visitor *visit,
			void *context)
{
	char *golden = golden_picture_path(path, 0, PICTURE_FRAME);
	char *directory = golden ? path_beside(golden, ".") : NULL;

	visit(context, path);
	if (directory)
		visit(context, directory);
	for (size_t i = 0; i < scene->n_buffers; i++) {
		if (scene->buffers[i].path)
			visit(context, scene->buffers[i].path);
	}
	for (const struct scene_blob *blob = scene->blobs; blob; blob = blob->next) {
		if (blob->path)
			visit(context, blob->path);
	}
	free(directory);
	free(golden);
}

static void add_to_stamp(void *context, const char *path)
{
	uint64_t *stamp = context;
	struct stat status = { 0 };

	stat(path, &status);

	const uint64_t facts[] = { status.st_ino, (uint64_t)status.st_size,
				   (uint64_t)status.st_ctim.tv_sec,
				   (uint64_t)status.st_ctim.tv_nsec };

	for (size_t i = 0; i < ARRAY_SIZE(facts); i++)
		*stamp = (*stamp ^ facts[i]) * 0x100000001b3ULL;
}

uint64_t files_stamp(const char *path, const struct scene *scene)
{
	uint64_t stamp = 1;

	visit_files(path, scene, add_to_stamp, &stamp);
	return stamp;
}

struct watch_context {
	int inotify;
	bool ok;
};

static void watch_directory_of(struct watch_context *watching, const char *file)
{
	char *directory = file ? path_beside(file, ".") : NULL;
	const uint32_t events = IN_CLOSE_WRITE | IN_MOVED_TO | IN_CREATE | IN_DELETE | IN_ATTRIB;

	if (!directory)
		return;
	if (inotify_add_watch(watching->inotify, directory, events) < 0 && errno != ENOENT)
		watching->ok = false;
	free(directory);
}

static void watch_file(void *context, const char *path)
{
	char *target = realpath(path, NULL);

	watch_directory_of(context, path);
	watch_directory_of(context, target);
	free(target);
}

bool files_watch(int inotify, const char *path, const struct scene *scene)
{
	struct watch_context watching = { inotify, true };

	visit_files(path, scene, watch_file, &watching);
	return watching.ok;
}

bool files_allow_screenshot(const char *path, const struct scene *scene, const char *screenshot,
			    struct error *error)
{
	struct guard guard = { 0 };

	guard_scene(&guard, path, scene);
	guard_goldens(&guard, path, scene);
	guard_output(&guard, "--screenshot", screenshot);
	return guard_check(&guard, error);
}
