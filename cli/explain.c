/* malidp-sim explain */
#include <strings.h>

#include "cli/command.h"
#include "replay/report/report.h"
#include "scene/nearest.h"

static void add_rule(cJSON *json, const struct rule *rule)
{
	json_add_text(json, "rule", rule->name);
	json_add_text(json, "severity", rule->error ? "error" : "warning");
	json_add_text(json, "errno", rule->error ? errno_name(rule->error) : NULL);
	json_add_text(json, "when", rule->when);
	json_add_text(json, "mend", rule->fix);
}

static void print_rule(const struct rule *rule, bool in_full)
{
	say(stdout, BOLD, "%s", rule->name);
	if (rule->error)
		say(stdout, PLAIN, " (error, %s)\n", errno_name(rule->error));
	else
		say(stdout, PLAIN, " (warning%s)\n",
		    in_full ? ": the post is accepted, and --strict fails it" : "");
	say_wrapped(stdout, 4, rule->when);
	if (!in_full)
		return;
	say(stdout, BOLD, "To mend it\n");
	say_wrapped(stdout, 4, rule->fix);
}

/* A board gives only an errno, so that names all the rules that give it. */
static bool is_named(const struct rule *rule, const char *name, bool kms)
{
	const struct rule *named = name ? rule_from_name(name) : NULL;

	return rule_applies(rule, kms) &&
	       (!name || (named && strcmp(rule->name, named->name) == 0) ||
		(rule->error && strcasecmp(name, errno_name(rule->error)) == 0));
}

static size_t count_named(const char *name, bool kms)
{
	size_t n = 0;

	for (const struct rule *rule = rule_table; rule < rule_table + N_RULES; rule++)
		n += is_named(rule, name, kms);
	return n;
}

static enum status run(const struct arguments *arguments)
{
	const char *name = arguments->n_operands ? arguments->operands[0] : NULL;
	const struct rule *end = rule_table + N_RULES;
	struct error error;
	/* A name that only KMS has needs no option. */
	bool kms = count_named(name, false) == 0;

	if (!option_driver(arguments, &kms))
		return STATUS_ERROR;

	const size_t n = count_named(name, kms), n_other = count_named(name, !kms);

	if (n == 0 && n_other > 0)
		return complain("the %s driver has no %s; see `malidp-sim explain %s --driver %s`",
				kms ? "KMS" : "ADF", name, name, kms ? "adf" : "kms");
	if (name && strncmp(name, "gpu-", 4) == 0)
		return complain("%s is no rule of the driver's. The planner gives gpu-range for a "
				"layer between "
				"others that the GPU must draw, and gpu-forced for one that its "
				"caller sent there",
				name);
	if (n == 0)
		return complain("unknown rule \"%s\"; %s", name, advise_rule(name, "").text);

	cJSON *json = option_given(arguments, OPT_JSON) ? report_document() : NULL;
	cJSON *list = cJSON_AddArrayToObject(json, "rules");

	for (const struct rule *rule = rule_table; rule < end; rule++) {
		if (is_named(rule, name, kms) && option_given(arguments, OPT_JSON))
			add_rule(json_append_object(list), rule);
		else if (is_named(rule, name, kms))
			print_rule(rule, n == 1);
	}
	if (!option_given(arguments, OPT_JSON) && !option_given(arguments, OPT_DRIVER) &&
	    n_other > 0 && !kms)
		say(stdout, DIM, "That is for ADF posts; add --driver kms for KMS commits.\n");
	if (!option_given(arguments, OPT_JSON))
		return STATUS_OK;
	return json_save("-", PATH_USER_STREAM, json, &error) ? STATUS_OK
							      : complain("%s", error.text);
}

const struct command explain_command = {
	.name = "explain",
	.operands = "[RULE]",
	.summary = "Say what a rule means and how to mend it, or list an errno's, or all",
	.max_operands = 1,
	.options =
		(const struct command_option[]){
			{ OPT_DRIVER, "whose rules (default: adf, or the one that has the rule)" },
			{ OPT_JSON, "print JSON" },
			{ 0 },
		},
	.run = run,
};
