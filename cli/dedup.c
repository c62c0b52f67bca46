#include "cli/dedup.h"

#include <inttypes.h>

#include "cli/term.h"

/* Returns the 64-bit FNV-1a hash of a string. */
static uint64_t hash_text(const char *text)
{
	uint64_t hash = 0xcbf29ce484222325ULL;

	for (; *text; text++)
		hash = (hash ^ (uint8_t)*text) * 0x100000001b3ULL;
	return hash;
}

struct dedup_group *dedup_find(struct dedup *dedup, const struct diagnostic *diagnostic)
{
	for (struct dedup_group *group = dedup->groups; group < dedup->groups + dedup->count;
	     group++) {
		if (group->rule == diagnostic->rule && strcmp(group->where, diagnostic->where) == 0)
			return group;
	}
	return NULL;
}

static void count_hidden(struct dedup_group *group, uint32_t post)
{
	group->n_hidden++;
	if (post == DEDUP_NO_POST)
		return;
	if (group->n_spans > 0 && post - group->spans[group->n_spans - 1][1] <= 1) {
		group->spans[group->n_spans - 1][1] = post;
	} else if (group->n_spans < DEDUP_MAX_SPANS) {
		group->spans[group->n_spans][0] = post;
		group->spans[group->n_spans++][1] = post;
	}
	group->last_post = post;
}

bool dedup_add(struct dedup *dedup, const struct diagnostic *diagnostic, uint32_t post)
{
	const uint64_t hash = hash_text(diagnostic->message);
	struct dedup_group *group = dedup_find(dedup, diagnostic);

	if (!group && dedup->count == DEDUP_MAX_GROUPS) {
		dedup->n_overflowed++;
		return false;
	}
	if (!group) {
		group = &dedup->groups[dedup->count++];
		*group = (struct dedup_group){ .rule = diagnostic->rule, .first_post = post };
		memcpy(group->where, diagnostic->where, sizeof(group->where));
	}

	/*
	 * In the post where a rule first fires at a location, every such diagnostic is printed,
	 * however many there are.
	 */
	const bool in_first_post = post != DEDUP_NO_POST && post == group->first_post;
	bool is_new = group->n_hashes < DEDUP_MAX_MESSAGES;

	for (uint32_t i = 0; i < group->n_hashes; i++)
		is_new &= group->hashes[i] != hash;
	if (is_new)
		group->hashes[group->n_hashes++] = hash;
	else if (!in_first_post)
		count_hidden(group, post);
	return is_new || in_first_post;
}

static void print_spans(FILE *file, const struct dedup_group *group)
{
	if (group->n_spans == 0)
		return;
	say(file, PLAIN, ", in post%s ", group->spans[0][0] == group->last_post ? "" : "s");
	for (uint32_t i = 0; i < group->n_spans; i++) {
		const uint32_t *span = group->spans[i];

		say(file, PLAIN, "%s%u", i ? ", " : "", span[0]);
		if (span[1] != span[0])
			say(file, PLAIN, "-%u", span[1]);
		if (i == DEDUP_MAX_SPANS - 1 && span[1] != group->last_post)
			say(file, PLAIN, " and others up to %u", group->last_post);
	}
}

void dedup_print_repeats(FILE *file, const char *prefix, const struct dedup *dedup)
{
	for (const struct dedup_group *group = dedup->groups; group < dedup->groups + dedup->count;
	     group++) {
		const struct rule *rule = &rule_table[group->rule];

		if (group->n_hidden == 0)
			continue;
		say(file, PLAIN, "%s%s[%s] at %s came %" PRIu64 " more time%s", prefix,
		    rule->error ? "error" : "warning", rule->name, group->where, group->n_hidden,
		    group->n_hidden == 1 ? "" : "s");
		print_spans(file, group);
		say(file, PLAIN, "\n");
	}
	if (dedup->n_overflowed)
		say(file, PLAIN, "%s%" PRIu64 " diagnostics at other places were not shown\n",
		    prefix, dedup->n_overflowed);
}
