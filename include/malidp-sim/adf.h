/*
 * The structs of an Android Display Framework (ADF) post to a Mali-DP. This header has the generic
 * ADF part, and includes Arm's part from malidp_adf.h.
 */
#ifndef MALIDP_SIM_ADF_H
#define MALIDP_SIM_ADF_H

#include <drm_fourcc.h>

#include "malidp_adf.h"

#define ADF_MAX_PLANES 4
#define ADF_MAX_BUFFERS 4096

/* Describes the memory of an input layer or a write-back output. This struct's size is fixed. */
struct adf_buffer_config {
	uint32_t overlay_engine;
	uint32_t w;
	uint32_t h;
	uint32_t format; /* A DRM_FORMAT_* or MALIDP_FORMAT_* fourcc code. */
	/* Each plane's buffer handle from the device. These are not file descriptors. */
	int32_t fd[ADF_MAX_PLANES];
	uint32_t offset[ADF_MAX_PLANES];
	uint32_t pitch[ADF_MAX_PLANES];
	uint8_t n_planes;
	/* A fence handle from the device, or 0 or -1 for no fence. */
	int32_t acquire_fence;
};

#endif
