/* Creates and destroys a device, describes its capabilities, and manages its buffers and fences. */
#include "driver/device.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

const char *malidp_version(void)
{
	return MALIDP_SIM_VERSION;
}

/*
 * Lists the formats that an overlay engine supports, or the write-back formats if `engine` is NULL.
 */
static uint32_t list_formats(const struct product *product, const struct engine *engine,
			     uint32_t fourccs[MAX_PRODUCT_FORMATS])
{
	uint32_t n = 0;

	for (size_t i = 0; i < format_table_size && n < MAX_PRODUCT_FORMATS; i++) {
		const struct format *format = &format_table[i];

		if (engine ? product_takes_input(product, engine, format)
			   : product_takes_output(product, format))
			fourccs[n++] = format_fourcc(format);
	}
	return n;
}

static uint32_t public_features(uint32_t features)
{
	return (features & FEATURE_TRANSFORM_LINEAR ? MALIDP_FEATURE_TRANSFORM : 0) |
	       (features & FEATURE_TRANSFORM_AFBC ? MALIDP_FEATURE_TRANSFORM_AFBC : 0) |
	       (features & FEATURE_AFBC ? MALIDP_FEATURE_AFBC : 0) |
	       (features & FEATURE_SRGB ? MALIDP_FEATURE_SRGB : 0);
}

static void fill_device_info(struct malidp_device *device, const struct product *product)
{
	device->info = (struct malidp_device_info){
		.product = product->name,
		.n_engines = product->n_engines,
		.n_scalers = product->n_scalers,
		.min_size = product->min_size,
		.pitch_align = product->pitch_align,
		.rotated_pitch_align = product->rotated_pitch_align,
		.n_output_formats = list_formats(product, NULL, device->formats[MAX_ENGINES]),
		.output_formats = device->formats[MAX_ENGINES],
	};
	for (uint32_t id = 0; id < product->n_engines; id++) {
		const struct engine *engine = &product->engines[id];

		device->engines[id] = (struct malidp_engine_info){
			.name = engine->name,
			.id = id,
			.supports_scaling = (engine->features & FEATURE_SCALE) != 0,
			.n_supported_layers = engine->n_supported_layers,
			.features = public_features(engine->features),
			.n_formats = list_formats(product, engine, device->formats[id]),
			.formats = device->formats[id],
		};
	}
}

void device_rewind(struct malidp_device *device)
{
	device->queue = (struct queue){ 0 };
	device->now_ns = 0;
	device->n_posts = 0;
	device->post_on_screen = -1;
	device->frame.pixels = NULL;
}

int malidp_device_create(const char *name, struct malidp_device **created)
{
	if (!name || !created)
		return -EINVAL;

	const struct product *product = product_from_name(name);

	*created = NULL;
	if (!product)
		return -ENODEV;

	struct malidp_device *device = calloc(1, sizeof(*device));

	if (!device)
		return -ENOMEM;
	device->state.config.product = product;
	device->diagnostics.product = product;
	device_rewind(device);
	mode_from_size(640, 480, 60, &device->state.mode);
	device_apply_params(device);
	fill_device_info(device, product);
	renderer_init(&device->renderer, cpu_level_best());
	*created = device;
	return 0;
}

void malidp_device_destroy(struct malidp_device *device)
{
	if (!device)
		return;
	if (device->observer)
		device->observer->destroy(device->observer);
	timing_destroy(device->model);
	image_finish(&device->rgb8);
	image_finish(&device->rgb16);
	image_finish(&device->writeback);
	for (size_t i = 0; i < ARRAY_SIZE(device->kept_inputs); i++)
		scratch_finish(&device->kept_inputs[i]);
	decoded_finish(&device->decoded);
	renderer_finish(&device->renderer);
	scratch_finish(&device->rule_memory);
	diagnostics_finish(&device->diagnostics);
	handles_finish(&device->handles);
	free(device);
}

const struct malidp_device_info *malidp_device_get_info(const struct malidp_device *device)
{
	return &device->info;
}

