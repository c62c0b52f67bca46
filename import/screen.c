#include "import/screen.h"

#include <math.h>

#include "io/png_file.h"

enum {
	MAX_CURSOR_SIZE = 256
};

static bool could_be_cursor(struct rect frame)
{
	return frame.w <= MAX_CURSOR_SIZE && frame.h <= MAX_CURSOR_SIZE;
}

/*
 * Estimates the screen's rectangle from the layers. Android clips its layers to the screen, so
 * their union serves. A DRM plane may extend past the screen's edge, so in a DRM dump the largest
 * plane at 0,0 is taken as the screen, unless another plane lies wholly outside that plane.
 */
static struct rect extent_of(const struct dump *dump)
{
	struct rect all = { 0 }, base = { 0 };

	for (size_t i = 0; i < dump->n_layers; i++) {
		const struct rect frame = dump->layers[i].frame;

		all = rect_union(all, frame);
		if (frame.x == 0 && frame.y == 0 && !could_be_cursor(frame) &&
		    (int64_t)frame.w * frame.h > (int64_t)base.w * base.h)
			base = frame;
	}
	for (size_t i = 0; i < dump->n_layers; i++) {
		if (!dump->is_drm || !rect_overlaps(base, dump->layers[i].frame))
			return all;
	}
	return base;
}

/*
 * Guesses the display mode of a dump that gives none. Returns a phrase for messages, which says
 * where the size came from.
 */
static const char *guess_size(struct dump *dump, const struct malidp_device *device,
			      struct dump_mode *mode)
{
	const bool has_target = !rect_empty(dump->target);
	const char *source = has_target ? "the framebuffer target" : "the layers' extent";
	const struct rect all = has_target ? dump->target : extent_of(dump);
	const int32_t min_size = (int32_t)device->info.min_size;

	*mode = (struct dump_mode){ .w = clamp(all.x + all.w, min_size, MAX_IMAGE_SIDE),
				    .h = clamp(all.y + all.h, min_size, MAX_IMAGE_SIDE),
				    .hz = mode->hz >= 1 ? mode->hz : 60 };
	dump_guess(dump, "the dump has no mode: %ux%u is taken from %s, at %.4g Hz; --mode sets it",
		   mode->w, mode->h, source, mode->hz);
	return source;
}

/*
 * Fills in `mode->timing` from the mode's size and refresh rate. Returns false if no timing has
 * that size.
 */
static bool find_timing(struct dump *dump, struct dump_mode *mode, bool size_is_guessed)
{
	if (mode->interlaced)
		notes_add(&dump->notes, "mode",
			  "the mode is interlaced, which the simulator does not model, so its size "
			  "is used with progressive frames at the rate of its fields");
	if (!(mode->hz >= 1 && mode->hz <= 1000)) {
		dump_guess(dump, "the dump gives no refresh rate, so it is taken as 60 Hz");
		mode->hz = 60;
	}

	const bool standard = mode_find_standard(mode->w, mode->h, mode->hz, &mode->timing);

	if (!size_is_guessed && !mode->interlaced)
		dump_guess(dump, "the dump gives the mode's size but no blanking, so %s is used",
			   standard ? "the standard timing" : "CVT's reduced blanking");
	if (standard)
		return true;
	return mode_from_size(mode->w, mode->h, round(mode->hz), &mode->timing) == 0;
}

static bool set_mode(struct dump *dump, struct malidp_device *device,
		     const struct drm_mode_modeinfo *given, struct error *error)
{
	struct dump_mode mode = dump->mode;
	const char *source = "--mode";

	if (!given) {
		const bool no_size = !mode.w || !mode.h;

		source = "the dump";
		if (no_size)
			source = guess_size(dump, device, &mode);

		const bool needs_timing = !mode.timing.clock || mode.interlaced;

		if (needs_timing && !find_timing(dump, &mode, no_size))
			return fail_with(error,
					 "no timing suits %ux%u, from %s; give a mode with --mode",
					 mode.w, mode.h, source);
	}
	if (malidp_device_set_mode(device, given ? given : &mode.timing) == 0)
		return true;
	return fail_with(error, "the mode from %s does not suit %s: %s; give one with --mode",
			 source, device->info.product, malidp_device_get_error(device));
}

struct malidp_device *screen_create(struct dump *dump, const struct product *product,
				    const struct drm_mode_modeinfo *mode, struct error *error)
{
	struct malidp_device *device;

	if (!product)
		product = dump->product ? dump->product : &product_table[PRODUCT_DP550];
	if (malidp_device_create(product->name, &device)) {
		fail_memory(error);
		return NULL;
	}
	if (set_mode(dump, device, mode, error))
		return device;
	malidp_device_destroy(device);
	return NULL;
}
