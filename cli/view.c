/* The `view` command, which opens a scene in the viewer. */
#include "cli/print.h"
#include "viewer/viewer.h"

static void show_notes(const char *name, const struct notes *notes)
{
	print_notes(stderr, 0, name, notes);
}

static enum status view_main(const struct arguments *arguments)
{
	static const char *const views[N_VIEWS] = VIEW_NAMES;
	uint32_t size[2] = { 1280, 720 }, view = VIEW_DISPLAY;
	struct viewer_options options = {
		.path = arguments->operands[0],
		.overrides = &arguments->overrides,
		.n_threads = arguments->jobs,
		.pinned = option_given(arguments, OPT_PROBE),
		.keys = arguments->values[OPT_KEYS],
		.screenshot = arguments->values[OPT_SCREENSHOT],
		.show_notes = show_notes,
	};

	if (!option_numbers(arguments, OPT_SIZE, "xX", 2, 2, 4096, size) ||
	    !option_numbers(arguments, OPT_PROBE, ",", 2, 2, UINT16_MAX, options.pin) ||
	    !option_number(arguments, OPT_POST, 0, INT32_MAX, &options.post) ||
	    !option_number(arguments, OPT_SCALE, 1, 4, &options.scale) ||
	    !option_choice(arguments, OPT_VIEW, views, N_VIEWS, &view))
		return STATUS_ERROR;
	options.width = size[0];
	options.height = size[1];
	options.view = view;

#ifdef HAVE_VIEWER
	struct error error;

	if (options.screenshot)
		catch_signals();
	if (!viewer_run(&options, &error))
		return complain("%s", error.text);
	return STATUS_OK;
#else
	return complain("this malidp-sim was built without SDL2, so it has no viewer; `malidp-sim "
			"render %s` writes the frames as PNG files",
			options.path);
#endif
}

const struct command view_command = {
	.name = "view",
	.operands = "SCENE",
	.summary = "Open a window on the frames, the layers and each pixel's history",
	.min_operands = 1,
	.max_operands = 1,
	.options =
		(const struct command_option[]){
			{ OPT_POST, "start at post N" },
			{ OPT_VIEW, "display, writeback, golden, overdraw, afbc, fifo or source" },
			{ OPT_PROBE, "start with this pixel pinned" },
			{ OPT_KEYS, "start by pressing these keys" },
			{ OPT_SIZE, "the window's size (default 1280x720)" },
			{ OPT_SCALE, "the HiDPI scale factor, in place of the screen's own" },
			{ OPT_SCREENSHOT, "save the window as a PNG and exit; needs no display" },
			{ OPT_PRODUCT, "DP500, DP550 or DP650, in place of the scene's" },
			{ OPT_MODE, "a mode, in place of the scene's" },
			{ OPT_SET, "change a key of `device` or `memory`; may be repeated" },
			{ OPT_JOBS, "threads (default: one for each CPU)" },
			{ 0 },
		},
	.execute = view_main,
};
