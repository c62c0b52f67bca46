#include "replay/report/output.h"

#include <stdlib.h>

#include "util/isal.h"

/*
 * Returns the size of a write-back's second buffer, or 0 if it has only one. NV12 is the only
 * output format with a second plane, and that plane usually shares the first plane's buffer.
 */
static size_t second_buffer_size(const struct surface_plane planes[2])
{
	return planes[1].memory != planes[0].memory ? planes[1].size : 0;
}

struct bytes output_bytes(const struct hw_writeback *writeback)
{
	const struct surface_plane *planes = writeback->output.planes;
	const size_t more = second_buffer_size(planes);
	const struct bytes bytes = { malloc(planes[0].size + more), planes[0].size + more };

	if (bytes.data)
		memcpy(bytes.data, planes[0].memory, planes[0].size);
	if (bytes.data && more)
		memcpy(bytes.data + planes[0].size, planes[1].memory, more);
	return bytes;
}

uint32_t output_crc(const struct hw_writeback *writeback)
{
	const struct surface_plane *planes = writeback->output.planes;
	const size_t more = second_buffer_size(planes);
	const uint32_t crc = crc32_add(0, planes[0].memory, planes[0].size);

	return more ? crc32_add(crc, planes[1].memory, more) : crc;
}
