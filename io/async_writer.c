#include "io/async_writer.h"

#include <stdlib.h>

#include "io/png_file.h"

void async_writer_init(struct async_writer *writer, uint32_t n_threads)
{
	*writer = (struct async_writer){ .n_threads = (uint32_t)clamp(n_threads, 1,
								      ASYNC_WRITER_MAX_JOBS) };
}

static void *run_job(void *argument)
{
	struct write_job *job = argument;

	if (job->bytes.data)
		job->failed = !file_write(job->path, PATH_DERIVED, job->bytes.data, job->bytes.size,
					  &job->error);
	else
		job->failed = !png_file_write(job->path, PATH_DERIVED, &job->image, &job->error);
	return NULL;
}

/*
 * Waits for a background write job and reports its error. The job keeps its image's memory for the
 * next frame.
 */
static bool end_job(struct write_job *job, struct error *error)
{
	if (job->running)
		pthread_join(job->thread, NULL);

	const bool failed = job->failed;

	if (failed)
		*error = job->error;
	free(job->path);
	free(job->bytes.data);
	*job = (struct write_job){ .image = job->image };
	return !failed;
}

static bool start_job(struct async_writer *writer, struct write_job *job, const char *path,
		      struct error *error)
{
	writer->next = (writer->next + 1) % writer->n_threads;
	job->path = strdup(path);
	if (!job->path)
		return fail_memory(error);
	/*
	 * The first file is written synchronously, so that an unwritable output directory is an
	 * error before the results of any frame are printed.
	 */
	if (writer->started && writer->n_threads > 1)
		job->running = pthread_create(&job->thread, NULL, run_job, job) == 0;
	writer->started = true;
	if (job->running)
		return true;
	run_job(job);
	return end_job(job, error);
}

bool async_writer_add_png(struct async_writer *writer, const char *path, const struct image *image,
			  struct error *error)
{
	struct write_job *job = &writer->jobs[writer->next];

	if (!end_job(job, error))
		return false;
	if (writer->n_threads == 1)
		return png_file_write(path, PATH_DERIVED, image, error);
	if (image_copy(&job->image, image) != 0)
		return fail_memory(error);
	return start_job(writer, job, path, error);
}

bool async_writer_add_bytes(struct async_writer *writer, const char *path, struct bytes bytes,
			    struct error *error)
{
	struct write_job *job = &writer->jobs[writer->next];
	const bool ok = end_job(job, error);

	job->bytes = bytes;
	if (!ok)
		return false;
	if (!bytes.data)
		return fail_memory(error);
	return start_job(writer, job, path, error);
}

bool async_writer_finish(struct async_writer *writer, struct error *error)
{
	struct error later;
	bool ok = true;

	for (uint32_t i = 0; i < writer->n_threads; i++) {
		struct write_job *job = &writer->jobs[(writer->next + i) % writer->n_threads];

		ok &= end_job(job, ok ? error : &later);
		image_finish(&job->image);
	}
	return ok;
}
