/*
 * The program that the host's tests start. Its argument names a scenario, and 0 means that it held.
 */
#ifndef TESTS_RUN_HOST_CLIENT_H
#define TESTS_RUN_HOST_CLIENT_H

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/run/host/mock.h"

#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))
#define FAILS(call, code) CHECK((call) == -1 && errno == (code))
#define ADDRESS(pointer) ((uint64_t)(uintptr_t)(pointer))
#define ARG(...) (&(struct mock_arg){ .in = { __VA_ARGS__ } })

struct scenario {
	const char *name;
	void (*run)(void);
};

/* Each ends with a NULL name. */
extern const struct scenario call_scenarios[], libc_scenarios[], path_scenarios[],
	process_scenarios[];

_Noreturn void check_failed(const char *file, int line, const char *condition);
int open_card(void);
/* Whether the fd is a node that answers rightly. */
bool can_add(int fd, uint64_t value);
/* Its status, as a shell gives it. */
int wait_for(pid_t child);

#endif
