/* Plane assignment: from an ordered stack of layers to a post that the device accepts. */
#ifndef MALIDP_SIM_PLAN_H
#define MALIDP_SIM_PLAN_H

#include "device.h"

#ifdef __cplusplus
extern "C" {
#endif

#define MALIDP_PLAN_MAX_LAYERS 256

/* A layer as a compositor has it. Later releases may add fields, for which zero is the default. */
struct malidp_plan_layer {
	/* The source, cropped by offset and size or by afbc_crop_*. Its engine is ignored. */
	struct adf_buffer_config buffer;
	/* Transform, flags, alpha and AFBC crop. Index, interface and display_* are ignored. */
	struct malidp_buffer_config config;
	/* On screen, after rotation. It may leave the screen, and is then clipped. */
	int32_t x, y, w, h;
	/* Not 0 for one that the caller knows only the GPU can draw. */
	uint32_t force_gpu;
};

enum malidp_placement_kind {
	MALIDP_PLACED_ENGINE,
	MALIDP_PLACED_GPU,
	MALIDP_PLACED_NOWHERE, /* none of it is on screen */
};

struct malidp_placement {
	enum malidp_placement_kind kind;
	uint32_t overlay_engine; /* its own, or that of the GPU's buffer */
	int32_t buffer;		 /* the index in the post of that buffer, or -1 */
	const char *rule;	 /* what sent it to the GPU, or "" */
	const char *reason;	 /* the same as a sentence */
};

/* Its first four fields are the arguments for malidp_device_post(). */
struct malidp_plan {
	const struct adf_buffer_config *buffers;
	size_t n_buffers;
	const struct malidp_custom_data *custom_data;
	size_t custom_data_size;
	uint64_t gpu_pixels; /* the screen area of the layers left to the GPU, summed */
	int32_t gpu_buffer;  /* its index in the post, or -1 if it is not needed */
};

/*
 * Finds the post that keeps the stacking order wherever layers overlap and leaves the fewest
 * pixels to the GPU. `layers` go bottom first, each `layer_size` bytes long. What cannot be placed
 * goes, as one unbroken range, into `gpu_buffer`: a linear, premultiplied buffer of the mode's
 * size, which the plan crops to the part that it needs. If nothing is on screen the post shows
 * a part of that buffer.
 *
 * The caller owns the plan. The device's last result is lost. Gives -EINVAL if the device does
 * not accept the GPU's buffer and the layers cannot do without it.
 */
MALIDP_API int malidp_plan_create(struct malidp_device *device,
				  const struct malidp_plan_layer *layers, size_t n_layers,
				  size_t layer_size, const struct adf_buffer_config *gpu_buffer,
				  struct malidp_plan **plan);
/* Takes NULL. */
MALIDP_API void malidp_plan_destroy(struct malidp_plan *plan);
/* Where a layer went. It belongs to the plan. NULL past the last. */
MALIDP_API const struct malidp_placement *malidp_plan_get_placement(const struct malidp_plan *plan,
								    size_t layer);

#ifdef __cplusplus
}
#endif

#endif
