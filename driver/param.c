/* Validates and applies a device's settings: its parameters, mode, gamma and colour matrix. */
#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "driver/device.h"

const struct param param_table[N_PARAMS] = {
	[MALIDP_PARAM_ROTATION_MEMORY] = { .key = "rotation_memory",
					   .min = 0,
					   .max = 1 << 26,
					   .integer = true },
	[MALIDP_PARAM_MAX_LINE_SIZE] = { .key = "max_line_size",
					 .min = 640,
					 .max = 8192,
					 .integer = true,
					 .fallback = 4096 },
	[MALIDP_PARAM_MCLK_KHZ] = { .key = "mclk_khz",
				    .min = 1,
				    .max = MAX_CLOCK_KHZ,
				    .integer = true,
				    .fallback = 600000 },
	[MALIDP_PARAM_ACLK_KHZ] = { .key = "aclk_khz",
				    .min = 1,
				    .max = MAX_CLOCK_KHZ,
				    .integer = true,
				    .fallback = 600000 },
	[MALIDP_PARAM_AXI_BURST_LENGTH] = { .group = "axi",
					    .key = "burst_length",
					    .min = 1,
					    .max = 256,
					    .integer = true,
					    .fallback = 16 },
	[MALIDP_PARAM_AXI_OUTSTANDING] = { .group = "axi",
					   .key = "outstanding",
					   .min = 1,
					   .max = TIMING_MAX_OUTSTANDING,
					   .integer = true,
					   .fallback = 16 },
	[MALIDP_PARAM_AXI_BUS_BITS] = { .group = "axi",
					.key = "bus_bits",
					.min = 32,
					.max = 512,
					.integer = true },
	[MALIDP_PARAM_PREFETCH_LINES] = { .key = "prefetch_lines",
					  .min = 0,
					  .max = 1024,
					  .integer = true,
					  .fallback = 5 },
	[MALIDP_PARAM_FIFO_BYTES] = { .key = "fifo_bytes",
				      .min = 128,
				      .max = 1 << 26,
				      .integer = true },
	[MALIDP_PARAM_BANDWIDTH_MBPS] = { .key = "bandwidth_mbps",
					  .min = 1,
					  .max = TIMING_MAX_BANDWIDTH_MBPS,
					  .fallback = 6400 },
	[MALIDP_PARAM_LATENCY_NS] = { .key = "latency_ns",
				      .min = 0,
				      .max = TIMING_MAX_LATENCY_NS,
				      .fallback = 150 },
	[MALIDP_PARAM_STALL_EVERY_US] = { .group = "stall",
					  .key = "every_us",
					  .min = 0,
					  .max = 1e6 },
	[MALIDP_PARAM_STALL_FOR_US] = { .group = "stall", .key = "for_us", .min = 0, .max = 1e6 },
	[MALIDP_PARAM_AFBC_RATIO] = { .key = "afbc_ratio", .min = 0, .max = 1 },
	[MALIDP_PARAM_THREADS] = { .key = "threads",
				   .min = 1,
				   .max = MAX_THREADS,
				   .integer = true,
				   .fallback = 1 },
	[MALIDP_PARAM_FRAME_DEPTH] = { .key = "frame depth",
				       .min = 8,
				       .max = 16,
				       .integer = true,
				       .fallback = 8 },
	[MALIDP_PARAM_RENDER] = { .key = "render",
				  .min = 0,
				  .max = 1,
				  .integer = true,
				  .fallback = 1 },
	[MALIDP_PARAM_TIMING] = { .key = "timing",
				  .min = 0,
				  .max = 1,
				  .integer = true,
				  .fallback = 1 },
	[MALIDP_PARAM_HEADROOM] = { .key = "headroom", .min = 0, .max = 1, .integer = true },
};

void param_path(enum malidp_param param, char *text, size_t size)
{
	const struct param *row = &param_table[param];

	snprintf(text, size, "%s.%s%s%s",
		 (uint32_t)param < FIRST_MEMORY_PARAM ? "device" : "memory",
		 row->group ? row->group : "", row->group ? "." : "", row->key);
}

double malidp_device_get_param(const struct malidp_device *device, enum malidp_param param)
{
	return (uint32_t)param < N_PARAMS ? device->params.values[param] : -1;
}

