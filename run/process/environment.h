/* A list of environment variables that grows as needed, for a process that is to be spawned. */
#ifndef RUN_PROCESS_ENVIRONMENT_H
#define RUN_PROCESS_ENVIRONMENT_H

#include "io/error.h"

/* A zeroed `struct environment` is a valid environment with no variables. */
struct environment {
	/*
	 * Owned "NAME=value" strings and then NULL, as execve() takes them; NULL until first used.
	 */
	char **variables;
	size_t count, capacity;
};

/*
 * Appends copies of the "NAME=value" strings in a NULL-terminated list, such as `environ` or
 * another environment's `variables`. A NULL list counts as empty.
 */
bool environment_import(struct environment *environment, char *const *variables,
			struct error *error);
/* Frees all of an environment's variables, and leaves it empty. */
void environment_finish(struct environment *environment);

/* Returns a variable's value, which the environment owns, or NULL if the variable is not set. */
const char *environment_get(const struct environment *environment, const char *name);
/*
 * Sets a variable to a copy of `value`, replacing any earlier value. A name that is empty or
 * contains '=' is rejected. A failure leaves the variables unchanged.
 */
bool environment_set(struct environment *environment, const char *name, const char *value,
		     struct error *error);
/* Removes every environment variable that has the given name. */
void environment_unset(struct environment *environment, const char *name);

#endif
