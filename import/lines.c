#include "import/lines.h"

#include <regex.h>
#include <stdio.h>
#include <stdlib.h>

#include "import/android/table.h"
#include "io/text.h"

enum {
	MAX_PREFIX_LENGTH = 192
};

#define QUOTING "^([ \t]*(>|//|\\* |#+ ))*"
#define DATE_TIME "([0-9]+-)?[0-9]+-[0-9]+ +[0-9]+:[0-9]+:[0-9.]+( [-+][0-9]{4})?"
#define TIME "(" DATE_TIME "|[0-9]+\\.[0-9]+)"
#define LEVEL "[VDIWEF]"
#define TAG "[^:|]*(::[^:|]+)*"

// clang-format off
/*
 * LOGCAT matches the prefix of a logcat line. Its alternatives are the formats threadtime; brief,
 * tag and time; process and thread; long; and Android Studio's.
 */
#define LOGCAT \
	TIME " +([a-z0-9_]+ +)?[0-9]+ +[0-9]+ +" LEVEL " +" TAG ":|" \
	"(" TIME ":? +)?([0-9]+-[0-9]+/[^ ]+ +)?" LEVEL "/" TAG ":|" \
	LEVEL "\\( *[0-9]+(: *[0-9a-fx]+)?\\)|" \
	"\\[ " TIME " +[0-9]+: *[0-9a-fx]+ " LEVEL "/[^]]*\\]$|" \
	DATE_TIME " +[0-9]+-[0-9]+ +[^ ]+ +[^ ]+ +" LEVEL " "
/*
 * KERNEL_LOG matches the prefix of a kernel log line: the systemd journal's "kernel:", a timestamp
 * in seconds after any date or level, or a date from `dmesg -T` or in ISO 8601. The task may
 * follow, and then the device and function that printed the line.
 */
#define STAMP "\\[ *\\+?[0-9]+\\.[0-9]{3,}( *< *[0-9.]+>)?\\]"
#define KERNEL_LOG \
	"(([^|=]* kernel:|[^|=]*" STAMP "|(<[0-9]>)?\\[ *[0-9]+\\.[0-9]+\\]|" \
	"[^|=[]*\\[[^]|=]*[0-9]:[0-9][0-9][^]|=]*\\]|[0-9-]{10}T[0-9:.,+Z-]+)" \
	"( ?\\[ *[TC][0-9]+\\])?)?([^|=]*\\[drm[^]]*\\]+)?"
// clang-format on

/*
 * The prefix of a line in a pasted dump. `quoting` is the length of any quote markers from a mail
 * or a comment, and `all` is that length plus the length of any log prefix.
 */
struct line_prefix {
	uint8_t quoting, all;
	bool logcat;
	uint32_t source; /* A hash of the logcat tag, or 0 if the line has none. */
};

struct prefix_patterns {
	regex_t quoting, logcat, kernel;
};

static size_t match(const regex_t *pattern, const char *text)
{
	regmatch_t found;

	return regexec(pattern, text, 1, &found, 0) == 0 ? (size_t)found.rm_eo : 0;
}

static struct line_prefix find_prefix(const struct prefix_patterns *patterns, const char *text)
{
	char start[MAX_PREFIX_LENGTH];

	snprintf(start, sizeof(start), "%s", text);

	/*
	 * In a line such as "* 0: 1440x2560", the star marks the active display mode, so it is not
	 * stripped as a quote marker.
	 */
	const bool active_mode = start[strspn(start, " \t")] == '*' &&
				 (strstr(start, "xdpi=") || strstr(start, " Hz, DPI"));
	const size_t quoting = active_mode ? 0 : match(&patterns->quoting, start);
	const size_t logcat = match(&patterns->logcat, start + quoting);
	/*
	 * The regular expression for kernel log prefixes is slow, so it is tried only on lines that
	 * could match.
	 */
	const bool may_be_kernel =
		strchr(start, '[') || strstr(start, "kernel:") || strchr(start, 'T');
	const size_t kernel = may_be_kernel ? match(&patterns->kernel, start + quoting) : 0;
	/*
	 * On a line with no log prefix, the regular expression for kernel log prefixes still
	 * matches the indentation, which must be kept.
	 */
	const size_t log = MAX(logcat, kernel > strspn(start + quoting, " ") ? kernel : 0);
	struct line_prefix prefix = { .quoting = (uint8_t)quoting,
				      .all = (uint8_t)(quoting + log),
				      .logcat = logcat > 0 };

	for (const char *c = start + quoting; c < start + quoting + logcat; c++) {
		if (!strchr("0123456789 ", *c))
			prefix.source = (prefix.source * 31 + (uint8_t)*c) | 1U << 31;
	}
	return prefix;
}

