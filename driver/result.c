/* The public getters for a device's last test or post. */
#include "driver/device.h"

const struct malidp_result *malidp_device_get_result(const struct malidp_device *device)
{
	return &device->published.result;
}

const struct malidp_diagnostic *malidp_device_get_diagnostic(const struct malidp_device *device,
							     uint32_t index)
{
	return index < device->published.result.n_diagnostics
		       ? &device->diagnostics.items[index].public
		       : NULL;
}

const struct malidp_event *malidp_device_get_event(const struct malidp_device *device,
						   uint32_t index)
{
	return index < device->published.result.n_events ? &device->published.events[index] : NULL;
}

const struct malidp_engine_timing *
malidp_device_get_engine_timing(const struct malidp_device *device, uint32_t id)
{
	if (!device->published.result.timing || id >= MAX_ENGINES ||
	    !device->report.engines[id].used)
		return NULL;
	return &device->published.engines[id];
}

const struct malidp_image *malidp_device_get_frame(const struct malidp_device *device)
{
	return device->frame.pixels ? &device->frame : NULL;
}
