/*
 * The client program that test_host.c starts under the preload library. The client's argument names
 * a scenario, and the client exits with 0 if the scenario passes.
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

/* Each list of test scenarios ends with an entry whose name is NULL. */
extern const struct scenario call_scenarios[], libc_scenarios[], path_scenarios[],
	process_scenarios[];

_Noreturn void check_failed(const char *file, int line, const char *condition);
int open_card(void);
/* Returns whether `fd` is a node of the mock device that answers MOCK_ADD correctly. */
bool can_add(int fd, uint64_t value);
/* Waits for a child process, and returns its exit status as a shell gives it. */
int wait_for(pid_t child);

#endif
