/* Write-back: stores the composition or one layer, optionally scaled, in the output's format. */
#include <errno.h>

#include "sim/pixels/render.h"

struct writeback_job {
	const struct renderer *renderer;
	const struct hw_writeback *writeback;
	struct surface staging;
	struct bands bands;
};

static void feed_composition(void *composer, uint32_t y, const struct line *dst)
{
	compose_line(composer, y, dst);
}

static void read_row(const struct writeback_job *job, struct render_worker *worker, uint32_t y,
		     const struct line *dst)
{
	if (job->writeback->kind == WRITEBACK_LAYER)
		layer_read(&worker->selected, 0, y, job->staging.w, dst);
	else if (job->writeback->kind == WRITEBACK_SCALED_COMPOSITION)
		scaler_read(&worker->scaler, y, dst);
	else
		compose_line(&worker->composer, y, dst);
}

static uint8_t *staging_row(const struct writeback_job *job, uint32_t plane, uint32_t y)
{
	return job->staging.planes[plane].memory + surface_address(&job->staging, plane, 0, y);
}

/*
 * Computes an 8-bit Y, Cb or Cr sample from one row of the RGB to YUV matrix and the sums of R, G
 * and B over four pixels.
 */
static uint8_t matrix_sample(const int16_t row[3], const int32_t sums[3], int64_t offset)
{
	const int64_t unit = 4LL * 256 * PIXEL_ONE;
	const int64_t value = row[0] * sums[0] + row[1] * sums[1] + row[2] * sums[2];

	return (uint8_t)clamp((value * 255 + offset * unit + unit / 2) / unit, 0, 255);
}

static void pack_nv12(const struct writeback_job *job, const struct line rows[2], uint32_t y)
{
	const int16_t(*matrix)[3] = yuv_writeback_matrix[job->writeback->yuv];
	const int32_t black = yuv_is_wide(job->writeback->yuv) ? 0 : 16;
	/* With an odd height or width, the last row or column counts twice in the chroma mean. */
	const uint32_t last_row = MIN(job->staging.h - 1 - y, 1), last_column = job->staging.w - 1;
	uint8_t *luma[2] = { staging_row(job, 0, y), staging_row(job, 0, y + last_row) };
	uint8_t *chroma = staging_row(job, 1, y);

	for (size_t x = 0; x < job->staging.w; x += 2) {
		int32_t sums[3] = { 0 };

		for (size_t i = 0; i < 4; i++) {
			const size_t row = i / 2 * last_row, column = MIN(x + i % 2, last_column);
			int32_t four_times[3];

			for (size_t c = 0; c < 3; c++) {
				sums[c] += rows[row].c[c][column];
				four_times[c] = 4 * rows[row].c[c][column];
			}
			luma[row][column] = matrix_sample(matrix[CH_Y], four_times, black);
		}
		chroma[x] = matrix_sample(matrix[CH_CB], sums, 128);
		chroma[x + 1] = matrix_sample(matrix[CH_CR], sums, 128);
	}
}

static void pack_rgb(const struct writeback_job *job, const struct line *line, uint32_t y)
{
	const struct kernels *kernels = &job->renderer->kernels;
	const struct word_layout layout = word_layout_linear(job->staging.format);
	struct line in_byte_order = { 0 };

	if (job->staging.format->planes[0].block_bytes == 4) {
		kernels->pack_words(staging_row(job, 0, y), line, &layout, job->staging.w);
		return;
	}
	for (size_t c = 0; c < 3; c++)
		in_byte_order.c[layout.shift[c] / 8] = line->c[c];
	kernels->pack_rgb24(staging_row(job, 0, y), &in_byte_order, job->staging.w);
}

static void write_band(void *context, uint32_t thread, size_t band)
{
	const struct writeback_job *job = context;
	struct render_worker *worker = job->renderer->workers[thread];
	const uint32_t first = (uint32_t)band * job->bands.rows;

	for (uint32_t y = first; y < MIN(first + job->bands.rows, job->staging.h); y++) {
		read_row(job, worker, y, &worker->lines[y % 2]);
		if (!format_is_yuv(job->staging.format))
			pack_rgb(job, &worker->lines[y % 2], y);
		else if (y % 2 == 1 || y + 1 == job->staging.h)
			pack_nv12(job, worker->lines, y - y % 2);
	}
}

static int start_source(const struct renderer *renderer, const struct hw_state *state,
			struct render_worker *worker, bool alpha)
{
	const struct hw_writeback *writeback = &state->writeback;
	const struct hw_layer *layer = &state->layers[writeback->layer];
	const bool scaled = writeback->output.w != layer_rotated_w(layer) ||
			    writeback->output.h != layer_rotated_h(layer);

	if (writeback->kind == WRITEBACK_LAYER)
		return layer_reader_start(&worker->selected, layer, scaled ? &state->scaler : NULL,
					  alpha, &renderer->kernels, &renderer->tables);
	if (writeback->kind == WRITEBACK_SCALED_COMPOSITION)
		return scaler_start(&worker->scaler, &state->scaler, &(const struct hw_clip){ 0 },
				    false, &renderer->kernels, feed_composition, &worker->composer);
	return 0;
}

int render_writeback(struct renderer *renderer, const struct hw_state *state, uint32_t n_threads)
{
	const struct hw_writeback *writeback = &state->writeback;
	const struct surface *output = &writeback->output;

	if (writeback->kind == WRITEBACK_NONE)
		return 0;

	struct writeback_job job = {
		.renderer = renderer,
		.writeback = writeback,
		.staging = { .format = output->format, .w = output->w, .h = output->h },
		.bands = bands_for(n_threads, output->h),
	};
	const bool alpha = writeback->kind == WRITEBACK_LAYER && format_has_alpha(output->format) &&
			   format_has_alpha(state->layers[writeback->layer].source.format);
	const uint32_t n_workers = job.bands.n_workers;
	const uint64_t size = surface_lay_out(&job.staging, 1);
	uint8_t *memory = scratch_reserve(&renderer->staging, size);

	if (!memory)
		return -ENOMEM;

	int err = renderer_start(renderer, state, n_workers, output->w, alpha);

	if (err)
		return err;
	for (uint32_t i = 0; i < n_workers; i++) {
		err = start_source(renderer, state, renderer->workers[i], alpha);
		if (err)
			return err;
	}
	surface_attach(&job.staging, memory, size);
	parallel_run(n_workers, job.bands.count, write_band, &job);
	surface_copy(output, &job.staging);
	return 0;
}
