/*
 * Records a device's posts as a scene.
 *
 * Buffers go into a folder beside it, as they were just before each post and named by their
 * content, so one that has not changed is stored once. Each post is written over the scene's
 * closing brackets, with new ones after it, so the file is whole between any two posts. A scene
 * has one device, mode and display; when those change, the recording goes on in NAME.2.json.
 */
#include <errno.h>
#include <fcntl.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <unistd.h>

#include "adf/post.h"
#include "io/text.h"
#include "replay/scene/write.h"

#define CLOSING "\n  ]\n}\n"

struct recorder {
	struct post_observer observer;
	struct malidp_device *device;
	char *path, *stem;
	uint32_t n_files;

	int fd;		 /* of the current file, or -1 */
	off_t end;	 /* where its closing brackets start */
	cJSON *settings; /* its first keys */
	uint32_t n_posts;
	bool timed; /* some post came after time 0 */

	cJSON *post; /* the one under way */
	bool failed;
	struct error error;
};

/*
 * For reading too, which the C library needs where the file system has no fallocate. It keeps off
 * the numbers of closed standard streams, to which the program may still print.
 */
static int open_scene(const char *path)
{
	const int fd = open(path, O_RDWR | O_CLOEXEC);

	if (fd < 0 || fd > STDERR_FILENO)
		return fd;

	const int moved = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);

	close(fd);
	return moved;
}

/* Claiming the space first means that a full disk leaves the closing brackets alone. */
static bool claim_space(const struct recorder *recorder, size_t size)
{
	errno = posix_fallocate(recorder->fd, recorder->end, (off_t)size);
	return errno == 0 || errno == EOPNOTSUPP || errno == ENOSYS || errno == EINVAL;
}

static bool start_file(struct recorder *recorder, cJSON *settings, struct error *error)
{
	/* Settings that change before the first post just replace the empty scene. */
	recorder->n_files += recorder->n_posts > 0 || recorder->n_files == 0;

	char *path = recorder->n_files == 1
			     ? strdup(recorder->path)
			     : text_format("%s.%u.json", recorder->stem, recorder->n_files);
	cJSON *scene = cJSON_Duplicate(settings, true);

	cJSON_Delete(recorder->settings);
	recorder->settings = settings;
	recorder->n_posts = 0;
	if (recorder->fd >= 0)
		close(recorder->fd);
	recorder->fd = -1;
	if (!path || !cJSON_AddArrayToObject(scene, "posts")) {
		cJSON_Delete(scene);
		free(path);
		return fail_memory(error);
	}

	bool ok =
		json_save(path, recorder->n_files == 1 ? SINK_USERS_FILE : SINK_OURS, scene, error);

	if (ok) {
		recorder->fd = open_scene(path);
		ok = recorder->fd >= 0 || fail_errno(error, path, "write");
	}
	if (ok)
		recorder->end = lseek(recorder->fd, 0, SEEK_END) - (off_t)strlen("]\n}\n");
	free(path);
	return ok;
}

static bool append_post(struct recorder *recorder, struct error *error)
{
	char *text = NULL;
	size_t size = 0;
	FILE *memory = open_memstream(&text, &size);

	if (!memory)
		return fail_memory(error);
	fputs(recorder->n_posts ? ",\n    " : "\n    ", memory);
	json_print(memory, recorder->post, 4);
	fputs(CLOSING, memory);

	bool ok = fclose(memory) == 0 || fail_memory(error);

	if (ok && (!claim_space(recorder, size) ||
		   pwrite(recorder->fd, text, size, recorder->end) != (ssize_t)size))
		ok = fail_errno(error, recorder->path, "write");
	if (ok) {
		recorder->end += (off_t)(size - strlen(CLOSING));
		recorder->n_posts++;
	}
	free(text);
	return ok;
}

static cJSON *store_buffer(struct recorder *recorder, const struct object *object)
{
	cJSON *json = cJSON_CreateObject();
	char *relative =
		text_format("%s.buffers/%08x%08x-%zu.raw", path_name(recorder->stem),
			    libdeflate_crc32(0, object->memory, object->size),
			    libdeflate_adler32(1, object->memory, object->size), object->size);
	char *path = relative ? path_beside(recorder->path, relative) : NULL;

	if (!path)
		recorder->failed = !fail_memory(&recorder->error);
	else if (access(path, F_OK) != 0 &&
		 !file_write(path, SINK_OURS, object->memory, object->size, &recorder->error))
		recorder->failed = true;
	json_add_text(json, "raw", relative);
	free(path);
	free(relative);
	return json;
}

