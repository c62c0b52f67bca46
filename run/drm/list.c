/* Copying the arrays that DRM ioctls point to, from and to the program's memory. */
#include "run/drm/card.h"

int card_read_list(struct call *call, uint64_t address, uint32_t *count, void *items,
		   size_t item_size)
{
	const size_t page = 4096, size = *count * item_size;
	size_t readable = 0;
	int err = 0;

	for (size_t at = 0, n; at < size; at += n) {
		n = MIN(size - at, page - (address + at) % page);

		const int status = call_read(call, address + at, (uint8_t *)items + at, n);

		/*
		 * CALL_AGAIN means that a page has yet to arrive from the program. Asking for the
		 * later pages too fetches them all in one round trip.
		 */
		if (err == CALL_AGAIN)
			continue;
		err = status;
		if (!err)
			readable += n;
		else if (err != CALL_AGAIN)
			break;
	}
	*count = (uint32_t)(readable / item_size);
	return err;
}

int card_write_list(struct call *call, uint64_t address, uint32_t *count, const void *items,
		    uint32_t n, size_t item_size)
{
	const uint32_t n_written = MIN(*count, n);

	*count = n;
	return call_write(call, address, items, n_written * item_size);
}

int card_write_whole_list(struct call *call, uint64_t address, uint32_t *count, const void *items,
			  uint32_t n, size_t item_size)
{
	if (*count < n) {
		*count = n;
		return 0;
	}
	return card_write_list(call, address, count, items, n, item_size);
}
