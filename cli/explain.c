/* The `explain` command, which prints what a driver's rules mean and how to fix a violation. */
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
	say(stdout, BOLD, "To fix it\n");
	say_wrapped(stdout, 4, rule->fix);
}

/*
 * Returns whether `name`, the argument of `explain`, selects one of the driver's validation rules.
 * A real driver returns only an errno, so the name of an errno selects every rule that returns it.
 * A NULL name selects all the driver's rules.
 */
static bool is_selected(const struct rule *rule, const char *name, bool kms)
{
	const struct rule *named = name ? rule_from_name(name) : NULL;

	if (!rule_applies(rule, kms))
		return false;
	if (!name || (named && strcmp(rule->name, named->name) == 0))
		return true;
	return rule->error && strcasecmp(name, errno_name(rule->error)) == 0;
}

static size_t count_selected(const char *name, bool kms)
{
	size_t n = 0;

	for (const struct rule *rule = rule_table; rule < rule_table + N_RULES; rule++)
		n += is_selected(rule, name, kms);
	return n;
}

static cJSON *rules_json(const char *name, bool kms)
{
	cJSON *json = report_document(), *list = cJSON_AddArrayToObject(json, "rules");

	for (const struct rule *rule = rule_table; rule < rule_table + N_RULES; rule++) {
		if (is_selected(rule, name, kms))
			add_rule(json_append_object(list), rule);
	}
	return json;
}

static enum status explain_main(const struct arguments *arguments)
{
	const char *name = arguments->n_operands ? arguments->operands[0] : NULL;
	/* The user can name a rule that only the KMS driver has without giving --driver kms. */
	bool kms = count_selected(name, false) == 0;

	if (!option_driver(arguments, &kms))
		return STATUS_ERROR;

	const size_t n = count_selected(name, kms), n_other = count_selected(name, !kms);

	if (n == 0 && n_other > 0)
		return complain("the %s driver has no %s; see `malidp-sim explain %s --driver %s`",
				kms ? "KMS" : "ADF", name, name, kms ? "adf" : "kms");
	if (name && strncmp(name, "gpu-", 4) == 0)
		return complain("%s is no rule of the driver's. The planner gives gpu-range for a "
				"layer between others that the GPU must draw, and gpu-forced for "
				"one that its "
				"caller sent there",
				name);
	if (n == 0)
		return complain("unknown rule \"%s\"; %s", name, advise_rule(name, "").text);

	if (option_given(arguments, OPT_JSON))
		return print_json(rules_json(name, kms));
	for (const struct rule *rule = rule_table; rule < rule_table + N_RULES; rule++) {
		if (is_selected(rule, name, kms))
			print_rule(rule, n == 1);
	}
	if (!option_given(arguments, OPT_DRIVER) && n_other > 0 && !kms)
		say(stdout, DIM, "That is for ADF posts; add --driver kms for KMS commits.\n");
	return STATUS_OK;
}

const struct command explain_command = {
	.name = "explain",
	.operands = "[RULE]",
	.summary = "Explain a rule and its fix, or list the rules for an errno, or all",
	.max_operands = 1,
	.options =
		(const struct command_option[]){
			{ OPT_DRIVER, "the driver (default: adf, or the one that has the rule)" },
			{ OPT_JSON, "print JSON" },
			{ 0 },
		},
	.execute = explain_main,
};
