/* Cases on what closing a DRM file does to the state, and on what the next client then finds. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/property.h"
#include "tests/conformance/drmdiff/state.h"
#include "tests/conformance/drmdiff/vblank.h"

static void probe_close(const char *label, int fd)
{
	close(fd);
	puts(label);
	print_state_changes();
}

static void case_close_file(void)
{
	const int master = card.fd;
	const int second = open_atomic_client();
	const uint32_t fb_of_second_file = create_fb("theirs", 64, 64, XR24);

	card.fd = master;
	add_plane(1, fb_of_second_file, unscaled(0, 0, 64, 64));
	add_plane(2, create_fb("own", 64, 64, XR24), unscaled(0, 0, 64, 64));
	commit_property(0, card.crtc, "CTM", create_ctm_blob(CTM_HALF));

	const int second_dup = dup(second);

	probe_close("the second file's fd closes", second);
	probe_close("its dup closes", second_dup);

	queue_far_vblank_event();
	open_atomic_client();
	probe_close("the master closes", master);
	commit_property(TEST_ONLY, card.crtc, "ACTIVE", 1);
	PROBE(SET_MASTER, NULL, "");
	commit_property(MODESET, card.crtc, "ACTIVE", 0);
}

/* Moves several properties from their defaults, and closes the only open DRM file. */
static void change_state_and_close(void)
{
	add_plane(1, create_fb("a", 64, 64, XR24), unscaled(0, 0, 64, 64));
	add_property(card.planes[1], "rotation", DRM_MODE_ROTATE_180);
	add_property(card.planes[1], "alpha", 9);
	add_property(card.crtc, "CTM", create_ctm_blob(CTM_HALF));
	add_property(card.crtc, "GAMMA_LUT", create_lut_blob(LUT_SIZE, 8, 0));
	commit(MODESET);
	close(card.fd);
}

/* Opens the device, and prints the state that the framebuffer console has restored. */
static void print_console_state(void)
{
	open_atomic_client();

	const bool has_gamma = get_property(card.crtc, "GAMMA_LUT") != 0;
	const bool has_ctm = get_property(card.crtc, "CTM") != 0;
	const uint64_t alpha = get_property(card.planes[1], "alpha");
	const uint64_t rotation = get_property(card.planes[1], "rotation");
	const bool has_overlay = get_property(card.planes[1], "FB_ID") != 0;
	const bool has_primary = get_property(card.planes[0], "FB_ID") != 0;
	const bool active = get_property(card.crtc, "ACTIVE") != 0;

	printf("active=%d primary=%d overlay=%d", active, has_primary, has_overlay);
	printf(" rotation=%" PRIu64 " alpha=%" PRIu64, rotation, alpha);
	printf(" ctm=%d gamma=%d\n", has_ctm, has_gamma);
}

static void case_reopen(void)
{
	change_state_and_close();
	print_console_state();
}

static void case_next_program(void)
{
	change_state_and_close();
	if (fork() == 0) {
		print_console_state();
		exit(0);
	}
	wait(NULL);
}

const struct transcript_case close_cases[] = {
	CASE(close_file),
	CASE(reopen),
	CASE(next_program),
	{ 0 },
};
