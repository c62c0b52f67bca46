/* An ADF interface's events, DPMS state, mode and buffer allocator, and the write-back fence. */
#include <errno.h>
#include <math.h>
#include <unistd.h>

#include "run/adf/device.h"

int adf_set_event_ioctl(struct adf_file *file, struct call *call UNUSED, void *arg)
{
	const struct adf_set_event *event = arg;

	if (file->kind != ADF_ON_DISPLAY)
		return -EOPNOTSUPP;
	if (event->type > ADF_EVENT_HOTPLUG && event->type != MALIDP_ADF_EVENT_FLIP)
		return -EINVAL;
	if (file->event_enabled[event->type] == (event->enabled != 0))
		return -EALREADY;
	file->event_enabled[event->type] = event->enabled;
	return 0;
}

/*
 * Sends an ADF event to each file that has enabled its type. A file whose event queue is full
 * misses it.
 */
static void broadcast(const struct adf_device *device, const struct adf_event *event)
{
	for (const struct adf_file *file = device->files; file; file = file->next) {
		struct connection *connection = file->connection;

		if (file->event_enabled[event->type] &&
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

int adf_blank_ioctl(struct adf_file *file, struct call *call, void *arg UNUSED)
{
	/* ADF_BLANK's argument is an int, so the upper 32 bits of its register may be garbage. */
	const uint32_t state = (uint32_t)call->argument;
	struct adf_device *device = file->device;

	if (file->kind != ADF_ON_DISPLAY)
		return -EOPNOTSUPP;
	if (state > DRM_MODE_DPMS_OFF)
		return -EINVAL;
	if (state == device->dpms)
		return -EBUSY;
	if (device->n_commands == ADF_MAX_COMMANDS)
		return -ENOMEM;
	device->dpms = (uint8_t)state;

	const struct adf_command command = {
		.kind = state == DRM_MODE_DPMS_ON ? ADF_COMMAND_UNBLANK : ADF_COMMAND_BLANK,
	};

	return adf_queue_command(device, command, call);
}

/*
 * Checks a display mode by setting it on the device that checks posts. Afterwards the caller must
 * give that device the mode that it should keep.
 */
static int check_mode(const struct adf_device *device, const struct drm_mode_modeinfo *mode)
{
	struct drm_mode_modeinfo clamped = *mode;

	clamped.clock = MIN(mode->clock, device->screen->max_clock_khz);
	if (malidp_device_set_mode(device->checker, &clamped) != 0)
		return -EINVAL;
	if (fabs(mode_refresh_hz(mode) - mode->vrefresh) > 1)
		return -EINVAL;
	if (mode->clock > device->screen->max_clock_khz)
		return -ERANGE;
	return 0;
}

int adf_set_mode_ioctl(struct adf_file *file, struct call *call, void *arg)
{
	struct adf_device *device = file->device;
	const struct drm_mode_modeinfo *mode = arg;
	const struct drm_mode_modeinfo old_mode = device->checker->state.mode;

	if (file->kind != ADF_ON_DISPLAY)
		return -EOPNOTSUPP;
	if (device->dpms == DRM_MODE_DPMS_ON)
		return -EBUSY;
	if (device->n_commands == ADF_MAX_COMMANDS)
		return -ENOMEM;

	const struct adf_command command = { .kind = ADF_COMMAND_SET_MODE, .mode = *mode };
	const int err = check_mode(device, mode);

	if (err) {
		malidp_device_set_mode(device->checker, &old_mode);
		return err;
	}
	malidp_device_set_mode(device->checker, mode);
	return adf_queue_command(device, command, call);
}

/* ADF allocates only C8 and the RGB formats of up to 32 bits that DRM had when ADF was written. */
static bool is_standard_rgb(const struct format *format)
{
	if (!format)
		return false;
	if (format_fourcc(format) == DRM_FORMAT_C8)
		return true;
	return format->model == MODEL_RGB && format->n_planes == 1 &&
	       format->components[CH_B].bits && format->planes[0].block_bytes <= 4;
}

/*
 * The ADF device keeps no reference to a buffer that it allocates. The program owns the buffer's
 * fd, and an ADF post imports that fd like any other.
 */
int adf_simple_buffer_alloc_ioctl(struct adf_file *file, struct call *call, void *arg)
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

int adf_get_output_fence_ioctl(struct adf_file *file, struct call *call, void *arg UNUSED)
{
	struct adf_device *device = file->device;

	if (device->output_fence < 0)
		return -ENOENT;
	if (!call->arg_readable)
		return -EFAULT;

	const int err = call_give_fd(call, device->output_fence, call->argument, true);

	if (err)
		return err;
	close(device->output_fence);
	device->output_fence = -1;
	return 0;
}
