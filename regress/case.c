#include "regress/case.h"

#include <stdarg.h>
#include <stdlib.h>

#include "regress/golden.h"
#include "regress/spread.h"
#include "replay/report/describe.h"
#include "util/scratch.h"

const char *const case_status_names[] = { "not run", "passed", "failed", "error" };

PRINTF_LIKE(3, 0)
static struct finding *add_finding(struct case_run *run, struct findings *list, const char *format,
				   va_list arguments)
{
	struct finding *items =
		array_grow(list->items, &list->capacity, list->count, sizeof(*items));
	char text[4096] = "";

	if (run->post != WHOLE_SCENE)
		append_post_prefix(text, sizeof(text), &run->replay->outcome);
	vsnprintf(text + strlen(text), sizeof(text) - strlen(text), format, arguments);
	if (!items)
		return NULL;
	list->items = items;
	items[list->count] = (struct finding){ .post = run->post, .text = strdup(text) };
	return items[list->count].text ? &items[list->count++] : NULL;
}

struct finding *case_fail(struct case_run *run, const char *format, ...)
{
	va_list arguments;

	run->test->status = MAX(run->test->status, CASE_FAILED);
	va_start(arguments, format);

	struct finding *finding = add_finding(run, &run->test->failures, format, arguments);

	va_end(arguments);
	return finding;
}

void case_change(struct case_run *run, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	add_finding(run, &run->test->changes, format, arguments);
	va_end(arguments);
}

void case_break(struct case_run *run)
{
	case_fail(run, "%s", run->error.text);
	run->test->status = CASE_BROKEN;
}

/* A warning that the post's `expect` asks for is no surprise. */
static void check_warnings(struct case_run *run, const struct expect *expect)
{
	const struct outcome *outcome = &run->replay->outcome;

	for (uint32_t i = 0; i < outcome->n_diagnostics; i++) {
		const struct malidp_diagnostic *diagnostic = &outcome->diagnostics[i].public;

		const struct rule *rule = &rule_table[outcome->diagnostics[i].rule];
		const bool expected =
			expect && ((expect->rule && strcmp(expect->rule->name, rule->name) == 0) ||
				   (expect->underrun == 1 && rule == &rule_table[RULE_UNDERRUN]));

		if (diagnostic->severity == MALIDP_SEVERITY_WARNING && !expected)
			case_fail(run, "warning[%s] fails under --strict: %s", diagnostic->rule,
				  diagnostic->message);
	}
}

static void check_post(struct golden *golden, struct case_run *run)
{
	/* With neither `expect` nor a golden verdict, a post is at least meant to be accepted. */
	static const struct expect accepted = {
		.accepted = true, .crc = -1, .max_read_bytes = -1, .writeback = -1, .underrun = -1
	};
	const struct expect *expect = replay_post(run->replay)->expect;

	if (expect || !(golden->stored || run->options->update))
		case_check_expect(run, expect ? expect : &accepted);
	if (run->options->strict)
		check_warnings(run, expect);
	if (golden->stored && !run->options->update)
		golden_check_post(golden, run);
	note_hatched_layers(run);
}

/* Returns whether it came to the end. */
static bool play(struct case_run *run, struct golden *golden, post_visitor *visit)
{
	struct replay *replay = run->replay;

	replay_rewind(replay);
	while (replay->next < replay->scene->n_posts && run->test->status != CASE_BROKEN &&
	       !*run->options->stop) {
		if (!replay_step(replay, REPLAY_FULL, &run->error)) {
			case_break(run);
			break;
		}
		run->post = (int32_t)replay->next - 1;
		visit(golden, run);
		run->post = WHOLE_SCENE;
	}
	return run->test->status != CASE_BROKEN && !*run->options->stop;
}

static bool has_expect(const struct scene *scene)
{
	for (uint32_t i = 0; i < scene->n_posts; i++) {
		if (scene_post(scene, i)->expect)
			return true;
	}
	return false;
}

static void run_scene(struct case_run *run, struct golden *golden)
{
	const struct scene *scene = run->replay->scene;
	const struct case_options *options = run->options;

	run->test->n_posts = scene->n_posts;
	if (!options->update && !golden->stored && !has_expect(scene)) {
		case_fail(run, "there is nothing to compare against: run `malidp-sim test "
			       "--update` to write goldens, or give a post an \"expect\"");
		return;
	}

	if (!options->update && !golden->stored && options->require_goldens)
		case_fail(run, "it has no goldens, which --require-goldens asks for: run "
			       "`malidp-sim test --update` to write them");

	malidp_device_set_param(run->replay->device, MALIDP_PARAM_THREADS, options->n_threads);
	if (!spread_passes(run, golden, check_post) && !play(run, golden, check_post))
		return;

	/* An update plays it again, so that no golden changes before every post has passed. */
	if (options->update && run->test->status != CASE_PASSED)
		case_fail(run, "no golden was written or removed, since the scene fails");
	else if (!options->update || play(run, golden, golden_update_post))
		golden_conclude(golden, run);
	if (run->test->status == CASE_PASSED)
		note_unchecked_posts(run, golden);
}

void case_load(struct test_case *test, const struct case_options *options)
{
	struct case_run run = { .test = test, .options = options, .post = WHOLE_SCENE };

	if (test->status != CASE_NOT_RUN)
		return;
	test->scene = scene_load(test->path, options->overrides, &run.error);
	if (!test->scene)
		case_break(&run);
}

void case_guard(const struct test_case *test, struct guard *guard)
{
	guard_scene(guard, test->path, test->scene);
	guard_goldens(guard, test->path, test->scene);
	if (test->scene)
		guard_mismatches(guard, test);
}

void case_run(struct test_case *test, const struct case_options *options)
{
	struct case_run run = { .test = test, .options = options, .post = WHOLE_SCENE };
	struct golden golden = { 0 };

	if (!test->scene)
		return;
	remove_mismatches(test);
	test->status = CASE_PASSED;
	run.replay = replay_create(test->scene, &run.error);
	if (run.replay && golden_open(&golden, test->path, options->update, &run.error))
		run_scene(&run, &golden);
	else
		case_break(&run);
	notes_add_all(&test->notes, &test->scene->notes);
	if (run.replay)
		notes_add_all(&test->notes, &run.replay->notes);
	golden_finish(&golden);
	replay_destroy(run.replay);
	scene_destroy(test->scene);
	test->scene = NULL;
}

static void findings_finish(struct findings *list)
{
	for (size_t i = 0; i < list->count; i++) {
		free(list->items[i].text);
		free(list->items[i].pictures);
		kept_pictures_destroy(list->items[i].kept);
	}
	free(list->items);
}

void case_finish(struct test_case *test)
{
	findings_finish(&test->failures);
	findings_finish(&test->changes);
	notes_finish(&test->notes);
	scene_destroy(test->scene);
	free(test->mismatch_directory);
	free(test->path);
}
