#include "driver/submit.h"

#include <errno.h>

#include "driver/afbc_content.h"
#include "driver/flip.h"
#include "sim/pixels/codec.h"

void device_begin_check(struct malidp_device *device, const struct driver *driver)
{
	device->published.result = (struct malidp_result){ 0 };
	device->diagnostics.driver = driver;
	diagnostics_clear(&device->diagnostics);
}

static int publish_diagnostics(struct malidp_device *device)
{
	struct malidp_result *result = &device->published.result;
	const int error = diagnostics_sort(&device->diagnostics);
	const struct diagnostic *first = device->diagnostics.items;

	result->error = error;
	result->n_diagnostics = (uint32_t)device->diagnostics.count;
	if (error == -ENOMEM)
		return device_fail(device, ENOMEM, "out of memory");
	if (error)
		return device_fail(device, -error, "%s: %s [%s]", first->where, first->message,
				   first->public.rule);
	return 0;
}

static void publish_scaler_and_writeback(struct malidp_device *device)
{
	const struct hw_scaler *scaler = &device->state.scaler;
	const struct hw_writeback *writeback = &device->state.writeback;
	struct published *published = &device->published;

	if (scaler->use != SCALER_OFF) {
		published->scaler = (struct malidp_scaler){
			.in_w = scaler->h.in,
			.in_h = scaler->v.in,
			.out_w = scaler->h.out,
			.out_h = scaler->v.out,
			.h_set = scaler->h.set,
			.h_init = scaler->h.init,
			.h_delta = scaler->h.delta,
			.v_set = scaler->v.set,
			.v_init = scaler->v.init,
			.v_delta = scaler->v.delta,
		};
		published->result.scaler = &published->scaler;
	}
	if (writeback->kind != WRITEBACK_NONE) {
		published->writeback =
			(struct malidp_writeback){ (enum malidp_writeback_kind)writeback->kind,
						   writeback->buffer_index, NULL };
		published->result.writeback = &published->writeback;
	}
}

int device_end_check(struct malidp_device *device)
{
	const int error = publish_diagnostics(device);

	if (!error)
		publish_scaler_and_writeback(device);
	return error;
}

static struct malidp_image publish_image(const struct image *image, uint32_t crc)
{
	return (struct malidp_image){
		.w = image->w,
		.h = image->h,
		.channels = image->channels,
		.depth = image->depth,
		.stride = image_stride(image),
		.pixels = image->data,
		.crc = crc,
	};
}

struct timing_job {
	struct malidp_device *device;
	int64_t fence_ns;
	int err;
};

static void run_timing_job(void *context)
{
	struct timing_job *job = context;

	job->err = device_queue_flip(job->device, job->fence_ns);
}

/* The timing model and the renderer only read the hardware state, so they can run in parallel. */
static int draw_and_time(struct malidp_device *device, int64_t fence_ns, uint32_t n_threads,
			 uint32_t depth)
{
	struct timing_job timing = { .device = device, .fence_ns = fence_ns };
	uint32_t crc;
	const struct render_target target = {
		.rgb8 = &device->rgb8,
		.rgb16 = depth == 16 ? &device->rgb16 : NULL,
		.crc = &crc,
		.side_job = run_timing_job,
		.side_context = &timing,
	};
	const int err = render_frame(&device->renderer, &device->state, n_threads, &target);

	if (err)
		return err;
	device->frame = publish_image(depth == 16 ? &device->rgb16 : &device->rgb8, crc);
	return timing.err;
}

static bool planes_share_memory(const struct surface_plane *a, const struct surface_plane *b)
{
	return (uintptr_t)a->memory < (uintptr_t)b->memory + b->size &&
	       (uintptr_t)b->memory < (uintptr_t)a->memory + a->size;
}

/*
 * If write-back will overwrite an input buffer, points the hardware state at a copy of that buffer,
 * so that a pixel can still be traced back to its source after the frame is drawn.
 */
static int copy_overwritten_inputs(struct malidp_device *device)
{
	struct hw_state *state = &device->state;
	const struct surface_plane *output = state->writeback.output.planes;

	for (uint32_t i = 0; i < state->n_layers * FORMAT_MAX_PLANES; i++) {
		struct surface_plane *plane =
			&state->layers[i / FORMAT_MAX_PLANES].source.planes[i % FORMAT_MAX_PLANES];

		if (!planes_share_memory(plane, &output[0]) &&
		    !planes_share_memory(plane, &output[1]))
			continue;

		uint8_t *copy = scratch_reserve(&device->kept_inputs[i], plane->size);

		if (!copy)
			return -ENOMEM;
		plane->memory = memcpy(copy, plane->memory, plane->size);
	}
	return 0;
}

static int flip_and_render(struct malidp_device *device, int64_t fence_ns)
{
	const double *params = device->params.values;
	const uint32_t n_threads = (uint32_t)params[MALIDP_PARAM_THREADS];
	const uint32_t depth = (uint32_t)params[MALIDP_PARAM_FRAME_DEPTH];
	const bool render = params[MALIDP_PARAM_RENDER] != 0;
	const struct hw_writeback *writeback = &device->state.writeback;
	const struct storage output = { .surface = writeback->output, .yuv = writeback->yuv };

	device->frame.pixels = NULL;

	int err = copy_overwritten_inputs(device);

	if (err)
		return err;
	if (render)
		err = draw_and_time(device, fence_ns, n_threads, depth);
	else
		err = device_queue_flip(device, fence_ns);
	if (err)
		return err;
	if (render_writeback(&device->renderer, &device->state, n_threads))
		return -ENOMEM;
	if (!render || writeback->kind == WRITEBACK_NONE)
		return 0;

	if (codec_decode(&output, depth, &device->writeback))
		return -ENOMEM;
	device->published.writeback_image =
		publish_image(&device->writeback, image_crc(&device->writeback));
	device->published.writeback.image = &device->published.writeback_image;
	return 0;
}

int device_scan_out(struct malidp_device *device, int64_t fence_ns)
{
	int err = decode_afbc_layers(device);

	if (!err)
		err = flip_and_render(device, fence_ns);
	if (err)
		device->diagnostics.out_of_memory = true;
	return publish_diagnostics(device);
}
