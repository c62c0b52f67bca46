/* An Android Display Framework post to a Mali-DP: ADF's own part, and Arm's from malidp_adf.h. */
#ifndef MALIDP_SIM_ADF_H
#define MALIDP_SIM_ADF_H

#include <drm_fourcc.h>

#include "malidp_adf.h"

#define ADF_MAX_PLANES 4
#define ADF_MAX_BUFFERS 4096

/* The memory behind a layer or an output. It never changes size. */
struct adf_buffer_config {
	uint32_t overlay_engine;
	uint32_t w;
	uint32_t h;
	uint32_t format;	    /* DRM_FORMAT_* or MALIDP_FORMAT_* */
	int32_t fd[ADF_MAX_PLANES]; /* buffer handles from the device, not file descriptors */
	uint32_t offset[ADF_MAX_PLANES];
	uint32_t pitch[ADF_MAX_PLANES];
	uint8_t n_planes;
	int32_t acquire_fence; /* a fence handle from the device; 0 or -1 for none */
};

#endif