static double default_of(const struct malidp_device *device, enum malidp_param param)
{
	const struct product *product = device->state.config.product;
	const uint32_t line =
		(uint32_t)(device->params.given[MALIDP_PARAM_MAX_LINE_SIZE]
				   ? device->params.values[MALIDP_PARAM_MAX_LINE_SIZE]
				   : param_table[MALIDP_PARAM_MAX_LINE_SIZE].fallback);

	switch (param) {
	case MALIDP_PARAM_ROTATION_MEMORY:
		return product_rotation_memory(product, line);
	case MALIDP_PARAM_MCLK_KHZ:
	case MALIDP_PARAM_ACLK_KHZ:
		return fmax(param_table[param].fallback, device->state.mode.clock);
	case MALIDP_PARAM_AXI_BUS_BITS:
		return product->bus_bits;
	case MALIDP_PARAM_FIFO_BYTES:
		return product->fifo_bytes_per_pixel * line;
	default:
		return param_table[param].fallback;
	}
}

void device_apply_params(struct malidp_device *device)
{
	double *values = device->params.values;

	for (uint32_t param = 0; param < N_PARAMS; param++) {
		if (!device->params.given[param])
			values[param] = default_of(device, param);
	}
	device->state.config = (struct hw_config){
		.product = device->state.config.product,
		.max_line_size = (uint32_t)values[MALIDP_PARAM_MAX_LINE_SIZE],
		.rotation_memory = (uint32_t)values[MALIDP_PARAM_ROTATION_MEMORY],
		.mclk_khz = (uint32_t)values[MALIDP_PARAM_MCLK_KHZ],
		.aclk_khz = (uint32_t)values[MALIDP_PARAM_ACLK_KHZ],
		.burst_length = (uint32_t)values[MALIDP_PARAM_AXI_BURST_LENGTH],
		.outstanding = (uint32_t)values[MALIDP_PARAM_AXI_OUTSTANDING],
		.bus_bits = (uint32_t)values[MALIDP_PARAM_AXI_BUS_BITS],
		.prefetch_lines = (uint32_t)values[MALIDP_PARAM_PREFETCH_LINES],
		.fifo_bytes = (uint32_t)values[MALIDP_PARAM_FIFO_BYTES],
	};
	device->state.memory = (struct hw_memory){
		.bandwidth_mbps = values[MALIDP_PARAM_BANDWIDTH_MBPS],
		.latency_ns = values[MALIDP_PARAM_LATENCY_NS],
		.stall_every_us = values[MALIDP_PARAM_STALL_EVERY_US],
		.stall_for_us = values[MALIDP_PARAM_STALL_FOR_US],
		.afbc_ratio = values[MALIDP_PARAM_AFBC_RATIO],
	};
}

static int check_mode_size(struct malidp_device *device, const struct drm_mode_modeinfo *mode,
			   uint32_t line)
{
	if (MAX(mode->hdisplay, mode->vdisplay) <= line)
		return 0;
	return device_fail(device, EINVAL, "the mode, %ux%u, is larger than a max_line_size of %u",
			   mode->hdisplay, mode->vdisplay, line);
}

static int check_mode_clock(struct malidp_device *device, const struct drm_mode_modeinfo *mode,
			    uint32_t mclk)
{
	if (mode->clock <= mclk)
		return 0;
	return device_fail(device, EINVAL,
			   "the mode's pixel clock, %u kHz, is above an mclk of %u kHz",
			   mode->clock, mclk);
}

static int check_line_size(struct malidp_device *device, uint32_t line)
{
	const struct product *product = device->state.config.product;
	char options[64] = "";

	if (product_rotation_memory(product, line) ||
	    device->params.given[MALIDP_PARAM_ROTATION_MEMORY])
		return check_mode_size(device, &device->state.mode, line);

	for (size_t i = 0; i < MAX_LINE_OPTIONS && product->line_options[i].max_line_size; i++)
		snprintf(options + strlen(options), sizeof(options) - strlen(options), "%s%u",
			 i ? ", " : "", product->line_options[i].max_line_size);
	return device_fail(device, EINVAL,
			   "%s is built with a max_line_size of %s, not %u; for another, set "
			   "rotation_memory too",
			   product->name, options, line);
}

static int check_power_of_two(struct malidp_device *device, enum malidp_param param, uint32_t value,
			      uint32_t min, uint32_t max)
{
	if (value >= min && value <= max && (value & (value - 1)) == 0)
		return 0;
	return device_fail(device, EINVAL, "%s must be a power of two from %u to %u on %s, not %u",
			   param_table[param].key, min, max, device->info.product, value);
}

