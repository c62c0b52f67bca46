/*
 * The ADF device's nodes, their open files and the ioctl table. To add an ioctl, declare its
 * handler in device.h and give it a row in the table.
 */
#include "run/adf/device.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "run/adf/adf.h"

enum {
	MAJOR = 250, /* An arbitrary major number, as the kernel allocates ADF's dynamically. */
	ANYWHERE = ADF_ON_DEVICE | ADF_ON_INTERFACES | ADF_ON_ENGINE,
};

static const struct adf_ioctl_desc {
	uint32_t request;
	uint32_t nodes; /* A mask of the ADF_ON_* kinds of node on which the ioctl is valid. */
	adf_ioctl_handler *handler;
} ioctls[] = {
	{ ADF_SET_EVENT, ANYWHERE, adf_set_event_ioctl },
	{ ADF_BLANK, ADF_ON_INTERFACES, adf_blank_ioctl },
	{ ADF_POST_CONFIG, ADF_ON_DEVICE, adf_post_config_ioctl },
	{ ADF_SET_MODE, ADF_ON_INTERFACES, adf_set_mode_ioctl },
	{ ADF_GET_DEVICE_DATA, ADF_ON_DEVICE, adf_get_device_data_ioctl },
	{ ADF_GET_INTERFACE_DATA, ADF_ON_INTERFACES, adf_get_interface_data_ioctl },
	{ ADF_GET_OVERLAY_ENGINE_DATA, ADF_ON_ENGINE, adf_get_overlay_engine_data_ioctl },
	{ ADF_SIMPLE_POST_CONFIG, ADF_ON_INTERFACES, adf_simple_post_config_ioctl },
	{ ADF_SIMPLE_BUFFER_ALLOC, ADF_ON_INTERFACES, adf_simple_buffer_alloc_ioctl },
	{ ADF_ATTACH, ADF_ON_DEVICE, adf_attach_ioctl },
	{ ADF_DETACH, ADF_ON_DEVICE, adf_detach_ioctl },
	{ ADF_POST_CONFIG_V2, ADF_ON_DEVICE, adf_post_config_v2_ioctl },
	{ ADF_SIMPLE_POST_CONFIG_V2, ADF_ON_INTERFACES, adf_simple_post_config_v2_ioctl },
};

static int adf_ioctl(void *opened, struct call *call)
{
	struct adf_file *file = opened;

	for (const struct adf_ioctl_desc *desc = ioctls; desc < ioctls + ARRAY_SIZE(ioctls);
	     desc++) {
		if (desc->request != call->request)
			continue;
		if (!(desc->nodes & file->kind))
			return -EINVAL;
		/* The argument of ADF_BLANK is a value, and any other ioctl's is an address. */
		if (!call->arg_readable && call->request != ADF_BLANK)
			return -EFAULT;
		return desc->handler(file, call, &call->arg);
	}
	/*
	 * The ADF core passes an unknown ioctl to the driver, whose only private ioctl is for
	 * interface nodes.
	 */
	if (call->request == MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE && file->kind == ADF_ON_MEMORY)
		return adf_get_output_fence_ioctl(file, call, &call->arg);
	if (file->kind & ADF_ON_INTERFACES)
		return -EINVAL;
	return -ENOTTY;
}

/*
 * An ADF node's index gives its kind: the device comes first, then the two interfaces, then the
 * overlay engines.
 */
static int open_file(const struct node *node, struct connection *connection, void **opened)
{
	struct adf_device *device = node->context;
	struct adf_file *file = malloc(sizeof(*file));
	const uint32_t index = (uint32_t)(node - device->nodes);

	if (!file)
		return -ENOMEM;
	*file = (struct adf_file){
		.next = device->files,
		.device = device,
		.connection = connection,
		.kind = MIN(1U << index, ADF_ON_ENGINE),
		.id = node->number,
	};
	device->files = file;
	*opened = file;
	return 0;
}

/* Closing an ADF file leaves its posts in the queue and on screen. */
static void close_file(void *opened)
{
	struct adf_file *file = opened, **link = &file->device->files;

	while (*link != file)
		link = &(*link)->next;
	*link = file->next;
	free(file);
}

/* Adds the node /dev/NAME0.NUMBER, or /dev/NAME0 if `number` is negative. */
static void add_node(struct adf_device *device, const char *name, int32_t number)
{
	static const struct node_ops ops = { .open = open_file,
					     .close = close_file,
					     .ioctl = adf_ioctl };
	const size_t index = device->backend.n_nodes++;

	snprintf(device->paths[index], sizeof(device->paths[index]),
		 number < 0 ? "/dev/%s0" : "/dev/%s0.%d", name, number);
	device->nodes[index] = (struct node){
		.path = device->paths[index],
		.kind = NODE_STREAM,
		.major = MAJOR,
		.minor = (uint32_t)index,
		.ops = &ops,
		.context = device,
		.number = (uint32_t)MAX(number, 0),
	};
}

static void destroy(struct backend *backend)
{
	struct adf_device *device = (struct adf_device *)backend;

	adf_queue_finish(device);
	if (device->output_fence >= 0)
		close(device->output_fence);
	free(device);
}

bool adf_backend_create(struct screen *screen)
{
	struct adf_device *device = calloc(1, sizeof(*device));

	if (!device)
		return false;
	device->backend = (struct backend){
		.nodes = device->nodes,
		.vblank = adf_vblank,
		.urgency = adf_urgency,
		.capture = adf_capture_scanout,
		.hotplug = adf_hotplug,
		.destroy = destroy,
	};
	screen->backend = &device->backend;
	device->screen = screen;
	device->checker = screen->pool.checker;
	device->dpms = DRM_MODE_DPMS_OFF;
	device->output_fence = -1;

	add_node(device, "adf", -1);
	for (int32_t id = 0; id < ADF_N_INTERFACES; id++)
		add_node(device, "adf-interface", id);
	for (int32_t id = 0; id < (int32_t)device->checker->info.n_engines; id++)
		add_node(device, "adf-overlay-engine", id);
	screen_show(screen, captured_commit_create(&screen->mode), FRAME_REMOVAL);
	return true;
}
