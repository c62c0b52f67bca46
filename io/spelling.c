#include "io/spelling.h"

#include <ctype.h>
#include <strings.h>

#include "io/text.h"

static bool same_letter(char a, char b)
{
	return tolower((uint8_t)a) == tolower((uint8_t)b);
}

/*
 * Counts the letters to add, drop, change or swap to turn one word into another. Letter case is
 * ignored, and so is anything past 64 letters.
 */
static size_t count_edits(const char *a, const char *b)
{
	enum {
		LONGEST = 64
	};
	const size_t a_length = strnlen(a, LONGEST), b_length = strnlen(b, LONGEST);
	size_t rows[3][LONGEST + 1] = { 0 };

	for (size_t i = 0; i <= a_length; i++) {
		size_t *row = rows[i % 3];
		const size_t *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];

		row[0] = i;
		for (size_t j = 1; j <= b_length; j++) {
			row[j] = row[j - 1] + 1;
			if (i > 0)
				row[j] = MIN(MIN(row[j], above[j] + 1),
					     above[j - 1] + !same_letter(a[i - 1], b[j - 1]));
			if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
			    same_letter(a[i - 2], b[j - 1]))
				row[j] = MIN(row[j], two_above[j - 2] + 1);
		}
	}
	return rows[a_length % 3][b_length];
}

void spelling_offer(struct spelling *spelling, const char *candidate)
{
	const char *given = spelling->given;
	const size_t edits = count_edits(given, candidate), length = strlen(candidate);
	size_t distance = 2 * edits + !same_letter(*given, *candidate);

	/*
	 * Part of a valid name, such as "engine" for "overlay_engine", counts as a close
	 * misspelling. So does a valid name with extra letters after it.
	 */
	if ((strlen(given) >= 3 && strcasestr(candidate, given)) ||
	    (length >= 4 && strncasecmp(given, candidate, length) == 0))
		distance = MIN(distance, 3);
	if (!spelling->best || distance < spelling->distance ||
	    (distance == spelling->distance && edits < spelling->edits)) {
		spelling->best = candidate;
		spelling->distance = distance;
		spelling->edits = edits;
	}
	if (spelling->n_offered < SPELLING_MAX_KEPT)
		spelling->offered[spelling->n_offered] = candidate;
	spelling->n_offered++;
}

bool spelling_was_offered(const struct spelling *spelling, const char *name)
{
	for (size_t i = 0; i < MIN(spelling->n_offered, SPELLING_MAX_KEPT); i++) {
		if (strcmp(spelling->offered[i], name) == 0)
			return true;
	}
	return false;
}

bool spelling_is_close(const struct spelling *spelling)
{
	const size_t length = strlen(spelling->given);

	/*
	 * A suggested spelling may be one edit away, or more for a long word. A word of one or two
	 * letters is near to anything, so it is allowed no edits.
	 */
	return spelling->best &&
	       spelling->distance <= (length < 3 ? 0 : 2 * ((length + 1) / 4) + 1);
}

struct advice advice_to_use(const char *name, const char *quote)
{
	struct advice advice = { "" };

	text_append(advice.text, sizeof(advice.text), "did you mean %s%.200s%s?", quote, name,
		    quote);
	return advice;
}

struct advice advice_to_choose(const struct spelling *spelling)
{
	struct advice advice = { "" };
	size_t i = 0;

	text_append(advice.text, sizeof(advice.text), "%s",
		    spelling->n_offered ? "the valid names are" : "there are none");
	for (; i < MIN(spelling->n_offered, SPELLING_MAX_KEPT) &&
	       strlen(advice.text) < sizeof(advice.text) - 128;
	     i++)
		text_append(advice.text, sizeof(advice.text), "%s %.80s", i ? "," : "",
			    spelling->offered[i]);
	if (i < spelling->n_offered)
		text_append(advice.text, sizeof(advice.text), " and %zu more",
			    spelling->n_offered - i);
	return advice;
}

struct advice spelling_advice(const struct spelling *spelling, const char *quote)
{
	return spelling_is_close(spelling) ? advice_to_use(spelling->best, quote)
					   : advice_to_choose(spelling);
}
