/* A device's last error message, and the public getters for the result of its last post. */
#include <stdarg.h>
#include <stdio.h>

#include "driver/device.h"

int device_fail(struct malidp_device *device, int error, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(device->error, sizeof(device->error), format, arguments);
	va_end(arguments);
	return -error;
}

const char *malidp_device_get_error(const struct malidp_device *device)
{
	return device->error;
}

const struct malidp_result *malidp_device_get_result(const struct malidp_device *device)
{
	return &device->published.result;
}

const struct malidp_diagnostic *malidp_device_get_diagnostic(const struct malidp_device *device,
							     uint32_t index)
{
	if (index >= device->published.result.n_diagnostics)
		return NULL;
	return &device->diagnostics.items[index].public;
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
