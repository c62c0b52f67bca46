/* Picks the smallest of the candidates, and runs each before it is listed. */
#include <stdlib.h>

#include "io/json/write.h"
#include "io/text.h"
#include "replay/remedy/search.h"

enum {
	MAX_SETTINGS = 3, /* and one of each other kind */
};

bool search_holds(const struct search *search, const struct hw_state *state)
{
	struct timing_report report;

	return timing_run(search->model, state, &report) == 0 && !report.underrun.happened &&
	       !report.overrun.happened;
}

struct candidate *search_add(struct search *search, enum remedy_kind kind, double size,
			     cJSON *edits)
{
	struct candidate *candidate = &search->candidates[search->n_candidates++];

	*candidate = (struct candidate){ .kind = kind, .size = size, .edits = edits };
	return candidate;
}

static bool fails(const struct malidp_timing *timing)
{
	return timing->underrun || timing->overrun;
}

static bool confirm(const struct search *search, const struct candidate *candidate)
{
	struct trial trial;
	const bool holds =
		trial_run(&trial, search, candidate->edits, &candidate->settings, REPLAY_TIME) &&
		!fails(trial.replay->outcome.timing);

	trial_finish(&trial);
	return holds;
}

/* A key of `memory` that the post has for itself must be changed there. */
static bool is_posts_own(const struct search *search, uint32_t param)
{
	const cJSON *memory = cJSON_GetObjectItemCaseSensitive(search->post, "memory");
	const struct param *row = &param_table[param];

	return param >= FIRST_MEMORY_PARAM &&
	       cJSON_GetObjectItemCaseSensitive(memory, row->group ? row->group : row->key);
}

static void list(const struct search *search, const struct candidate *candidate, cJSON *remedies)
{
	cJSON *json = json_append_object(remedies);
	char post[32] = "", key[64], path[160];

	json_add_text(json, "text", candidate->text);

	cJSON *set = cJSON_AddObjectToObject(json, "set");

	if (search->replay->scene->posts_are_listed)
		text_append(post, sizeof(post), "posts[%u].", search->item);
	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		param_path(param, key, sizeof(key));
		snprintf(path, sizeof(path), "%s%s", is_posts_own(search, param) ? post : "", key);
		if (candidate->settings.params.given[param])
			cJSON_AddNumberToObject(set, path,
						candidate->settings.params.values[param]);
	}
	for (const cJSON *edit = candidate->edits ? candidate->edits->child : NULL; edit;
	     edit = edit->next) {
		snprintf(path, sizeof(path), "%s%s", post, edit->string);
		cJSON_AddItemToObject(set, path, cJSON_Duplicate(edit, true));
	}
}

static int by_size(const void *first, const void *second)
{
	const struct candidate *a = first, *b = second;

	return a->size != b->size ? (a->size > b->size) - (a->size < b->size)
				  : strcmp(a->text, b->text);
}

static void list_smallest(struct search *search, cJSON *remedies)
{
	uint32_t n_listed[REMEDY_GPU + 1] = { 0 };

	qsort(search->candidates, search->n_candidates, sizeof(*search->candidates), by_size);
	for (uint32_t i = 0; i < search->n_candidates; i++) {
		const struct candidate *candidate = &search->candidates[i];

		if (n_listed[candidate->kind] <
			    (candidate->kind == REMEDY_SETTING ? MAX_SETTINGS : 1) &&
		    confirm(search, candidate)) {
			n_listed[candidate->kind]++;
			list(search, candidate, remedies);
		}
		cJSON_Delete(candidate->edits);
	}
}

/* On its own the post must fail just as it did, or what cures it there would prove nothing. */
static bool fails_alike(const struct search *search)
{
	const struct malidp_timing *first = search->replay->outcome.timing;
	struct trial trial;
	const struct malidp_timing *again = trial_run(&trial, search, NULL, NULL, REPLAY_TIME)
						    ? trial.replay->outcome.timing
						    : NULL;
	const bool alike = again && fails(again) && again->read_bytes == first->read_bytes &&
			   again->bus_cycles == first->bus_cycles;

	trial_finish(&trial);
	return alike;
}

bool remedies_add(const struct scene_source *source, const struct replay *replay, cJSON *timing)
{
	cJSON *limits = cJSON_AddArrayToObject(timing, "short_limits"),
	      *remedies = cJSON_AddArrayToObject(timing, "remedies");
	struct search *search = calloc(1, sizeof(*search));
	struct error error;
	bool ok = limits && remedies && search;

	if (ok && fails(replay->outcome.timing)) {
		search->source = source;
		search->replay = replay;
		search->state = replay->outcome.state;
		search->model = timing_create();
		search->device = scene_create_device(replay->scene, &error);
		ok = search->model && search->device && trial_prepare(search);
		if (ok) {
			search_settings(search, limits);
			if (fails_alike(search)) {
				search_layers(search);
				list_smallest(search, remedies);
			}
		}
		cJSON_Delete(search->scene);
		malidp_device_destroy(search->device);
		timing_destroy(search->model);
	}
	free(search);
	return ok;
}
