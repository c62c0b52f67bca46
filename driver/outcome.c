#include "driver/outcome.h"

#include "driver/device.h"

static const struct name writebacks[] = {
	{ "none", 0 },
	{ "composition", MALIDP_WRITEBACK_COMPOSITION },
	{ "scaled-composition", MALIDP_WRITEBACK_SCALED_COMPOSITION },
	{ "layer", MALIDP_WRITEBACK_LAYER },
};

const struct name_list writeback_names = NAME_LIST("", writebacks, UINT32_MAX);

struct outcome device_outcome(const struct malidp_device *device)
{
	const struct malidp_result *result = &device->published.result;
	const struct hw_state *state = &device->state;

	return (struct outcome){
		.driver = device->diagnostics.driver,
		.product = state->config.product,
		.mode = &state->mode,
		.error = -result->error,
		.why = result->error ? device->error : "",
		.diagnostics = device->diagnostics.items,
		.n_diagnostics = result->n_diagnostics,
		.submit_ns = device->now_ns,
		.frame = malidp_device_get_frame(device),
		.state = result->error ? NULL : state,
		.scaler = result->scaler,
		.writeback = result->writeback,
		.timing = result->timing,
		.model = result->timing ? &device->report : NULL,
		.events = device->published.events,
		.n_events = result->n_events,
		.frame_end_ns =
			queue_frame_start(&device->queue, &state->mode, device->queue.next_frame),
		.has_headroom = device->params.values[MALIDP_PARAM_HEADROOM] != 0,
	};
}
