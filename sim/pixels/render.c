#include "sim/pixels/render.h"

#include <errno.h>
#include <stdlib.h>
#include <zlib.h>

#include "util/isal.h"

/*
 * A thread renders a band of up to this many rows at a time. Each band has to refill the scaler and
 * the rotation buffer, so shorter bands would waste time.
 */
enum {
	BAND_ROWS = 96,
	MAX_BANDS = UINT16_MAX / BAND_ROWS + MAX_THREADS
};

struct bands bands_for(uint32_t n_threads, uint32_t height)
{
	const uint32_t least = MAX((uint32_t)div_up(height, BAND_ROWS), 1);
	const uint32_t n_workers = MIN(least, (uint32_t)clamp(n_threads, 1, MAX_THREADS));
	const uint32_t n_bands = MAX((uint32_t)align_up(least, n_workers), 1);
	const uint32_t rows = MAX((uint32_t)align_up(div_up(height, n_bands), 2), 2);

	return (struct bands){ n_workers, (uint32_t)div_up(height, rows), rows };
}

void renderer_init(struct renderer *renderer, enum cpu_level level)
{
	*renderer = (struct renderer){ 0 };
	kernels_init(&renderer->kernels, level);
}

void renderer_finish(struct renderer *renderer)
{
	for (size_t i = 0; i < MAX_THREADS && renderer->workers[i]; i++) {
		struct render_worker *worker = renderer->workers[i];

		composer_finish(&worker->composer);
		layer_reader_finish(&worker->selected);
		scaler_finish(&worker->scaler);
		scratch_finish(&worker->scratch);
		free(worker);
	}
	color_tables_finish(&renderer->tables);
	scratch_finish(&renderer->staging);
}

static int worker_start(struct render_worker *worker, const struct renderer *renderer,
			const struct hw_state *state, uint32_t width, bool alpha)
{
	uint8_t *memory = scratch_reserve(&worker->scratch, 2 * line_bytes(width));

	if (!memory)
		return -ENOMEM;
	worker->lines[0] = line_over(memory, width, alpha);
	worker->lines[1] = line_over(memory + line_bytes(width), width, alpha);
	return composer_start(&worker->composer, state, &renderer->kernels, &renderer->tables);
}

int renderer_start(struct renderer *renderer, const struct hw_state *state, uint32_t n_workers,
		   uint32_t width, bool alpha)
{
	int err = color_tables_prepare(&renderer->tables, state);

	if (err)
		return err;
	for (uint32_t i = 0; i < n_workers; i++) {
		if (!renderer->workers[i])
			renderer->workers[i] = calloc(1, sizeof(struct render_worker));
		if (!renderer->workers[i])
			return -ENOMEM;
		err = worker_start(renderer->workers[i], renderer, state, width, alpha);
		if (err)
			return err;
	}
	return 0;
}

struct frame_job {
	const struct renderer *renderer;
	const struct hw_state *state;
	const struct render_target *target;
	struct bands bands;
	uint32_t band_crcs[MAX_BANDS];
};

static void pack_rgb48(uint8_t *dst, const struct line *line, size_t n)
{
	for (size_t i = 0; i < n; i++) {
		const uint16_t rgb[3] = { pixel_to_16(line->c[0][i]), pixel_to_16(line->c[1][i]),
					  pixel_to_16(line->c[2][i]) };

		memcpy(dst + sizeof(rgb) * i, rgb, sizeof(rgb));
	}
}

static void render_line(const struct frame_job *job, struct render_worker *worker, uint32_t y)
{
	const struct render_target *target = job->target;
	const struct hw_color *color = &job->state->color;
	const struct line *line = &worker->lines[0];
	const bool needs_line = target->rgb16 || color->has_ctm || color_has_gamma(color);
	const uint32_t w = target->rgb8->w;

	if (!needs_line && compose_rgb24(&worker->composer, y, image_row(target->rgb8, y)))
		return;
	compose_line(&worker->composer, y, line);
	color_output(line, color, &job->renderer->tables, w);
	job->renderer->kernels.pack_rgb24(image_row(target->rgb8, y), line, w);
	if (target->rgb16)
		pack_rgb48(image_row(target->rgb16, y), line, w);
}

static void render_band(struct frame_job *job, uint32_t thread, size_t band)
{
	const struct image *rgb8 = job->target->rgb8;
	const uint32_t first = (uint32_t)band * job->bands.rows;
	uint32_t crc = 0;

	for (uint32_t y = first; y < MIN(first + job->bands.rows, rgb8->h); y++) {
		render_line(job, job->renderer->workers[thread], y);
		if (job->target->crc)
			crc = crc32_add(crc, image_row(rgb8, y), image_stride(rgb8));
	}
	job->band_crcs[band] = crc;
}

static void run_job(void *context, uint32_t thread, size_t index)
{
	struct frame_job *job = context;

	if (index > 0)
		render_band(job, thread, index - 1);
	else if (job->target->side_job)
		job->target->side_job(job->target->side_context);
}

int render_frame(struct renderer *renderer, const struct hw_state *state, uint32_t n_threads,
		 const struct render_target *target)
{
	const uint32_t w = state->mode.hdisplay, h = state->mode.vdisplay;
	const struct bands bands = bands_for(n_threads, h);
	struct frame_job job = {
		.renderer = renderer, .state = state, .target = target, .bands = bands
	};

	if (renderer_start(renderer, state, bands.n_workers, w, false) != 0)
		return -ENOMEM;
	if (image_reshape(target->rgb8, w, h, 3, 8) != 0)
		return -ENOMEM;
	if (target->rgb16 && image_reshape(target->rgb16, w, h, 3, 16) != 0)
		return -ENOMEM;
	parallel_run(bands.n_workers, 1 + bands.count, run_job, &job);
	if (!target->crc)
		return 0;

	*target->crc = 0;
	for (uint32_t y = 0; y < h; y += bands.rows)
		*target->crc = (uint32_t)crc32_combine(*target->crc, job.band_crcs[y / bands.rows],
						       3L * w * MIN(h - y, bands.rows));
	return 0;
}
