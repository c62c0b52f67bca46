#include "cli/command.h"

#include <errno.h>
#include <getopt.h>
#include <malidp-sim/device.h>
#include <stdlib.h>
#include <strings.h>

#include "io/json/write.h"
#include "io/spelling.h"
#include "io/text.h"
#include "scene/nearest.h"
#include "sim/mode.h"
#include "util/parallel.h"

static const struct {
	const char *name, *value;
	char letter;
} options[N_OPTIONS] = {
	[OPT_OUTPUT] = { "output", "PATH", 'o' },
	[OPT_POST] = { "post", "N", 0 },
	[OPT_POSTS] = { "post", "N[-M]", 0 },
	[OPT_NO_IMAGES] = { "no-images", NULL, 0 },
	[OPT_DEPTH] = { "depth", "8|16", 0 },
	[OPT_PROBE] = { "probe", "X,Y", 0 },
	[OPT_HEADROOM] = { "headroom", NULL, 0 },
	[OPT_SHOW_UNDERRUN] = { "show-underrun", NULL, 0 },
	[OPT_TRACE] = { "trace", "FILE", 0 },
	[OPT_UPDATE] = { "update", NULL, 0 },
	[OPT_TOLERANCE] = { "tolerance", "N", 0 },
	[OPT_SHARD] = { "shard", "I/N", 0 },
	[OPT_JUNIT] = { "junit", "FILE", 0 },
	[OPT_HTML] = { "html", "FILE", 0 },
	[OPT_TAP] = { "tap", NULL, 0 },
	[OPT_SCREENSHOT] = { "screenshot", "FILE", 0 },
	[OPT_VIEW] = { "view", "NAME", 0 },
	[OPT_SCALE] = { "scale", "N", 0 },
	[OPT_KEYS] = { "keys", "KEYS", 0 },
	[OPT_MODE] = { "mode", "MODE", 0 },
	[OPT_FORMAT] = { "format", "NAME", 0 },
	[OPT_SIZE] = { "size", "WxH", 0 },
	[OPT_PITCH] = { "pitch", "N[,N...]", 0 },
	[OPT_OFFSET] = { "offset", "N[,N...]", 0 },
	[OPT_MODIFIER] = { "modifier", "NAME", 0 },
	[OPT_YUV] = { "yuv", "MATRIX", 0 },
	[OPT_FRAME] = { "frame", "N", 0 },
	[OPT_PREMULTIPLY] = { "premultiply", NULL, 0 },
	[OPT_REQUIRE_GOLDENS] = { "require-goldens", NULL, 0 },
	[OPT_DRIVER] = { "driver", "adf|kms", 0 },
	[OPT_SET] = { "set", "KEY=VALUE", 0 },
	[OPT_RECORD] = { "record", "SCENE", 0 },
	[OPT_REPORT] = { "report", "FILE", 0 },
	[OPT_LIVE_VIEW] = { "view", NULL, 0 },
	[OPT_FRAMES] = { "frames", "N", 0 },
	[OPT_SECONDS] = { "seconds", "S", 0 },
	[OPT_FAST] = { "fast", NULL, 0 },
	[OPT_VERBOSE] = { "verbose", NULL, 'v' },
	[OPT_QUIET] = { "quiet", NULL, 'q' },
	[OPT_JSON] = { "json", NULL, 0 },
	[OPT_STRICT] = { "strict", NULL, 0 },
	[OPT_PRODUCT] = { "product", "NAME", 0 },
	[OPT_JOBS] = { "jobs", "N", 'j' },
	[OPT_HELP] = { "help", NULL, 'h' },
	[OPT_VERSION] = { "version", NULL, 0 },
};

static const struct command_option common_options[] = {
	{ OPT_HELP, "show this help" },
	{ OPT_VERSION, "show the version" },
	{ 0 },
};

/* getopt_long() returns a long option as LONG_OPTION plus its enum option_id. */
enum {
	LONG_OPTION = 256
};

static void print_options(const struct command_option *option)
{
	for (; option->help; option++) {
		char usage[64] = "";

		if (options[option->id].letter)
			text_append(usage, sizeof(usage), "-%c, ", options[option->id].letter);
		text_append(usage, sizeof(usage), "--%s %s", options[option->id].name,
			    options[option->id].value ? options[option->id].value : "");
		say(stdout, PLAIN, "  %-20s %s\n", usage, option->help);
	}
}

static void print_help(const struct command *command)
{
	say(stdout, BOLD, "Usage: malidp-sim %s [OPTION...] %s\n", command->name,
	    command->operands);
	printf("\n%s.\n\n", command->summary);
	print_options(command->options);
	print_options(common_options);
}

struct getopt_tables {
	struct option longs[N_OPTIONS + 1];
	char shorts[2 * N_OPTIONS];
	size_t count;
};

