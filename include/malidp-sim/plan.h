/* Plane assignment: turns an ordered stack of layers into an ADF post that the device accepts. */
#ifndef MALIDP_SIM_PLAN_H
#define MALIDP_SIM_PLAN_H

#include "device.h"

#ifdef __cplusplus
extern "C" {
#endif

#define MALIDP_PLAN_MAX_LAYERS 256

/* One layer of a compositor's stack. Later releases may add fields, which default to zero. */
struct malidp_plan_layer {
	/*
	 * The layer's source buffer, cropped by its offsets and size or by config.afbc_crop_*. The
	 * buffer's overlay_engine field is ignored.
	 */
	struct adf_buffer_config buffer;
	/*
	 * The layer's transform, flags, alpha and AFBC crop. The adf_buffer_index, adf_intf_id and
	 * display_* fields are ignored.
	 */
	struct malidp_buffer_config config;
	/*
	 * The layer's rectangle on screen, after rotation. Any part that is off screen is clipped.
	 */
	int32_t x, y, w, h;
	/* Non-zero if the caller knows that only the GPU can draw the layer. */
	uint32_t force_gpu;
};

enum malidp_placement_kind {
	MALIDP_PLACED_ENGINE,
	MALIDP_PLACED_GPU,
	MALIDP_PLACED_NOWHERE, /* The layer is entirely off screen. */
};

struct malidp_placement {
	enum malidp_placement_kind kind;
	/*
	 * The overlay engine that shows the layer or, if the GPU composites the layer, that shows
	 * the GPU's buffer.
	 */
	uint32_t overlay_engine;
	/*
	 * The index in the ADF post of the buffer that shows the layer, or -1 if the layer is off
	 * screen.
	 */
	int32_t buffer;
	/* The name of the ADF rule that forced the layer into GPU composition, or "". */
	const char *rule;
	/* A sentence that explains why the layer fell back to GPU composition, or "". */
	const char *reason;
};

/*
 * The result of plane assignment. The first four fields are the arguments for malidp_device_post().
 */
struct malidp_plan {
	const struct adf_buffer_config *buffers;
	size_t n_buffers;
	const struct malidp_custom_data *custom_data;
	size_t custom_data_size;
	/* The sum of the on-screen areas of the layers that are left to the GPU. */
	uint64_t gpu_pixels;
	/*
	 * The index in the ADF post of the buffer that the GPU composites into, or -1 if the post
	 * does not need that buffer.
	 */
	int32_t gpu_buffer;
};

/*
 * Finds the ADF post that keeps the stacking order wherever layers overlap and leaves the fewest
 * pixels to the GPU. `layers` are listed bottom first, and each is `layer_size` bytes long. The
 * layers that get no overlay engine form one contiguous range, which the caller draws into
 * `gpu_buffer`. That buffer must be linear, premultiplied and of the mode's size, and the plan
 * crops it to the part that is needed. If no layer is on screen, the post shows a part of
 * `gpu_buffer`.
 *
 * The caller owns the plan, and frees it with malidp_plan_destroy(). The call overwrites the
 * device's last result. Returns -EINVAL if the layers need the GPU's buffer and the device rejects
 * that buffer.
 */
MALIDP_API int malidp_plan_create(struct malidp_device *device,
				  const struct malidp_plan_layer *layers, size_t n_layers,
				  size_t layer_size, const struct adf_buffer_config *gpu_buffer,
				  struct malidp_plan **plan);
/* Frees the result of plane assignment, including its layers' placements. `plan` may be NULL. */
MALIDP_API void malidp_plan_destroy(struct malidp_plan *plan);
/*
 * Returns where plane assignment put a layer, or NULL if the index is out of range. The result
 * belongs to `plan`.
 */
MALIDP_API const struct malidp_placement *malidp_plan_get_placement(const struct malidp_plan *plan,
								    size_t layer);

#ifdef __cplusplus
}
#endif

#endif