const struct malidp_engine_info *malidp_device_get_engine(const struct malidp_device *device,
							  uint32_t id)
{
	return id < device->info.n_engines ? &device->engines[id] : NULL;
}

static int add_handle(struct malidp_device *device, struct object object)
{
	const int handle = handles_add(&device->handles, object);

	if (handle < 0)
		return device_fail(device, ENOMEM, "there is no room for another handle");
	return handle;
}

int malidp_buffer_alloc(struct malidp_device *device, size_t size)
{
	uint8_t *memory = NULL;

	if (size <= PTRDIFF_MAX)
		memory = picture_alloc(size);
	if (!memory)
		return device_fail(device, ENOMEM, "there is no memory for a buffer of %zu bytes",
				   size);
	return add_handle(
		device,
		(struct object){ .kind = OBJECT_ALLOCATED, .memory = memory, .size = size });
}

int malidp_buffer_import(struct malidp_device *device, void *memory, size_t size)
{
	if (!memory)
		return device_fail(device, EINVAL, "the memory to import is NULL");
	return add_handle(
		device, (struct object){ .kind = OBJECT_BORROWED, .memory = memory, .size = size });
}

int malidp_buffer_import_fd(struct malidp_device *device, int fd)
{
	struct object object = { .kind = OBJECT_MAPPED };
	struct stat status;

	if (fstat(fd, &status) != 0)
		return device_fail(device, EBADF, "%d is not an open file descriptor", fd);

	/* fstat() may report no size for a dma-buf, but seeking to the end gives the size. */
	off_t size = status.st_size;

	if (size <= 0)
		size = lseek(fd, 0, SEEK_END);
	if (size <= 0)
		return device_fail(device, EINVAL, "file descriptor %d has no bytes to map", fd);
	object.size = (size_t)size;
	object.memory = mmap(NULL, object.size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (object.memory == MAP_FAILED) {
		object.read_only = true;
		object.memory = mmap(NULL, object.size, PROT_READ, MAP_SHARED, fd, 0);
	}
	if (object.memory == MAP_FAILED)
		return device_fail(device, errno, "file descriptor %d cannot be mapped: %s", fd,
				   strerror(errno));
	if (!fd_is_dma_buf(fd))
		return add_handle(device, object);

	object.kind = OBJECT_DMA_BUF;
	object.fd = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
	if (object.fd < 0) {
		munmap(object.memory, object.size);
		return device_fail(device, EMFILE,
				   "no file descriptor is free to keep dma-buf %d open", fd);
	}
	return add_handle(device, object);
}

void *malidp_buffer_map(struct malidp_device *device, int handle, size_t *size)
{
	const struct object *object = handles_buffer(&device->handles, handle);

	if (size)
		*size = object ? object->size : 0;
	if (!object) {
		device_fail(device, EBADF, "%d is not a valid buffer handle of this device",
			    handle);
		return NULL;
	}
	return object->memory;
}

static int check_time(struct malidp_device *device, int64_t ns)
{
	if (ns >= 0 && ns <= QUEUE_MAX_NS)
		return 0;
	return device_fail(device, EINVAL, "a time must be from 0 to %lld ns", QUEUE_MAX_NS);
}

int malidp_fence_create(struct malidp_device *device, int64_t signal_ns)
{
	if (check_time(device, signal_ns))
		return -EINVAL;
	return add_handle(device, (struct object){ .kind = OBJECT_FENCE, .signal_ns = signal_ns });
}

int malidp_handle_release(struct malidp_device *device, int handle)
{
	const struct object *buffer = handles_buffer(&device->handles, handle);

	if (buffer)
		decoded_forget(&device->decoded, buffer->content.version);
	if (handles_release(&device->handles, handle))
		return 0;
	return device_fail(device, EBADF, "%d is not a valid handle of this device", handle);
}

int malidp_device_set_time(struct malidp_device *device, int64_t ns)
{
	if (check_time(device, ns))
		return -EINVAL;
	device->now_ns = ns;
	return 0;
}