static void add_options(struct getopt_tables *tables, const struct command_option *option)
{
	for (; option->help; option++) {
		const bool has_value = options[option->id].value != NULL;

		tables->longs[tables->count++] =
			(struct option){ .name = options[option->id].name,
					 .has_arg = has_value ? required_argument : no_argument,
					 .val = LONG_OPTION + (int)option->id };
		if (options[option->id].letter)
			text_append(tables->shorts, sizeof(tables->shorts), "%c%s",
				    options[option->id].letter, has_value ? ":" : "");
	}
}

static bool reject_option(const struct command *command, const struct getopt_tables *tables,
			  int code, const char *word)
{
	struct spelling spelling = { .given = word + strspn(word, "-") };

	for (size_t i = 0; i < tables->count; i++)
		spelling_offer(&spelling, tables->longs[i].name);
	if (code == ':')
		complain("%s%s needs a value", *word == '-' ? "" : "--", word);
	else if (optopt >= LONG_OPTION)
		complain("--%s takes no value", options[optopt - LONG_OPTION].name);
	else if (optopt)
		complain("%s has no option -%c; see `malidp-sim %s --help`", command->name, optopt,
			 command->name);
	else if (spelling_is_close(&spelling))
		complain("%s has no option %s; did you mean --%s?", command->name, word,
			 spelling.best);
	else
		complain("%s has no option %s; see `malidp-sim %s --help`", command->name, word,
			 command->name);
	return false;
}

static bool add_mode(struct arguments *arguments, const char *value)
{
	struct drm_mode_modeinfo mode;

	if (arguments->n_modes == MAX_MODES) {
		complain("--mode can be given up to %d times", MAX_MODES);
		return false;
	}

	const int ret = mode_from_name(value, &mode);

	if (ret == -ENOENT) {
		complain(
			"--mode: no standard has the timing \"%s\"; WxH@Hz gives any size and rate",
			value);
		return false;
	}
	if (ret != 0) {
		complain("--mode takes a standard timing such as 1080p50, \"VIC 31\" or "
			 "\"DMT 0x51\", WxH or WxH@Hz, or a modeline, not \"%s\"",
			 value);
		return false;
	}
	arguments->modes[arguments->n_modes++] = value;
	return true;
}

/* Accumulates every --set and --mode. For any other option, only the last value counts. */
static bool collect_repeatable(struct arguments *arguments, enum option_id id, const char *value)
{
	struct error error;

	if (id == OPT_MODE)
		return add_mode(arguments, value);
	if (id == OPT_SET && !overrides_set(&arguments->overrides, value, &error)) {
		complain("--set: %s", error.text);
		return false;
	}
	return true;
}

static bool parse(const struct command *command, int argc, char **argv, struct arguments *arguments)
{
	struct getopt_tables tables = { 0 };
	bool ok = true;

	text_append(tables.shorts, sizeof(tables.shorts), "%s", command->runs_program ? "+:" : ":");
	add_options(&tables, command->options);
	add_options(&tables, common_options);

	/*
	 * Parsing continues after an invalid option, because invalidate_reports() needs the
	 * reports' paths.
	 */
	for (int code; (code = getopt_long(argc, argv, tables.shorts, tables.longs, NULL)) != -1;) {
		if (ok && (code == '?' || code == ':'))
			ok = reject_option(command, &tables, code, argv[optind - 1]);
		for (int id = 0; id < N_OPTIONS; id++) {
			if (code != LONG_OPTION + id && code != options[id].letter)
				continue;
			if (ok && options[id].value && !*optarg)
				ok = reject_option(command, &tables, ':', options[id].name);
			arguments->values[id] = options[id].value ? optarg : "";
			if (ok)
				ok = collect_repeatable(arguments, id, optarg);
		}
	}
	arguments->operands = argv + optind;
	arguments->n_operands = (size_t)(argc - optind);
	return ok;
}

enum status command_main(const struct command *command, int argc, char **argv)
{
	struct arguments arguments = { .jobs = parallel_cpu_count() };
	const bool parsed = parse(command, argc, argv, &arguments);

	if (command->invalidate_reports && !option_given(&arguments, OPT_HELP) &&
	    !option_given(&arguments, OPT_VERSION))
		command->invalidate_reports(&arguments);
	if (!parsed)
		return STATUS_ERROR;
	if (option_given(&arguments, OPT_HELP)) {
		print_help(command);
		return STATUS_OK;
	}
	if (option_given(&arguments, OPT_VERSION)) {
		printf("malidp-sim %s\n", malidp_version());
		return STATUS_OK;
	}
	if (arguments.n_operands < command->min_operands ||
	    arguments.n_operands > command->max_operands)
		return complain("too %s arguments; usage: malidp-sim %s [OPTION...] %s",
				arguments.n_operands < command->min_operands ? "few" : "many",
				command->name, command->operands);
	if (!option_number(&arguments, OPT_JOBS, 1, UINT16_MAX, &arguments.jobs))
		return STATUS_ERROR;
	arguments.jobs = MIN(arguments.jobs, MAX_THREADS);
	arguments.overrides.mode = arguments.values[OPT_MODE];
	if (option_given(&arguments, OPT_PRODUCT)) {
		arguments.overrides.product = find_product(arguments.values[OPT_PRODUCT]);
		if (!arguments.overrides.product)
			return STATUS_ERROR;
	}
	return command->execute(&arguments);
}

