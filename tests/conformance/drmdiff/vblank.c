#include "tests/conformance/drmdiff/vblank.h"

#include <stdio.h>

#include "tests/conformance/drmdiff/card.h"

enum {
	/* The user_data of a WAIT_VBLANK event, which identifies the event in the transcript. */
	VBLANK_USER_DATA = 9,
};

struct drm_wait_vblank_reply wait_vblank(const char *label, uint32_t type, uint32_t sequence)
{
	union drm_wait_vblank wait = {
		.request = { .type = type, .sequence = sequence, .signal = VBLANK_USER_DATA },
	};

	if (PROBE(WAIT_VBLANK, &wait, format_text("%s type=%#x", label, type)) == 0)
		printf("  type=%#x\n", wait.reply.type);
	return wait.reply;
}

void queue_far_vblank_event(void)
{
	wait_vblank("far", _DRM_VBLANK_RELATIVE | _DRM_VBLANK_EVENT, FAR_FUTURE);
}
