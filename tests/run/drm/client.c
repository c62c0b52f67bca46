#include "tests/run/drm/client.h"

#include <sys/mman.h>

#include "run/drm/drm.h"

void client_start(struct client *client)
{
	*client = (struct client){ 0 };
	bench_start(&client->bench, "DP550", "64x32", drm_backend_create);
	assert_int_equal(bench_open(&client->bench, CARD, &client->card), 0);
	assert_int_equal(CALL(&client->card, SET_CLIENT_CAP, struct drm_set_client_cap,
			      DRM_CLIENT_CAP_ATOMIC, 1),
			 0);
	assert_int_equal(CALL(&client->card, SET_CLIENT_CAP, struct drm_set_client_cap,
			      DRM_CLIENT_CAP_WRITEBACK_CONNECTORS, 1),
			 0);
}

void client_finish(struct client *client)
{
	bench_close(&client->card);
	bench_finish(&client->bench);
}

struct client_fb client_create_fb(struct bench_file *file, uint32_t w, uint32_t h, uint32_t color)
{
	struct drm_mode_create_dumb dumb = { .width = w, .height = h, .bpp = 32 };

	assert_int_equal(bench_ioctl(file, DRM_IOCTL_MODE_CREATE_DUMB, &dumb), 0);

	struct drm_mode_map_dumb map = { .handle = dumb.handle };
	struct drm_mode_fb_cmd fb = { .width = w,
				      .height = h,
				      .pitch = dumb.pitch,
				      .bpp = 32,
				      .depth = 24,
				      .handle = dumb.handle };

	assert_int_equal(bench_ioctl(file, DRM_IOCTL_MODE_MAP_DUMB, &map), 0);
	assert_int_equal(bench_ioctl(file, DRM_IOCTL_MODE_ADDFB, &fb), 0);

	uint32_t *pixels = mmap(NULL, dumb.size, PROT_READ | PROT_WRITE, MAP_SHARED,
				file->node->ops->mmap(file->file, map.offset, dumb.size), 0);

	assert_true(pixels != MAP_FAILED);
	for (size_t i = 0; i < dumb.size / 4; i++)
		pixels[i] = color;
	return (struct client_fb){ .fb = fb.fb_id,
				   .handle = dumb.handle,
				   .w = w,
				   .h = h,
				   .pitch = dumb.pitch,
				   .pixels = pixels };
}

uint32_t client_blob(struct bench_file *file, const void *data, uint32_t size)
{
	struct drm_mode_create_blob blob = { .data = ADDRESS(data), .length = size };

	assert_int_equal(bench_ioctl(file, DRM_IOCTL_MODE_CREATEPROPBLOB, &blob), 0);
	return blob.blob_id;
}

uint64_t client_get(struct client *client, uint32_t object, enum kms_property_id id)
{
	uint32_t ids[N_PROPERTIES] = { 0 };
	uint64_t values[N_PROPERTIES] = { 0 };
	size_t i = 0;

	assert_int_equal(CALL(&client->card, MODE_OBJ_GETPROPERTIES,
			      struct drm_mode_obj_get_properties, .obj_id = object,
			      .count_props = N_PROPERTIES, .props_ptr = ADDRESS(ids),
			      .prop_values_ptr = ADDRESS(values)),
			 0);
	while (i < N_PROPERTIES - 1 && ids[i] != KMS_PROPERTY_OBJECT_ID(id))
		i++;
	assert_int_equal(ids[i], KMS_PROPERTY_OBJECT_ID(id));
	return values[i];
}

void client_set(struct client *client, uint32_t object, enum kms_property_id id, uint64_t value)
{
	const uint32_t i = client->n++;

	client->objects[i] = object;
	client->counts[i] = 1;
	client->properties[i] = KMS_PROPERTY_OBJECT_ID(id);
	client->values[i] = value;
}

void client_show(struct client *client, uint32_t plane, const struct client_fb *picture, int32_t x,
		 int32_t y)
{
	client_set(client, plane, PROP_FB_ID, picture->fb);
	client_set(client, plane, PROP_CRTC_ID, KMS_ID_CRTC);
	client_set(client, plane, PROP_CRTC_X, (uint64_t)x);
	client_set(client, plane, PROP_CRTC_Y, (uint64_t)y);
	client_set(client, plane, PROP_CRTC_W, picture->w);
	client_set(client, plane, PROP_CRTC_H, picture->h);
	client_set(client, plane, PROP_SRC_W, picture->w << 16);
	client_set(client, plane, PROP_SRC_H, picture->h << 16);
}

int client_commit(struct client *client, uint32_t flags)
{
	struct drm_mode_atomic atomic = {
		.flags = flags,
		.count_objs = client->n,
		.objs_ptr = ADDRESS(client->objects),
		.count_props_ptr = ADDRESS(client->counts),
		.props_ptr = ADDRESS(client->properties),
		.prop_values_ptr = ADDRESS(client->values),
		.user_data = 77,
	};

	client->n = 0;
	return bench_ioctl(&client->card, DRM_IOCTL_MODE_ATOMIC, &atomic);
}