static int check_param(struct malidp_device *device, enum malidp_param param, double value)
{
	const struct product *product = device->state.config.product;
	const struct param *row = &param_table[param];

	if (!(value >= row->min && value <= row->max) || (row->integer && value != floor(value)))
		return device_fail(device, EINVAL,
				   "%s must be a %snumber from %.0f to %.0f, not %.10g", row->key,
				   row->integer ? "whole " : "", row->min, row->max, value);

	switch (param) {
	case MALIDP_PARAM_MAX_LINE_SIZE:
		return check_line_size(device, (uint32_t)value);
	case MALIDP_PARAM_MCLK_KHZ:
		return check_mode_clock(device, &device->state.mode, (uint32_t)value);
	case MALIDP_PARAM_AXI_BURST_LENGTH:
		return check_power_of_two(device, param, (uint32_t)value, product->min_burst,
					  product->max_burst);
	case MALIDP_PARAM_AXI_BUS_BITS:
	case MALIDP_PARAM_FRAME_DEPTH:
		return check_power_of_two(device, param, (uint32_t)value, (uint32_t)row->min,
					  (uint32_t)row->max);
	default:
		return 0;
	}
}

int malidp_device_set_param(struct malidp_device *device, enum malidp_param param, double value)
{
	if ((uint32_t)param >= N_PARAMS)
		return device_fail(device, EINVAL, "there is no param %d", (int)param);
	if (check_param(device, param, value))
		return -EINVAL;
	device->params.values[param] = value;
	device->params.given[param] = true;
	device_apply_params(device);
	return 0;
}

int malidp_mode_from_name(const char *name, struct drm_mode_modeinfo *mode)
{
	if (!name || !mode)
		return -EINVAL;

	const int err = mode_from_name(name, mode);

	return err == -ENOENT ? -EINVAL : err;
}

static int check_sync(struct malidp_device *device, char axis, uint32_t active, uint32_t start,
		      uint32_t end, uint32_t total)
{
	if (active >= device->info.min_size && start >= active && end >= start && total >= end)
		return 0;
	return device_fail(device, EINVAL,
			   "the mode needs %u <= %cdisplay <= %csync_start <= %csync_end <= "
			   "%ctotal, but they are %u, %u, %u, %u",
			   device->info.min_size, axis, axis, axis, axis, active, start, end,
			   total);
}

static int check_mode(struct malidp_device *device, const struct drm_mode_modeinfo *mode)
{
	const bool mclk_given = device->params.given[MALIDP_PARAM_MCLK_KHZ];

	if (!mode)
		return device_fail(device, EINVAL, "the mode is NULL");
	if (mode->flags & DRM_MODE_FLAG_INTERLACE)
		return device_fail(device, EINVAL, "the mode is interlaced, which is not modelled");
	if (check_sync(device, 'h', mode->hdisplay, mode->hsync_start, mode->hsync_end,
		       mode->htotal))
		return -EINVAL;
	if (check_sync(device, 'v', mode->vdisplay, mode->vsync_start, mode->vsync_end,
		       mode->vtotal))
		return -EINVAL;
	if (check_mode_size(device, mode, device->state.config.max_line_size))
		return -EINVAL;
	if (check_mode_clock(device, mode,
			     mclk_given ? device->state.config.mclk_khz : MAX_CLOCK_KHZ))
		return -EINVAL;
	if (mode_refresh_hz(mode) < 0.1)
		return device_fail(
			device, EINVAL,
			"with a clock of %u kHz the mode has less than one frame in ten seconds",
			mode->clock);
	return 0;
}

int malidp_device_set_mode(struct malidp_device *device, const struct drm_mode_modeinfo *mode)
{
	if (check_mode(device, mode))
		return -EINVAL;
	if (!mode_same_timing(mode, &device->state.mode)) {
		queue_leave_mode(&device->queue, &device->state.mode);
		device->frame.pixels = NULL;
	}
	device->state.mode = *mode;
	device_apply_params(device);
	return 0;
}

const struct drm_mode_modeinfo *malidp_device_get_mode(const struct malidp_device *device)
{
	return &device->state.mode;
}

int malidp_device_set_gamma(struct malidp_device *device, double gamma)
{
	if (gamma != MALIDP_GAMMA_NONE && gamma != MALIDP_GAMMA_SRGB &&
	    !(gamma >= 0.1 && gamma <= 10))
		return device_fail(device, EINVAL, "gamma must be from 0.1 to 10, not %g", gamma);
	device->state.color.gamma = gamma == MALIDP_GAMMA_SRGB ? HW_GAMMA_SRGB : gamma;
	return 0;
}

int malidp_device_set_ctm(struct malidp_device *device, const double *ctm)
{
	struct hw_color color = { .has_ctm = ctm != NULL, .gamma = device->state.color.gamma };

	for (size_t i = 0; ctm && i < ARRAY_SIZE(color.ctm); i++) {
		if (!(ctm[i] >= -8 && ctm[i] < 8))
			return device_fail(device, EINVAL,
					   "ctm[%zu] is %g, but Q3.12 holds -8 to under 8", i,
					   ctm[i]);
		color.ctm[i] = (int16_t)clamp(llround(ctm[i] * 4096), INT16_MIN, INT16_MAX);
	}
	device->state.color = color;
	return 0;
}
