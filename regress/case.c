#include "regress/case.h"

#include <stdarg.h>
#include <stdlib.h>

#include "regress/golden.h"
#include "regress/job_pool.h"
#include "replay/report/describe.h"
#include "util/scratch.h"

const char *const case_status_names[] = { "not run", "passed", "failed", "error" };

PRINTF_LIKE(3, 0)
static struct finding *add_finding(struct case_context *ctx, struct findings *list,
				   const char *format, va_list arguments)
{
	struct finding *items =
		array_grow(list->items, &list->capacity, list->count, sizeof(*items));
	char text[4096] = "";

	if (ctx->post != WHOLE_SCENE)
		append_post_prefix(text, sizeof(text), &ctx->replay->outcome);
	vsnprintf(text + strlen(text), sizeof(text) - strlen(text), format, arguments);
	if (!items)
		return NULL;
	list->items = items;
	items[list->count] = (struct finding){ .post = ctx->post, .text = strdup(text) };
	return items[list->count].text ? &items[list->count++] : NULL;
}

struct finding *case_fail(struct case_context *ctx, const char *format, ...)
{
	va_list arguments;

	ctx->test->status = MAX(ctx->test->status, CASE_FAILED);
	va_start(arguments, format);

	struct finding *finding = add_finding(ctx, &ctx->test->failures, format, arguments);

	va_end(arguments);
	return finding;
}

void case_add_change(struct case_context *ctx, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	add_finding(ctx, &ctx->test->changes, format, arguments);
	va_end(arguments);
}

void case_error(struct case_context *ctx)
{
	case_fail(ctx, "%s", ctx->error.text);
	ctx->test->status = CASE_ERROR;
}

/* Under --strict, fails the post for each warning that its `expect` does not ask for. */
static void check_warnings(struct case_context *ctx, const struct expect *expect)
{
	const struct outcome *outcome = &ctx->replay->outcome;

	for (uint32_t i = 0; i < outcome->n_diagnostics; i++) {
		const struct malidp_diagnostic *diagnostic = &outcome->diagnostics[i].public;

		const struct rule *rule = &rule_table[outcome->diagnostics[i].rule];
		const bool expected =
			expect && ((expect->rule && strcmp(expect->rule->name, rule->name) == 0) ||
				   (expect->underrun == 1 && rule == &rule_table[RULE_UNDERRUN]));

		if (diagnostic->severity == MALIDP_SEVERITY_WARNING && !expected)
			case_fail(ctx, "warning[%s] fails under --strict: %s", diagnostic->rule,
				  diagnostic->message);
	}
}

static void check_post(struct golden *golden, struct case_context *ctx)
{
	/* A post that has neither an `expect` nor goldens must at least be accepted. */
	static const struct expect accepted = {
		.accepted = true, .crc = -1, .max_read_bytes = -1, .writeback = -1, .underrun = -1
	};
	const struct expect *expect = replay_post(ctx->replay)->expect;

	if (expect || !(golden->stored || ctx->options->update))
		case_check_expect(ctx, expect ? expect : &accepted);
	if (ctx->options->strict)
		check_warnings(ctx, expect);
	if (golden->stored && !ctx->options->update)
		golden_check_post(golden, ctx);
	note_hatched_layers(ctx);
}

/*
 * Plays every post of the scene in order, with a callback after each. Returns false after an error
 * or an interrupt.
 */
static bool play_in_order(struct case_context *ctx, struct golden *golden, post_visitor *visit)
{
	struct replay *replay = ctx->replay;

	replay_rewind(replay);
	while (replay->next < replay->scene->n_posts && ctx->test->status != CASE_ERROR &&
	       !*ctx->options->stop) {
		if (!replay_step(replay, REPLAY_FULL, &ctx->error)) {
			case_error(ctx);
			break;
		}
		ctx->post = (int32_t)replay->next - 1;
		visit(golden, ctx);
		ctx->post = WHOLE_SCENE;
	}
	return ctx->test->status != CASE_ERROR && !*ctx->options->stop;
}

static bool has_expect(const struct scene *scene)
{
	for (uint32_t i = 0; i < scene->n_posts; i++) {
		if (scene_post(scene, i)->expect)
			return true;
	}
	return false;
}

static void update_goldens(struct case_context *ctx, struct golden *golden)
{
	if (play_in_order(ctx, golden, golden_update_post))
		golden_end_scene(golden, ctx);
}

static void check_scene(struct case_context *ctx, struct golden *golden)
{
	const struct scene *scene = ctx->replay->scene;
	const struct case_options *options = ctx->options;

	ctx->test->n_posts = scene->n_posts;
	if (!options->update && !golden->stored && !has_expect(scene)) {
		case_fail(ctx, "there is nothing to compare against: run `malidp-sim test "
			       "--update` to write goldens, or give a post an \"expect\"");
		return;
	}

	if (!options->update && !golden->stored && options->require_goldens)
		case_fail(ctx, "it has no goldens, which --require-goldens asks for: run "
			       "`malidp-sim test --update` to write them");

	malidp_device_set_param(ctx->replay->device, MALIDP_PARAM_THREADS, options->n_threads);

	const bool passed_in_parallel = job_pool_check_posts(ctx, golden, check_post);

	if (!passed_in_parallel && !play_in_order(ctx, golden, check_post))
		return;

	/*
	 * --update writes the goldens in a second pass over the scene, so that no golden changes
	 * unless every post passes.
	 */
	if (options->update && ctx->test->status != CASE_PASSED)
		case_fail(ctx, "no golden was written or removed, since the scene fails");
	else if (!options->update)
		golden_end_scene(golden, ctx);
	else
		update_goldens(ctx, golden);
	if (ctx->test->status == CASE_PASSED)
		note_unchecked_posts(ctx, golden);
}

void case_load(struct test_case *test, const struct case_options *options)
{
	struct case_context ctx = { .test = test, .options = options, .post = WHOLE_SCENE };

	if (test->status != CASE_NOT_RUN)
		return;
	test->scene = scene_load(test->path, options->overrides, &ctx.error);
	if (!test->scene)
		case_error(&ctx);
}

void case_guard(const struct test_case *test, struct guard *guard)
{
	guard_scene(guard, test->path, test->scene);
	guard_goldens(guard, test->path, test->scene);
	if (test->scene)
		guard_mismatches(guard, test);
}

void case_execute(struct test_case *test, const struct case_options *options)
{
	struct case_context ctx = { .test = test, .options = options, .post = WHOLE_SCENE };
	struct golden golden = { 0 };

	if (!test->scene)
		return;
	remove_mismatches(test);
	test->status = CASE_PASSED;
	ctx.replay = replay_create(test->scene, &ctx.error);
	if (ctx.replay && golden_open(&golden, test->path, options->update, &ctx.error))
		check_scene(&ctx, &golden);
	else
		case_error(&ctx);
	notes_add_all(&test->notes, &test->scene->notes);
	if (ctx.replay)
		notes_add_all(&test->notes, &ctx.replay->notes);
	golden_finish(&golden);
	replay_destroy(ctx.replay);
	scene_destroy(test->scene);
	test->scene = NULL;
}

static void findings_finish(struct findings *list)
{
	for (size_t i = 0; i < list->count; i++) {
		free(list->items[i].text);
		free(list->items[i].pictures);
		embedded_pictures_destroy(list->items[i].embedded);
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