static void add_entry(struct recorder *recorder, cJSON *list, const struct adf_buffer_config *adf)
{
	const struct handles *handles = &recorder->device->handles;
	const struct object *fence = handles_fence(handles, adf->acquire_fence);
	const uint32_t n = (uint32_t)clamp(adf->n_planes, 1, ADF_MAX_PLANES);
	cJSON *entry = json_append_object(list);
	uint32_t n_fds = 1;

	for (uint32_t plane = 1; plane < n; plane++) {
		if (adf->fd[plane] != adf->fd[0] && handles_buffer(handles, adf->fd[plane]))
			n_fds = n;
	}
	scene_json_add_engine(entry, recorder->device->state.config.product, adf->overlay_engine);
	scene_json_add_format(entry, adf->format);
	json_add_integer(entry, "w", adf->w);
	json_add_integer(entry, "h", adf->h);
	json_add_integers(entry, "offset", adf->offset, n);
	json_add_integers(entry, "pitch", adf->pitch, n);
	if (adf->n_planes != n)
		json_add_integer(entry, "n_planes", adf->n_planes);
	if (fence)
		cJSON_AddNumberToObject(entry, "acquire_fence_ms", (double)fence->signal_ns / 1e6);

	cJSON *fds = n_fds > 1 ? cJSON_AddArrayToObject(entry, "fd") : NULL;

	for (uint32_t plane = 0; plane < n_fds && entry; plane++) {
		const struct object *object = handles_buffer(handles, adf->fd[plane]);
		cJSON *buffer =
			object ? store_buffer(recorder, object) : cJSON_Parse("{\"size\": 0}");

		if (!(fds ? cJSON_AddItemToArray(fds, buffer)
			  : cJSON_AddItemToObject(entry, "fd", buffer)))
			cJSON_Delete(buffer);
	}
}

static void before_post(struct observer *observer, const struct post *post)
{
	struct recorder *recorder = (struct recorder *)observer;

	if (recorder->failed)
		return;

	cJSON *settings = scene_json_create(recorder->device);

	if (cJSON_Compare(settings, recorder->settings, true))
		cJSON_Delete(settings);
	else
		recorder->failed = !start_file(recorder, settings, &recorder->error);

	recorder->post = cJSON_CreateObject();
	if (recorder->device->now_ns || recorder->timed)
		cJSON_AddNumberToObject(recorder->post, "at_ms",
					(double)recorder->device->now_ns / 1e6);
	recorder->timed |= recorder->device->now_ns != 0;
	scene_json_add_memory(recorder->post, recorder->device);

	cJSON *entries = cJSON_AddArrayToObject(recorder->post, "adf_buffers");
	cJSON *configs = cJSON_AddArrayToObject(recorder->post, "malidp_buffers");

	for (uint32_t i = 0; i < post->n_buffers && !recorder->failed; i++)
		add_entry(recorder, entries, &post->buffers[i]);
	for (uint32_t i = 0; i < post->n_configs; i++)
		scene_json_add_config(configs, &post->configs[i]);
}

static void after_post(struct observer *observer)
{
	struct recorder *recorder = (struct recorder *)observer;
	const struct malidp_device *device = recorder->device;
	const struct malidp_image *frame = malidp_device_get_frame(device);
	const struct diagnostic *first =
		device->published.result.error ? device->diagnostics.items : NULL;
	cJSON *expect = cJSON_AddObjectToObject(recorder->post, "expect");

	cJSON_AddBoolToObject(expect, "accepted", device->published.result.error == 0);
	if (first)
		json_add_text(expect, "rule", rule_table[first->rule].name);
	else if (frame)
		json_add_crc(expect, "crc", frame->crc);

	/* A scene cannot have a bad handle or a flag with no name. */
	if (!recorder->failed && !(first && first->rule <= RULE_UNKNOWN_BITS))
		recorder->failed = !(expect ? append_post(recorder, &recorder->error)
					    : fail_memory(&recorder->error));
	cJSON_Delete(recorder->post);
	recorder->post = NULL;
}

static int destroy(struct observer *observer)
{
	struct recorder *recorder = (struct recorder *)observer;
	const int err = recorder->failed ? device_fail(recorder->device, recorder->error.code, "%s",
						       recorder->error.text)
					 : 0;

	recorder->device->observer = NULL;
	if (recorder->fd >= 0)
		close(recorder->fd);
	cJSON_Delete(recorder->settings);
	free(recorder->stem);
	free(recorder->path);
	free(recorder);
	return err;
}

int malidp_device_record(struct malidp_device *device, const char *path)
{
	if (!path)
		return device->observer ? device->observer->destroy(device->observer) : 0;
	if (device->observer)
		return device_fail(device, EBUSY, "the device is recording already");

	struct recorder *recorder = calloc(1, sizeof(*recorder));

	if (!recorder)
		return device_fail(device, ENOMEM, "out of memory");
	*recorder = (struct recorder){
		.observer = { { destroy }, before_post, after_post },
		.device = device,
		.path = strdup(path),
		.stem = path_without_extension(path),
		.fd = -1,
	};
	device->observer = &recorder->observer.base;
	recorder->failed =
		!(recorder->path && recorder->stem
			  ? start_file(recorder, scene_json_create(device), &recorder->error)
			  : fail_memory(&recorder->error));
	return recorder->failed ? destroy(&recorder->observer.base) : 0;
}
