/* The main() and helpers of the test client, which runs the scenario that its argument names. */
#include "tests/run/host/client.h"

#include <sys/wait.h>

void check_failed(const char *file, int line, const char *condition)
{
	fprintf(stderr, "%s:%d: %s is false (errno: %s)\n", file, line, condition, strerror(errno));
	_exit(1);
}

int open_card(void)
{
	const int fd = open(CARD, O_RDWR);

	CHECK(fd >= 0);
	return fd;
}

bool can_add(int fd, uint64_t value)
{
	struct mock_arg arg = { .in = { value, 1000 } };

	return ioctl(fd, MOCK_ADD, &arg) == 0 && arg.out == value + 1000;
}

int wait_for(pid_t child)
{
	int status;

	CHECK(waitpid(child, &status, 0) == child);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

int main(int argc, char **argv)
{
	const struct scenario *const lists[] = { call_scenarios, libc_scenarios, path_scenarios,
						 process_scenarios };

	for (size_t i = 0; i < ARRAY_SIZE(lists) && argc == 2; i++) {
		for (const struct scenario *scenario = lists[i]; scenario->name; scenario++) {
			if (!strcmp(scenario->name, argv[1])) {
				scenario->run();
				return 0;
			}
		}
	}
	return 2;
}
