#include "run/process/environment.h"

#include <stdlib.h>

#include "io/text.h"

static bool has_name(const char *variable, const char *name)
{
	const size_t length = strlen(name);

	return strncmp(variable, name, length) == 0 && variable[length] == '=';
}

/* Makes room in the list for one more variable and the terminating NULL. */
static bool reserve(struct environment *environment, struct error *error)
{
	if (environment->count + 2 <= environment->capacity)
		return true;

	const size_t capacity = MAX(2 * environment->capacity, 64);
	char **variables = reallocarray(environment->variables, capacity, sizeof(*variables));

	if (!variables)
		return fail_memory(error);
	variables[environment->count] = NULL;
	environment->variables = variables;
	environment->capacity = capacity;
	return true;
}

/*
 * Appends a "NAME=value" string and takes ownership of it. The caller has made room for it with
 * reserve().
 */
static void append(struct environment *environment, char *variable)
{
	environment->variables[environment->count++] = variable;
	environment->variables[environment->count] = NULL;
}

bool environment_import(struct environment *environment, char *const *variables,
			struct error *error)
{
	for (size_t i = 0; variables && variables[i]; i++) {
		if (!reserve(environment, error))
			return false;

		char *copy = strdup(variables[i]);

		if (!copy)
			return fail_memory(error);
		append(environment, copy);
	}
	return true;
}

void environment_finish(struct environment *environment)
{
	for (size_t i = 0; i < environment->count; i++)
		free(environment->variables[i]);
	free(environment->variables);
	*environment = (struct environment){ 0 };
}

const char *environment_get(const struct environment *environment, const char *name)
{
	for (size_t i = 0; i < environment->count; i++) {
		if (has_name(environment->variables[i], name))
			return environment->variables[i] + strlen(name) + 1;
	}
	return NULL;
}

bool environment_set(struct environment *environment, const char *name, const char *value,
		     struct error *error)
{
	if (!*name || strchr(name, '='))
		return fail_with(error, "\"%s\" is not a valid name for an environment variable",
				 name);
	if (!reserve(environment, error))
		return false;

	char *variable = text_format("%s=%s", name, value);

	if (!variable)
		return fail_memory(error);
	environment_unset(environment, name);
	append(environment, variable);
	return true;
}

void environment_unset(struct environment *environment, const char *name)
{
	size_t n_kept = 0;

	for (size_t i = 0; i < environment->count; i++) {
		char *variable = environment->variables[i];

		environment->variables[i] = NULL;
		if (has_name(variable, name))
			free(variable);
		else
			environment->variables[n_kept++] = variable;
	}
	environment->count = n_kept;
}
