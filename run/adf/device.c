/* The device's nodes, the files that are open on them, and the table of ioctls. */
#include "run/adf/device.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "run/adf/adf.h"

enum {
	MAJOR = 250, /* the kernel picks a free one */
	ANYWHERE = ADF_ON_DEVICE | ADF_ON_INTERFACES | ADF_ON_ENGINE,
};

static const struct ioctl {
	uint32_t request, nodes;
	adf_handler *handler;
} ioctls[] = {
	{ ADF_SET_EVENT, ANYWHERE, adf_set_event },
	{ ADF_BLANK, ADF_ON_INTERFACES, adf_blank },
	{ ADF_POST_CONFIG, ADF_ON_DEVICE, adf_post_v1 },
	{ ADF_SET_MODE, ADF_ON_INTERFACES, adf_set_mode },
	{ ADF_GET_DEVICE_DATA, ADF_ON_DEVICE, adf_get_device_data },
	{ ADF_GET_INTERFACE_DATA, ADF_ON_INTERFACES, adf_get_interface_data },
	{ ADF_GET_OVERLAY_ENGINE_DATA, ADF_ON_ENGINE, adf_get_engine_data },
	{ ADF_SIMPLE_POST_CONFIG, ADF_ON_INTERFACES, adf_simple_post },
	{ ADF_SIMPLE_BUFFER_ALLOC, ADF_ON_INTERFACES, adf_alloc },
	{ ADF_ATTACH, ADF_ON_DEVICE, adf_attach },
	{ ADF_DETACH, ADF_ON_DEVICE, adf_attach },
	{ ADF_POST_CONFIG_V2, ADF_ON_DEVICE, adf_post_v2 },
	{ ADF_SIMPLE_POST_CONFIG_V2, ADF_ON_INTERFACES, adf_simple_post },
};

static int serve_ioctl(void *opened, struct call *call)
{
	struct adf_file *file = opened;

	for (const struct ioctl *row = ioctls; row < ioctls + ARRAY_SIZE(ioctls); row++) {
		if (row->request != call->request)
			continue;
		if (!(row->nodes & file->kind))
			return -EINVAL;
		if (!call->arg_readable && call->request != ADF_BLANK)
			return -EFAULT;
		return row->handler(file, call, &call->arg);
	}
	if (call->request == MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE && file->kind == ADF_ON_MEMORY)
		return adf_get_output_fence(file, call, &call->arg);
	return file->kind & ADF_ON_INTERFACES ? -EINVAL : -ENOTTY;
}

/* The nodes are in this order: the device, the two interfaces, the engines. */
static int open_file(const struct node *node, struct connection *connection, void **opened)
{
	struct adf_device *device = node->context;
	struct adf_file *file = malloc(sizeof(*file));
	const uint32_t place = (uint32_t)(node - device->nodes);

	if (!file)
		return -ENOMEM;
	*file = (struct adf_file){
		.next = device->files,
		.device = device,
		.connection = connection,
		.kind = MIN(1U << place, ADF_ON_ENGINE),
		.id = node->number,
	};
	*opened = device->files = file;
	return 0;
}

/* What it has posted stays. */
static void close_file(void *opened)
{
	struct adf_file *file = opened, **link = &file->device->files;

	while (*link != file)
		link = &(*link)->next;
	*link = file->next;
	free(file);
}

static void add_node(struct adf_device *device, const char *name, int32_t number)
{
	static const struct node_ops ops = { .open = open_file,
					     .close = close_file,
					     .ioctl = serve_ioctl };
	const size_t place = device->backend.n_nodes++;

	snprintf(device->paths[place], sizeof(device->paths[place]),
		 number < 0 ? "/dev/%s0" : "/dev/%s0.%d", name, number);
	device->nodes[place] = (struct node){
		.path = device->paths[place],
		.kind = NODE_STREAM,
		.major = MAJOR,
		.minor = (uint32_t)place,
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
