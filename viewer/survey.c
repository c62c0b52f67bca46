#include "viewer/survey.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "replay/replay.h"
#include "viewer/clock.h"

struct survey {
	struct replay *replay; /* the thread's, which frees it at the end */
	uint32_t n_posts;
	int wake;
	pthread_t thread;
	atomic_bool stop;
	atomic_uint
		count; /* the thread has finished with so many marks; at the end, the notes too */
	struct notes notes;
	uint8_t marks[];
};

static enum mark mark_next(struct replay *replay)
{
	const struct outcome *outcome = &replay->outcome;
	const uint32_t post = replay->next;
	struct error error;

	if (!replay_step(replay, REPLAY_TIME, &error)) {
		/* A file that no post uses fails before the first post is taken. */
		if (replay->next == post)
			replay_step(replay, REPLAY_SKIM, &error);
		return MARK_BROKEN;
	}
	if (outcome->error)
		return MARK_REJECTED;
	if (outcome->timing->underrun || outcome->timing->overrun)
		return MARK_UNDERRUN;
	return outcome->n_diagnostics ? MARK_WARNING : MARK_NONE;
}

static void *run(void *context)
{
	struct survey *survey = context;
	int64_t reported_ns = clock_now_ns();

	for (uint32_t post = 0; post < survey->n_posts && !survey->stop; post++) {
		const bool last = post + 1 == survey->n_posts;

		survey->marks[post] = (uint8_t)mark_next(survey->replay);
		if (last)
			notes_add_all(&survey->notes, &survey->replay->notes);
		survey->count = post + 1;
		if (last || clock_report_is_due(&reported_ns))
			eventfd_write(survey->wake, 1);
	}
	replay_destroy(survey->replay);
	return NULL;
}

struct survey *survey_start(const struct scene *scene, int wake, struct error *error)
{
	struct survey *survey = calloc(1, sizeof(*survey) + scene->n_posts);
	struct replay *replay = survey ? replay_create(scene, error) : NULL;

	if (replay) {
		malidp_device_set_param(replay->device, MALIDP_PARAM_THREADS, 1);
		survey->replay = replay;
		survey->n_posts = scene->n_posts;
		survey->wake = wake;
		if (pthread_create(&survey->thread, NULL, run, survey) == 0)
			return survey;
	}
	replay_destroy(replay);
	free(survey);
	fail_memory(error);
	return NULL;
}

struct survey_findings survey_findings(const struct survey *survey)
{
	const uint32_t count = survey->count;

	return (struct survey_findings){ survey->marks, count,
					 count == survey->n_posts ? &survey->notes : NULL };
}

void survey_destroy(struct survey *survey)
{
	if (!survey)
		return;
	survey->stop = true;
	pthread_join(survey->thread, NULL);
	notes_finish(&survey->notes);
	free(survey);
}
