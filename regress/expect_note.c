#include "regress/expect_note.h"

#include "regress/case.h"

void note_failed_expect(struct replay *replay, struct notes *notes)
{
	const struct expect *expect = replay_post(replay)->expect;
	const struct case_options options = { 0 };
	struct test_case test = { 0 };
	struct case_run run = { .test = &test,
				.options = &options,
				.replay = replay,
				.post = (int32_t)replay->outcome.index };

	if (expect)
		check_expect(&run, expect);
	for (size_t i = 0; i < test.failures.count; i++)
		notes_add(notes, "expect", "%s", test.failures.items[i].text);
	case_finish(&test);
}
