/*
 * Picks the candidate remedies for an underrun that change the least, and verifies each by playing
 * it as a scene before listing it.
 */
#include <assert.h>
#include <stdlib.h>

#include "io/json/write.h"
#include "io/text.h"
#include "replay/remedy/search.h"

bool search_meets_timing(const struct search *search, const struct hw_state *state)
{
	struct timing_report report;

	if (timing_run(search->model, state, &report) != 0)
		return false;
	return !report.underrun.happened && !report.overrun.happened;
}

struct candidate *search_add(struct search *search, enum remedy_kind kind, double size,
			     cJSON *edits)
{
	assert(search->n_candidates < MAX_CANDIDATES);

	struct candidate *candidate = &search->candidates[search->n_candidates++];

	*candidate = (struct candidate){ .kind = kind, .size = size, .edits = edits };
	return candidate;
}

static bool has_timing_fault(const struct malidp_timing *timing)
{
	return timing->underrun || timing->overrun;
}

static bool confirm_in_scene(const struct search *search, const struct candidate *candidate)
{
	struct remedy_trial trial;
	bool fixed = false;

	if (trial_play(&trial, search, candidate->edits, &candidate->settings, REPLAY_TIME))
		fixed = !has_timing_fault(trial.replay->outcome.timing);
	trial_finish(&trial);
	return fixed;
}

/*
 * Returns whether the post overrides a `memory` setting, so that a remedy for its underrun must
 * edit the post's value and not the scene's.
 */
static bool post_overrides_param(const struct search *search, uint32_t param)
{
	const cJSON *memory = cJSON_GetObjectItemCaseSensitive(search->post, "memory");
	const struct param *row = &param_table[param];

	return param >= FIRST_MEMORY_PARAM &&
	       cJSON_GetObjectItemCaseSensitive(memory, row->group ? row->group : row->key);
}

/*
 * Appends a JSON edit of the scene to an underrun remedy, which takes ownership of `value`. Fails
 * if `value` is NULL.
 */
static bool add_edit(struct remedy *remedy, enum remedy_edit_kind kind, const char *prefix,
		     const char *path, cJSON *value)
{
	struct remedy_edit *edit = &remedy->edits[remedy->n_edits++];

	*edit = (struct remedy_edit){ .kind = kind, .value = value };
	snprintf(edit->path, sizeof(edit->path), "%s%s", prefix, path);
	return value != NULL;
}

/*
 * Appends a candidate to the list of remedies for an underrun, with the JSON paths of its edits
 * made relative to the whole scene file.
 */
static bool add_remedy(struct remedies *remedies, const struct search *search,
		       const struct candidate *candidate)
{
	const struct params *settings = &candidate->settings.params;
	char post[32] = "", key[64];
	const cJSON *edit;

	assert(remedies->count < MAX_REMEDIES);

	struct remedy *remedy = &remedies->items[remedies->count++];

	snprintf(remedy->text, sizeof(remedy->text), "%s", candidate->text);
	remedy->edits = calloc(N_SCENE_PARAMS + cJSON_GetArraySize(candidate->edits),
			       sizeof(*remedy->edits));
	if (!remedy->edits)
		return false;
	if (search->replay->scene->posts_are_listed)
		text_append(post, sizeof(post), "posts[%u].", search->position);
	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		if (!settings->given[param])
			continue;
		param_path(param, key, sizeof(key));
		if (!add_edit(remedy, EDIT_SETTING, post_overrides_param(search, param) ? post : "",
			      key, cJSON_CreateNumber(settings->values[param])))
			return false;
	}
	cJSON_ArrayForEach (edit, candidate->edits) {
		if (!add_edit(remedy, cJSON_IsNull(edit) ? EDIT_REMOVE : EDIT_SET, post,
			      edit->string, cJSON_Duplicate(edit, true)))
			return false;
	}
	return true;
}

static int compare_sizes(const void *first, const void *second)
{
	const struct candidate *a = first, *b = second;

	if (a->size != b->size)
		return a->size > b->size ? 1 : -1;
	return strcmp(a->text, b->text);
}

