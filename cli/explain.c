/* malidp-sim explain */
#include "cli/command.h"
#include "replay/report.h"
#include "replay/spelling.h"

static void add_rule(cJSON *json, const struct rule *rule)
{
	json_add_text(json, "rule", rule->name);
	json_add_text(json, "severity", rule->error ? "error" : "warning");
	json_add_text(json, "errno", rule->error ? errno_name(rule->error) : NULL);
	json_add_text(json, "when", rule->when);
	json_add_text(json, "mend", rule->mend);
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
	say_wrapped(stdout, 4, rule->mend);
}

static enum status run(const struct arguments *arguments)
{
	const char *name = arguments->n_operands ? arguments->operands[0] : NULL;
	const struct rule *only = name ? rule_from_name(name) : NULL;
	const struct rule *first = only ? only : rule_table,
			  *end = only ? only + 1 : rule_table + N_RULES;
	struct error error;

	if (name && !only)
		return complain("unknown rule \"%s\"; did you mean %s?", name,
				nearest_rule_name(name));
	if (!option_given(arguments, OPT_JSON)) {
		for (const struct rule *rule = first; rule < end; rule++)
			print_rule(rule, only != NULL);
		return STATUS_OK;
	}

	cJSON *json = report_document(), *list = cJSON_AddArrayToObject(json, "rules");

	for (const struct rule *rule = first; rule < end; rule++)
		add_rule(json_append_object(list), rule);
	return json_save("-", SINK_USERS, json, &error) ? STATUS_OK : complain("%s", error.text);
}

const struct command explain_command = {
	.name = "explain",
	.operands = "[RULE]",
	.summary = "Say what a rule means and how to mend it, or list them all",
	.max_operands = 1,
	.options = (const struct command_option[]){ { OPT_JSON, "print JSON" }, { 0 } },
	.run = run,
};
