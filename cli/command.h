/* The commands and their options. Names here are a promise to users. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "cli/term.h"
#include "driver/outcome.h"
#include "scene/override.h"
#include "scene/scene.h"

enum option_id {
	OPT_OUTPUT,
	OPT_POST,
	OPT_POSTS,

	OPT_NO_IMAGES,
	OPT_DEPTH,
	OPT_PROBE,
	OPT_HEADROOM,
	OPT_SHOW_UNDERRUN,
	OPT_TRACE,
	OPT_UPDATE,
	OPT_TOLERANCE,
	OPT_SHARD,
	OPT_JUNIT,
	OPT_HTML,
	OPT_TAP,
	OPT_SCREENSHOT,
	OPT_VIEW,
	OPT_SCALE,
	OPT_KEYS,
	OPT_MODE,
	OPT_FORMAT,
	OPT_SIZE,
	OPT_PITCH,
	OPT_OFFSET,
	OPT_MODIFIER,
	OPT_YUV,
	OPT_FRAME,
	OPT_PREMULTIPLY,
	OPT_REQUIRE_GOLDENS,
	OPT_DRIVER,
	OPT_SET,
	OPT_RECORD,
	OPT_REPORT,
	OPT_LIVE_VIEW,
	OPT_FRAMES,
	OPT_SECONDS,
	OPT_FAST,
	OPT_VERBOSE,
	OPT_QUIET,
	OPT_JSON,
	OPT_STRICT,
	OPT_PRODUCT,
	OPT_JOBS,
	OPT_HELP,
	OPT_VERSION,
	N_OPTIONS,
};

enum {
	MAX_MODES = 60
};

struct arguments {
	const char *values[N_OPTIONS]; /* NULL if not given; "" for one that takes no value */
	char **operands;
	size_t n_operands;
	const char *modes[MAX_MODES]; /* each --mode, in order */
	uint32_t n_modes;
	struct overrides overrides; /* from --product, --mode and --set */
	uint32_t jobs;
};

#define LAST_POST UINT32_MAX

/* With both ends. */
struct post_range {
	uint32_t first, last;
};

struct command_option {
	enum option_id id;
	const char *help; /* NULL ends the list */
};

struct command {
	const char *name, *operands, *summary;
	size_t min_operands, max_operands;
	bool runs_program; /* options end at the first operand */
	const struct command_option *options;
	/*
	 * Makes the reports of an earlier run, which this one is to replace, say that it has not
	 * finished. It is called even if the arguments are wrong, and may be NULL.
	 */
	void (*invalidate_reports)(const struct arguments *arguments);
	enum status (*run)(const struct arguments *arguments);
};

extern const struct command run_command, render_command, check_command, test_command, view_command,
	info_command, formats_command, explain_command, import_command, convert_command;

/* Parses a command's arguments and runs it. argv[0] is its name. */
enum status command_run(const struct command *command, int argc, char **argv);

static inline bool option_given(const struct arguments *arguments, enum option_id id)
{
	return arguments->values[id] != NULL;
}

/*
 * Reads an option that is `least` to `most` whole numbers, each up to `max`, with one of
 * `separators` between them. If it is not given, `values` stay. False after complaining.
 */
bool option_numbers(const struct arguments *arguments, enum option_id id, const char *separators,
		    size_t least, size_t most, uint32_t max, uint32_t *values);
bool option_number(const struct arguments *arguments, enum option_id id, uint32_t min, uint32_t max,
		   uint32_t *value);
/* N, N-M, or N- for all from N. Every post if it is not given. */
bool option_posts(const struct arguments *arguments, struct post_range *range);
/* The place of its value among `count` choices. */
bool option_choice(const struct arguments *arguments, enum option_id id,
		   const char *const choices[], size_t count, uint32_t *choice);
/* 8, or 16 if that is asked for. */
bool option_depth(const struct arguments *arguments, uint32_t *depth);
/* Reads --yuv. The default is BT.601 with narrow range. */
bool option_yuv(const struct arguments *arguments, enum yuv_encoding *yuv);
/* Whether --driver names KMS; `kms` stays if it is not given. */
bool option_driver(const struct arguments *arguments, bool *kms);

/* Returns STATUS_FAILED for a rejected post and, under --strict, for a post with a warning. */
enum status post_status(const struct outcome *outcome, const struct arguments *arguments);
/* Checks that the range that --post gave does not go past the scene's last post. */
bool check_post_range(const struct scene *scene, struct post_range range, struct error *error);

/* NULL after complaining. */
const struct product *find_product(const char *name);

#endif
