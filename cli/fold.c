#include "cli/fold.h"

#include <inttypes.h>

#include "cli/term.h"

/* FNV-1a. */
static uint64_t hash_text(const char *text)
{
	uint64_t hash = 0xcbf29ce484222325ULL;

	for (; *text; text++)
		hash = (hash ^ (uint8_t)*text) * 0x100000001b3ULL;
	return hash;
}

struct folded *fold_find(struct fold *fold, const struct diagnostic *diagnostic)
{
	for (struct folded *place = fold->places; place < fold->places + fold->count; place++) {
		if (place->rule == diagnostic->rule && strcmp(place->where, diagnostic->where) == 0)
			return place;
	}
	return NULL;
}

static void hide(struct folded *place, uint32_t post)
{
	place->n_hidden++;
	if (post == FOLD_NO_POST)
		return;
	if (place->n_spans > 0 && post - place->spans[place->n_spans - 1][1] <= 1) {
		place->spans[place->n_spans - 1][1] = post;
	} else if (place->n_spans < FOLD_SPANS) {
		place->spans[place->n_spans][0] = post;
		place->spans[place->n_spans++][1] = post;
	}
	place->last_post = post;
}

bool fold_shows(struct fold *fold, const struct diagnostic *diagnostic, uint32_t post)
{
	const uint64_t wording = hash_text(diagnostic->message);
	struct folded *place = fold_find(fold, diagnostic);

	if (!place && fold->count == FOLD_PLACES) {
		fold->n_unplaced++;
		return false;
	}
	if (!place) {
		place = &fold->places[fold->count++];
		*place = (struct folded){ .rule = diagnostic->rule, .first_post = post };
		memcpy(place->where, diagnostic->where, sizeof(place->where));
	}

	/* However many things are wrong with one post, all are shown. */
	const bool first = post != FOLD_NO_POST && post == place->first_post;
	bool shows = place->n_wordings < FOLD_WORDINGS;

	for (uint32_t i = 0; i < place->n_wordings; i++)
		shows &= place->wordings[i] != wording;
	if (shows)
		place->wordings[place->n_wordings++] = wording;
	else if (!first)
		hide(place, post);
	return shows || first;
}

static void print_spans(FILE *file, const struct folded *place)
{
	for (uint32_t i = 0; i < place->n_spans; i++) {
		const uint32_t *span = place->spans[i];

		say(file, PLAIN, "%s%u",
		    i				  ? ", "
		    : span[0] == place->last_post ? ", in post "
						  : ", in posts ",
		    span[0]);
		if (span[1] != span[0])
			say(file, PLAIN, "-%u", span[1]);
		if (i == FOLD_SPANS - 1 && span[1] != place->last_post)
			say(file, PLAIN, " and others up to %u", place->last_post);
	}
}

void fold_print(FILE *file, const char *prefix, const struct fold *fold)
{
	for (const struct folded *place = fold->places; place < fold->places + fold->count;
	     place++) {
		const struct rule *rule = &rule_table[place->rule];

		if (place->n_hidden == 0)
			continue;
		say(file, PLAIN, "%s%s[%s] at %s came %" PRIu64 " more time%s", prefix,
		    rule->error ? "error" : "warning", rule->name, place->where, place->n_hidden,
		    place->n_hidden == 1 ? "" : "s");
		print_spans(file, place);
		say(file, PLAIN, "\n");
	}
	if (fold->n_unplaced)
		say(file, PLAIN, "%s%" PRIu64 " diagnostics at other places were not shown\n",
		    prefix, fold->n_unplaced);
}