bool option_numbers(const struct arguments *arguments, enum option_id id, const char *separators,
		    size_t min_count, size_t max_count, uint32_t max, uint32_t *values)
{
	const char *text = arguments->values[id];

	if (!text)
		return true;
	for (size_t n = 1; n <= max_count && *text >= '0' && *text <= '9'; n++) {
		char *end;
		const bool hex = strncasecmp(text, "0x", 2) == 0 && !strchr(separators, 'x');
		const unsigned long long value = strtoull(text, &end, hex ? 16 : 10);

		if (value > max)
			break;
		values[n - 1] = (uint32_t)value;
		if (*end == '\0' && n >= min_count)
			return true;
		if (*end == '\0' || !strchr(separators, *end))
			break;
		text = end + 1 + strspn(end + 1, " ");
	}
	complain("--%s takes %s, in whole numbers up to %u, not \"%s\"", options[id].name,
		 options[id].value, max, arguments->values[id]);
	return false;
}

bool option_number(const struct arguments *arguments, enum option_id id, uint32_t min, uint32_t max,
		   uint32_t *value)
{
	if (!option_numbers(arguments, id, "", 1, 1, max, value))
		return false;
	if (!option_given(arguments, id) || *value >= min)
		return true;
	complain("--%s must be at least %u", options[id].name, min);
	return false;
}

bool option_posts(const struct arguments *arguments, struct post_range *range)
{
	const char *text = arguments->values[OPT_POSTS];
	const bool open = text && text[strlen(text) - 1] == '-';
	uint32_t ends[2] = { 0, LAST_POST };
	struct arguments closed = { 0 };
	char first[32];

	snprintf(first, sizeof(first), "%.*s", open ? (int)strlen(text) - 1 : 0, open ? text : "");
	closed.values[OPT_POSTS] = open && *first ? first : text;
	if (!option_numbers(&closed, OPT_POSTS, "-:", 1, open ? 1 : 2, LAST_POST - 1, ends))
		return false;
	*range = (struct post_range){ ends[0], text && !strpbrk(text, "-:") ? ends[0] : ends[1] };
	if (range->first > range->last) {
		complain("--post %s ends before it starts", text);
		return false;
	}
	return true;
}

bool option_choice(const struct arguments *arguments, enum option_id id,
		   const char *const choices[], size_t count, uint32_t *choice)
{
	char list[256] = "";

	if (!option_given(arguments, id))
		return true;
	for (uint32_t i = 0; i < count; i++) {
		if (strcasecmp(arguments->values[id], choices[i]) == 0) {
			*choice = i;
			return true;
		}
		if (i > 0)
			text_append(list, sizeof(list), "%s", i + 1 < count ? ", " : " or ");
		text_append(list, sizeof(list), "%s", choices[i]);
	}
	complain("--%s takes %s, not \"%s\"", options[id].name, list, arguments->values[id]);
	return false;
}

bool option_depth(const struct arguments *arguments, uint32_t *depth)
{
	uint32_t choice = 0;
	const bool ok =
		option_choice(arguments, OPT_DEPTH, (const char *const[]){ "8", "16" }, 2, &choice);

	*depth = choice ? 16 : 8;
	return ok;
}

bool option_yuv(const struct arguments *arguments, enum yuv_encoding *yuv)
{
	uint32_t choice = YUV_BT601_NARROW;
	const bool ok =
		option_choice(arguments, OPT_YUV, yuv_encoding_names, N_YUV_ENCODINGS, &choice);

	*yuv = choice;
	return ok;
}

bool option_driver(const struct arguments *arguments, bool *kms)
{
	uint32_t choice = *kms;
	const bool ok = option_choice(arguments, OPT_DRIVER, (const char *const[]){ "adf", "kms" },
				      2, &choice);

	*kms = choice;
	return ok;
}

enum status post_status(const struct outcome *outcome, const struct arguments *arguments)
{
	const bool warned = outcome->n_diagnostics > 0;

	if (outcome->error || (warned && option_given(arguments, OPT_STRICT)))
		return STATUS_FAILED;
	return STATUS_OK;
}

bool check_post_range(const struct scene *scene, struct post_range range, struct error *error)
{
	if (range.first > 0 && !scene_check_post(scene, range.first, error))
		return false;
	if (range.last == LAST_POST)
		return true;
	return scene_check_post(scene, range.last, error);
}

enum status print_json(cJSON *json)
{
	struct error error;

	if (!json_save("-", PATH_USER_STREAM, json, &error))
		return complain("%s", error.text);
	return STATUS_OK;
}

const struct product *find_product(const char *name)
{
	const struct product *product = product_from_name(name);

	if (!product)
		complain("unknown product \"%s\"; %s", name, advise_product(name, "").text);
	return product;
}