static bool add_smallest(struct search *search, struct remedies *remedies)
{
	uint32_t n_listed[REMEDY_GPU + 1] = { 0 };

	qsort(search->candidates, search->n_candidates, sizeof(*search->candidates), compare_sizes);
	for (uint32_t i = 0; i < search->n_candidates; i++) {
		const struct candidate *candidate = &search->candidates[i];
		const uint32_t max = candidate->kind == REMEDY_SETTING ? MAX_SETTING_REMEDIES : 1;

		if (n_listed[candidate->kind] == max || !confirm_in_scene(search, candidate))
			continue;
		n_listed[candidate->kind]++;
		if (!add_remedy(remedies, search, candidate))
			return false;
	}
	return true;
}

/*
 * Returns whether the post, played as a scene of its own, underruns or overruns with the same
 * memory traffic as in the full scene. Otherwise, fixing the isolated post would prove nothing.
 */
static bool fails_alike_in_isolation(const struct search *search)
{
	const struct malidp_timing *first = search->replay->outcome.timing;
	struct remedy_trial trial;
	bool alike = false;

	if (trial_play(&trial, search, NULL, NULL, REPLAY_TIME)) {
		const struct malidp_timing *again = trial.replay->outcome.timing;

		alike = has_timing_fault(again) && again->read_bytes == first->read_bytes &&
			again->bus_cycles == first->bus_cycles;
	}
	trial_finish(&trial);
	return alike;
}

static void search_destroy(struct search *search)
{
	for (uint32_t i = 0; i < search->n_candidates; i++)
		cJSON_Delete(search->candidates[i].edits);
	cJSON_Delete(search->scene);
	malidp_device_destroy(search->device);
	timing_destroy(search->model);
	free(search);
}

static struct search *search_create(const struct scene_source *source, const struct replay *replay)
{
	struct search *search = calloc(1, sizeof(*search));
	struct error error;

	if (!search)
		return NULL;
	search->source = source;
	search->replay = replay;
	search->state = replay->outcome.state;
	search->model = timing_create();
	search->device = scene_create_device(replay->scene, &error);
	if (!search->model || !search->device || !trial_prepare(search)) {
		search_destroy(search);
		return NULL;
	}
	return search;
}

bool remedies_find(struct remedies *remedies, const struct scene_source *source,
		   const struct replay *replay)
{
	*remedies = (struct remedies){ 0 };
	if (!has_timing_fault(replay->outcome.timing))
		return true;

	struct search *search = search_create(source, replay);
	bool ok = true;

	if (!search)
		return false;
	search_settings(search, remedies);
	if (fails_alike_in_isolation(search)) {
		search_layers(search);
		ok = add_smallest(search, remedies);
	}
	search_destroy(search);
	return ok;
}

void remedies_finish(struct remedies *remedies)
{
	for (struct remedy *remedy = remedies->items; remedy < remedies->items + remedies->count;
	     remedy++) {
		for (size_t i = 0; i < remedy->n_edits; i++)
			cJSON_Delete(remedy->edits[i].value);
		free(remedy->edits);
	}
}

void remedies_add_json(const struct remedies *remedies, cJSON *timing)
{
	cJSON *limits = cJSON_AddArrayToObject(timing, "short_limits");
	cJSON *list = cJSON_AddArrayToObject(timing, "remedies");

	for (size_t i = 0; i < remedies->n_short_limits; i++) {
		const struct short_limit *limit = &remedies->short_limits[i];
		cJSON *json = json_append_object(limits);

		json_add_text(json, "text", limit->text);
		json_add_text(json, "key", limit->key);
		cJSON_AddNumberToObject(json, "value", limit->value);
		cJSON_AddNumberToObject(json, "needs", limit->needed);
	}
	for (const struct remedy *remedy = remedies->items;
	     remedy < remedies->items + remedies->count; remedy++) {
		cJSON *json = json_append_object(list);

		json_add_text(json, "text", remedy->text);

		cJSON *set = cJSON_AddObjectToObject(json, "set");

		for (size_t i = 0; set && i < remedy->n_edits; i++)
			cJSON_AddItemToObject(set, remedy->edits[i].path,
					      cJSON_Duplicate(remedy->edits[i].value, true));
	}
}
