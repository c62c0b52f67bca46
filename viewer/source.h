/* The whole buffer that a layer is cropped from. A post does not say how large that is. */
#ifndef VIEWER_SOURCE_H
#define VIEWER_SOURCE_H

#include "driver/outcome.h"
#include "sim/pixels/codec.h"

struct whole_source {
	struct storage storage;
	struct rect crop;
};

struct whole_source whole_source_of(const struct outcome *outcome, uint32_t index);

#endif
