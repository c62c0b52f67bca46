/* Works out the whole buffer that a layer is cropped from, whose size an ADF post does not give. */
#ifndef VIEWER_SOURCE_H
#define VIEWER_SOURCE_H

#include "driver/outcome.h"
#include "sim/pixels/codec.h"

struct whole_source {
	struct storage storage;
	struct rect crop;
};

/*
 * Returns the whole buffer and the crop of an accepted post's layer. The result points to the
 * layer's memory.
 */
struct whole_source whole_source_of(const struct outcome *outcome, uint32_t index);

#endif
