/* An interface's events, power, mode and allocator, and the fence of write-back. */
#include <errno.h>
#include <math.h>
#include <unistd.h>

#include "run/adf/device.h"

int adf_set_event(struct adf_file *file, struct call *call, void *arg)
{
	const struct adf_set_event *event = arg;

	(void)call;
	if (file->kind != ADF_ON_DISPLAY)
		return -EOPNOTSUPP;
	if (event->type > ADF_EVENT_HOTPLUG && event->type != MALIDP_ADF_EVENT_FLIP)
		return -EINVAL;
	if (file->wants[event->type] == (event->enabled != 0))
		return -EALREADY;
	file->wants[event->type] = event->enabled;
	return 0;
}

static void broadcast(const struct adf_device *device, const struct adf_event *event)
{
	for (const struct adf_file *file = device->files; file; file = file->next) {
		struct connection *connection = file->connection;

		if (file->wants[event->type] &&
		    connection->unread(connection) + event->length <= ADF_EVENT_RING)
			connection->send(connection, event, event->length);
	}
}

void adf_send_event(const struct adf_device *device, uint8_t type)
{
	struct adf_vsync_event event;

	memset(&event, 0, sizeof(event));
	event.base.type = type;
	event.base.length = sizeof(event);
	event.timestamp = (uint64_t)device->screen->tick_ns;
	broadcast(device, &event.base);
}

int adf_hotplug(struct backend *backend)
{
	const struct adf_device *device = (const struct adf_device *)backend;
	struct adf_hotplug_event event;

	memset(&event, 0, sizeof(event));
	event.base.type = ADF_EVENT_HOTPLUG;
	event.base.length = sizeof(event);
	event.connected = device->screen->monitor.connected;
	broadcast(device, &event.base);
	return 0;
}

int adf_blank(struct adf_file *file, struct call *call, void *arg)
{
	/* The program passes an int, so the register's upper half may hold anything. */
	const uint32_t state = (uint32_t)call->argument;
	struct adf_device *device = file->device;

	(void)arg;
	if (file->kind != ADF_ON_DISPLAY)
		return -EOPNOTSUPP;
	if (state > DRM_MODE_DPMS_OFF)
		return -EINVAL;
	if (state == device->dpms)
		return -EBUSY;
	if (device->n_steps == ADF_MAX_STEPS)
		return -ENOMEM;
	device->dpms = (uint8_t)state;
	return adf_queue(
		device,
		(struct adf_step){ .kind = state == DRM_MODE_DPMS_ON ? STEP_UNBLANK : STEP_BLANK },
		call);
}

/* It leaves the judge in any mode. */
static int check_mode(const struct adf_device *device, const struct drm_mode_modeinfo *mode)
{
	struct drm_mode_modeinfo reachable = *mode;

	reachable.clock = MIN(mode->clock, device->screen->max_clock_khz);
	if (malidp_device_set_mode(device->checker, &reachable) ||
	    fabs(mode_refresh_hz(mode) - mode->vrefresh) > 1)
		return -EINVAL;
	return mode->clock > device->screen->max_clock_khz ? -ERANGE : 0;
}

int adf_set_mode(struct adf_file *file, struct call *call, void *arg)
{
	struct adf_device *device = file->device;
	const struct drm_mode_modeinfo *mode = arg, before = device->checker->state.mode;

	if (file->kind != ADF_ON_DISPLAY)
		return -EOPNOTSUPP;
	if (device->dpms == DRM_MODE_DPMS_ON)
		return -EBUSY;

	const int err = device->n_steps == ADF_MAX_STEPS ? -ENOMEM : check_mode(device, mode);

	malidp_device_set_mode(device->checker, err ? &before : mode);
	return err ? err
		   : adf_queue(device, (struct adf_step){ .kind = STEP_MODE, .mode = *mode }, call);
}

/* Those of up to 32 bits that DRM had when ADF was written. */
static bool is_standard_rgb(const struct format *format)
{
	return format && (format_fourcc(format) == DRM_FORMAT_C8 ||
			  (format->model == MODEL_RGB && format->n_planes == 1 &&
			   format->components[CH_B].bits && format->planes[0].block_bytes <= 4));
}

/* The buffer is then the program's own, as any fd that it posts is. */
int adf_alloc(struct adf_file *file, struct call *call, void *arg)
{
	struct adf_simple_buffer_alloc *buffer = arg;
	const struct format *format = format_from_fourcc(buffer->format);
	struct adf_device *device = file->device;
	struct bo *bo;

	if (!is_standard_rgb(format) || buffer->w == 0 || buffer->h == 0)
		return -EINVAL;
	buffer->offset = 0;
	buffer->pitch = (uint32_t)align_up(format_row_bytes(format, 0, buffer->w),
					   device->checker->info.rotated_pitch_align);

	int err = bo_create(&device->screen->pool, (uint64_t)buffer->pitch * buffer->h, &bo);

	if (err)
		return err;
	call_write(call, call->argument, buffer, sizeof(*buffer));
	err = call_give_fd(call, bo->fd,
			   call->argument + offsetof(struct adf_simple_buffer_alloc, fd), true);
	bo_unref(bo);
	return err;
}

int adf_get_output_fence(struct adf_file *file, struct call *call, void *arg)
{
	struct adf_device *device = file->device;

	(void)arg;
	if (device->output_fence < 0)
		return -ENOENT;

	const int err = call->arg_readable
				? call_give_fd(call, device->output_fence, call->argument, true)
				: -EFAULT;

	if (!err) {
		close(device->output_fence);
		device->output_fence = -1;
	}
	return err;
}
