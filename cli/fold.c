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

bool fold_shows(struct fold *fold, const struct diagnostic *diagnostic)
{
	const uint64_t wording = hash_text(diagnostic->message);
	struct folded *place = fold->places, *const end = place + fold->count;

	while (place < end &&
	       (place->rule != diagnostic->rule || strcmp(place->where, diagnostic->where) != 0))
		place++;
	if (place == fold->places + FOLD_PLACES) {
		fold->n_unplaced++;
		return false;
	}
	if (place == end) {
		place->rule = diagnostic->rule;
		memcpy(place->where, diagnostic->where, sizeof(place->where));
		fold->count++;
	}

	bool shows = place->n_wordings < FOLD_WORDINGS;

	for (uint32_t i = 0; i < place->n_wordings; i++)
		shows &= place->wordings[i] != wording;
	if (shows)
		place->wordings[place->n_wordings++] = wording;
	place->n_hidden += !shows;
	return shows;
}

void fold_print(FILE *file, const char *prefix, const struct fold *fold)
{
	for (const struct folded *place = fold->places; place < fold->places + fold->count;
	     place++) {
		const struct rule *rule = &rule_table[place->rule];

		if (place->n_hidden)
			say(file, PLAIN, "%s%s[%s] at %s came %" PRIu64 " more time%s\n", prefix,
			    rule->error ? "error" : "warning", rule->name, place->where,
			    place->n_hidden, place->n_hidden == 1 ? "" : "s");
	}
	if (fold->n_unplaced)
		say(file, PLAIN, "%s%" PRIu64 " diagnostics at other places were not shown\n",
		    prefix, fold->n_unplaced);
}
