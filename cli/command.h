/*
 * The commands and the parsing of their options. Users depend on the names of both, so none may
 * change.
 */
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
	/* The value of each option: NULL if it was not given, or "" if it takes no value. */
	const char *values[N_OPTIONS];
	char **operands;
	size_t n_operands;
	const char *modes[MAX_MODES]; /* The value of each --mode option, in order. */
	uint32_t n_modes;
	struct overrides overrides; /* The settings from --product, --mode and --set. */
	uint32_t jobs;
};

#define LAST_POST UINT32_MAX

/* A range of post indices that includes both `first` and `last`. */
struct post_range {
	uint32_t first, last;
};

struct command_option {
	enum option_id id;
	const char *help; /* The option's help text. NULL marks the end of a list of options. */
};

struct command {
	const char *name, *operands, *summary;
	size_t min_operands, max_operands;
	/*
	 * If true, all command-line arguments from the first operand on belong to the program that
	 * the command runs.
	 */
	bool runs_program;
	const struct command_option *options;
	/*
	 * Optional callback that overwrites the report files of an earlier invocation, so that they
	 * say that this invocation has not finished. It is called even if the arguments are
	 * invalid.
	 */
	void (*invalidate_reports)(const struct arguments *arguments);
	enum status (*execute)(const struct arguments *arguments);
};

extern const struct command run_command, render_command, check_command, test_command, view_command,
	info_command, formats_command, explain_command, import_command, convert_command;

/* Parses a command's arguments and executes the command. argv[0] is the command's name. */
enum status command_main(const struct command *command, int argc, char **argv);

static inline bool option_given(const struct arguments *arguments, enum option_id id)
{
	return arguments->values[id] != NULL;
}

/*
 * Reads an option's value as `min_count` to `max_count` whole numbers, each at most `max`, with one
 * of `separators` between them. `values` is unchanged if the option was not given.
 *
 * This function and the other option readers print an error and return false if a value is invalid.
 */
bool option_numbers(const struct arguments *arguments, enum option_id id, const char *separators,
		    size_t min_count, size_t max_count, uint32_t max, uint32_t *values);
bool option_number(const struct arguments *arguments, enum option_id id, uint32_t min, uint32_t max,
		   uint32_t *value);
/* Reads --post as N, N-M, or N- for all posts from N on. The default is every post. */
bool option_posts(const struct arguments *arguments, struct post_range *range);
/*
 * Stores the index of an option's value in `choices`. `choice` is unchanged if the option was not
 * given.
 */
bool option_choice(const struct arguments *arguments, enum option_id id,
		   const char *const choices[], size_t count, uint32_t *choice);
/* Reads --depth, which is 8 or 16 bits per channel. The default is 8. */
bool option_depth(const struct arguments *arguments, uint32_t *depth);
/* Reads --yuv. The default is BT.601 with narrow range. */
bool option_yuv(const struct arguments *arguments, enum yuv_encoding *yuv);
/* Reads --driver, and sets `kms` if it names KMS. `kms` is unchanged if --driver was not given. */
bool option_driver(const struct arguments *arguments, bool *kms);

/* Returns STATUS_FAILED for a rejected post and, under --strict, for a post with a warning. */
enum status post_status(const struct outcome *outcome, const struct arguments *arguments);
/* Checks that the range that --post gave does not go past the scene's last post. */
bool check_post_range(const struct scene *scene, struct post_range range, struct error *error);

/* Prints `json` on standard output and deletes it. Prints an error if the write fails. */
enum status print_json(cJSON *json);

/* Returns the product with the given name, or prints an error and returns NULL. */
const struct product *find_product(const char *name);

#endif
