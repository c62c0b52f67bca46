/* Testing and posting: validation, then timing and pixels, then the outcome. */
#include <errno.h>

#include "driver/device.h"
#include "driver/run_timing.h"
#include "sim/pixels/codec.h"

static void begin(struct malidp_device *device)
{
	device->outcome.result = (struct malidp_result){ 0 };
	diagnostics_clear(&device->diagnostics);
}

static int conclude(struct malidp_device *device)
{
	struct malidp_result *result = &device->outcome.result;
	const int error = diagnostics_settle(&device->diagnostics);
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

/* Checks the sizes, before anything is read through them. */
static bool open_post(struct malidp_device *device, const struct adf_buffer_config *buffers,
		      size_t n_buffers, const struct malidp_custom_data *custom, size_t size,
		      struct post *post)
{
	struct diagnostics *out = &device->diagnostics;
	const struct place place = at_post(FIELD_MALIDP_BUFFERS);

	begin(device);
	if (n_buffers > ADF_MAX_BUFFERS || (!buffers && n_buffers > 0)) {
		diagnose(out, RULE_CUSTOM_DATA, at_post(FIELD_ADF_BUFFERS),
			 "the list of %zu ADF buffers is NULL or longer than %d", n_buffers,
			 ADF_MAX_BUFFERS);
	} else if (!custom || size < sizeof(*custom)) {
		diagnose(out, RULE_CUSTOM_DATA, place,
			 "the custom data is NULL or shorter than its header of %zu bytes",
			 sizeof(*custom));
	} else if (custom->sizeof_malidp_buffer_config != sizeof(struct malidp_buffer_config)) {
		diagnose(out, RULE_CUSTOM_DATA, place, "sizeof_malidp_buffer_config is %u",
			 custom->sizeof_malidp_buffer_config);
		hint(out, "use %zu", sizeof(struct malidp_buffer_config));
	} else if (custom->n_malidp_buffer_configs > ADF_MAX_BUFFERS) {
		diagnose(out, RULE_CUSTOM_DATA, place, "there are %u configs, more than %d",
			 custom->n_malidp_buffer_configs, ADF_MAX_BUFFERS);
	} else if (size != MALIDP_CUSTOM_DATA_SIZE(custom->n_malidp_buffer_configs)) {
		diagnose(out, RULE_CUSTOM_DATA, place,
			 "the custom data has %zu bytes for %u configs", size,
			 custom->n_malidp_buffer_configs);
		hint(out, "use %zu", MALIDP_CUSTOM_DATA_SIZE(custom->n_malidp_buffer_configs));
	} else {
		*post = (struct post){ buffers, custom->buffers, (uint32_t)n_buffers,
				       custom->n_malidp_buffer_configs };
		return true;
	}
	return false;
}

static void publish_setting(struct malidp_device *device)
{
	const struct hw_scaler *scaler = &device->state.scaler;
	const struct hw_writeback *writeback = &device->state.writeback;
	struct outcome *outcome = &device->outcome;

	if (scaler->use != SCALER_OFF) {
		outcome->scaler = (struct malidp_scaler){
			scaler->h.in,	scaler->v.in,	 scaler->h.out,	  scaler->v.out,
			scaler->h.set,	scaler->h.init,	 scaler->h.delta, scaler->v.set,
			scaler->v.init, scaler->v.delta,
		};
		outcome->result.scaler = &outcome->scaler;
	}
	if (writeback->kind != WRITEBACK_NONE) {
		outcome->writeback =
			(struct malidp_writeback){ (enum malidp_writeback_kind)writeback->kind,
						   writeback->buffer_index, NULL };
		outcome->result.writeback = &outcome->writeback;
	}
}

int device_test(struct malidp_device *device, const struct post *post)
{
	begin(device);
	check_post(post, &device->handles, &device->state, &device->diagnostics, &device->entries);
	if (conclude(device) == 0)
		publish_setting(device);
	return device->outcome.result.error;
}

int malidp_device_test(struct malidp_device *device, const struct adf_buffer_config *buffers,
		       size_t n_buffers, const struct malidp_custom_data *custom_data,
		       size_t custom_data_size)
{
	struct post post;

	if (!open_post(device, buffers, n_buffers, custom_data, custom_data_size, &post))
		return conclude(device);
	return device_test(device, &post);
}

static struct malidp_image publish_image(const struct image *image, uint32_t crc)
{
	return (struct malidp_image){
		image->w,    image->h, image->channels, image->depth, image_stride(image),
		image->data, crc
	};
}

struct timing_job {
	struct malidp_device *device;
	const struct post *post;
	int err;
};

static void run_timing(void *context)
{
	struct timing_job *job = context;

	job->err = post_time(job->device, job->post);
}

/* Both only read the state, so with several threads the timing model runs beside the pixels. */
static int draw_and_time(struct malidp_device *device, const struct post *post, uint32_t n_threads,
			 uint32_t depth)
{
	struct timing_job timing = { device, post, 0 };
	uint32_t crc;
	const struct render_target target = { &device->rgb8, depth == 16 ? &device->rgb16 : NULL,
					      &crc, run_timing, &timing };
	const int err = render_frame(&device->renderer, &device->state, n_threads, &target);

	if (!err)
		device->frame = publish_image(depth == 16 ? &device->rgb16 : &device->rgb8, crc);
	return err ? err : timing.err;
}

static bool planes_share_memory(const struct surface_plane *a, const struct surface_plane *b)
{
	return (uintptr_t)a->memory < (uintptr_t)b->memory + b->size &&
	       (uintptr_t)b->memory < (uintptr_t)a->memory + a->size;
}

/* Points the state at copies of inputs that write-back will change, so that it still gives this
 * frame. */
static int keep_overwritten_inputs(struct malidp_device *device)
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

static int carry_out(struct malidp_device *device, const struct post *post)
{
	const double *params = device->params.values;
	const uint32_t n_threads = (uint32_t)params[MALIDP_PARAM_THREADS];
	const uint32_t depth = (uint32_t)params[MALIDP_PARAM_FRAME_DEPTH];
	const bool render = params[MALIDP_PARAM_RENDER] != 0;
	const struct hw_writeback *writeback = &device->state.writeback;
	const struct storage output = { .surface = writeback->output, .yuv = writeback->yuv };

	device->frame.pixels = NULL;
	if (keep_overwritten_inputs(device) ||
	    (render ? draw_and_time(device, post, n_threads, depth) : post_time(device, post)) ||
	    render_writeback(&device->renderer, &device->state, n_threads))
		return -ENOMEM;
	if (!render || writeback->kind == WRITEBACK_NONE)
		return 0;

	if (codec_decode(&output, depth, &device->writeback))
		return -ENOMEM;
	device->outcome.writeback_image =
		publish_image(&device->writeback, image_crc(&device->writeback));
	device->outcome.writeback.image = &device->outcome.writeback_image;
	return 0;
}

static void run_post(struct malidp_device *device, const struct post *post)
{
	if (device->observer)
		device->observer->before_post(device->observer, post);
	if (device_test(device, post) == 0) {
		check_afbc_content(&device->state, &device->diagnostics);
		if (carry_out(device, post))
			device->diagnostics.out_of_memory = true;
		conclude(device);
	}
	if (device->observer)
		device->observer->after_post(device->observer);
}

int malidp_device_post(struct malidp_device *device, const struct adf_buffer_config *buffers,
		       size_t n_buffers, const struct malidp_custom_data *custom_data,
		       size_t custom_data_size)
{
	struct post post;

	if (open_post(device, buffers, n_buffers, custom_data, custom_data_size, &post))
		run_post(device, &post);
	else
		conclude(device);
	device->n_posts++;
	return device->outcome.result.error;
}

const struct malidp_result *malidp_device_get_result(const struct malidp_device *device)
{
	return &device->outcome.result;
}

const struct malidp_diagnostic *malidp_device_get_diagnostic(const struct malidp_device *device,
							     uint32_t index)
{
	return index < device->outcome.result.n_diagnostics
		       ? &device->diagnostics.items[index].public
		       : NULL;
}

const struct malidp_event *malidp_device_get_event(const struct malidp_device *device,
						   uint32_t index)
{
	return index < device->outcome.result.n_events ? &device->outcome.events[index] : NULL;
}

const struct malidp_engine_timing *
malidp_device_get_engine_timing(const struct malidp_device *device, uint32_t id)
{
	if (!device->outcome.result.timing || id >= MAX_ENGINES || !device->report.engines[id].used)
		return NULL;
	return &device->outcome.engines[id];
}

const struct malidp_image *malidp_device_get_frame(const struct malidp_device *device)
{
	return device->frame.pixels ? &device->frame : NULL;
}
