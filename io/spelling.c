#include "io/spelling.h"

#include <ctype.h>

#include "util/util.h"

/* Twice Levenshtein's distance, in any letter case, between the starts of two words. */
static size_t edit_distance(const char *a, const char *b)
{
	enum {
		LONGEST = 64
	};
	const size_t a_length = strnlen(a, LONGEST), b_length = strnlen(b, LONGEST);
	size_t row[LONGEST + 1];

	for (size_t j = 0; j <= b_length; j++)
		row[j] = 2 * j;
	for (size_t i = 0; i < a_length; i++) {
		size_t diagonal = row[0];

		row[0] += 2;
		for (size_t j = 0; j < b_length; j++) {
			const size_t change =
				diagonal +
				(tolower((uint8_t)a[i]) == tolower((uint8_t)b[j]) ? 0 : 2);

			diagonal = row[j + 1];
			row[j + 1] = MIN(change, MIN(row[j], row[j + 1]) + 2);
		}
	}
	return row[b_length];
}

void spelling_offer(struct spelling *spelling, const char *candidate)
{
	const char *given = spelling->given;
	const bool same_start = tolower((uint8_t)*given) == tolower((uint8_t)*candidate);
	size_t distance = edit_distance(given, candidate) + !same_start;

	/* Part of a long name, such as "engine" for "overlay_engine", is a near miss. */
	if (strlen(given) >= 3 && strcasestr(candidate, given))
		distance = MIN(distance, 3);
	if (strlen(candidate) == 1 && same_start)
		distance = MIN(distance, 5);
	if (!spelling->best || distance < spelling->distance)
		*spelling = (struct spelling){ given, candidate, distance };
}