static void trim(char *text)
{
	text[text_trimmed_length(text, strlen(text))] = '\0';
}

/*
 * Removes the tag that logcat's `process` format puts at the end of a line: "D(  312) text  (tag)".
 */
static void drop_trailing_tag(char *line, const struct line_prefix *prefix)
{
	char *tag = strrchr(line + prefix->all, '(');

	if (prefix->logcat && line[prefix->quoting + 1] == '(' && !memchr(line, ':', prefix->all) &&
	    tag && tag[-1] == ' ') {
		*tag = '\0';
		trim(line);
	}
}

static bool is_ruler(const char *text)
{
	return text[strspn(text, " \t-+=|`")] == '\0';
}

/*
 * Strips each line's prefix and adds the line to the dump. A log mixes many tags, and the layer
 * table's tag is the tag of its first row. If the first row has no log prefix, then a layer name
 * such as "I/O: main" only looks like a prefix, and is kept.
 */
static void keep_lines(struct dump *dump, char **texts, const struct line_prefix *prefixes,
		       size_t n)
{
	size_t first = 0;
	struct table_row row;
	bool long_format = false;

	while (first < n && !table_read_row(texts[first] + prefixes[first].all, NULL, &row))
		first++;

	const struct line_prefix *table = first < n ? &prefixes[first] : NULL;

	for (size_t i = 0; i < n; i++) {
		const struct line_prefix *prefix = &prefixes[i];
		const bool is_name = table && !table->logcat && !strchr(texts[i], '|') &&
				     i + 1 < n && !prefixes[i + 1].logcat &&
				     texts[i][prefix->all] != '\0';
		const size_t skip = prefix->logcat && is_name ? prefix->quoting : prefix->all;

		drop_trailing_tag(texts[i], prefix);

		char *text = texts[i] + MIN(skip, strlen(texts[i]));

		if (table && table->logcat && prefix->logcat && prefix->source != table->source &&
		    !strpbrk(text, "|=")) {
			dump->foreign[dump->n_foreign++] =
				(struct dump_line){ .text = text, .number = (uint32_t)i + 1 };
			continue;
		}
		/*
		 * logcat's `long` format has a heading before each entry and an empty line after
		 * it, and both are dropped.
		 */
		long_format |= prefix->logcat && *text == '\0' && text[-1] == ']';
		if (long_format && *text == '\0')
			continue;
		dump->lines[dump->n_lines++] =
			(struct dump_line){ .text = text,
					    .number = (uint32_t)i + 1,
					    .state = is_ruler(text) ? LINE_BLANK : LINE_UNKNOWN,
					    .logged = prefix->all > prefix->quoting };
	}
}

static int compare_numbers(const void *a, const void *b)
{
	const uint32_t first = ((const struct dump_line *)a)->number,
		       second = ((const struct dump_line *)b)->number;

	return (first > second) - (first < second);
}

void dump_restore_foreign_lines(struct dump *dump)
{
	memcpy(dump->lines + dump->n_lines, dump->foreign, dump->n_foreign * sizeof(*dump->lines));
	dump->n_lines += dump->n_foreign;
	dump->n_foreign = 0;
	qsort(dump->lines, dump->n_lines, sizeof(*dump->lines), compare_numbers);
}

bool dump_split_lines(struct dump *dump, char *text)
{
	struct prefix_patterns patterns;
	size_t n = 1;

	for (const char *c = text; (c = strchr(c, '\n')); c++)
		n++;
	dump->lines = calloc(n, sizeof(*dump->lines));
	dump->foreign = calloc(n, sizeof(*dump->foreign));

	char **texts = calloc(n, sizeof(*texts));
	struct line_prefix *prefixes = calloc(n, sizeof(*prefixes));
	bool ok = false;

	if (!dump->lines || !dump->foreign || !texts || !prefixes ||
	    regcomp(&patterns.quoting, QUOTING, REG_EXTENDED))
		goto free_arrays;
	if (regcomp(&patterns.logcat, "^ *(" LOGCAT ") ?", REG_EXTENDED))
		goto free_quoting;
	if (regcomp(&patterns.kernel, "^ *(" KERNEL_LOG ") ?", REG_EXTENDED))
		goto free_logcat;

	for (n = 0; text; n++) {
		texts[n] = strsep(&text, "\n");
		trim(texts[n]);
		prefixes[n] = find_prefix(&patterns, texts[n]);
	}
	keep_lines(dump, texts, prefixes, n);
	ok = true;

	regfree(&patterns.kernel);
free_logcat:
	regfree(&patterns.logcat);
free_quoting:
	regfree(&patterns.quoting);
free_arrays:
	free(prefixes);
	free(texts);
	return ok;
}
