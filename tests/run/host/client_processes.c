/*
 * Test scenarios of threads and processes that share an open file, and of programs that misbehave.
 */
#include <pthread.h>
#include <signal.h>
#include <sys/resource.h>

#include "run/preload/wire.h"
#include "tests/run/host/client.h"
#include "tests/support/random.h"

enum {
	INHERITED_FD = 50
};

static int count_files(int fd)
{
	return ioctl(fd, MOCK_FILES, ARG(0));
}

static void wait_until_parked(int fd, uint64_t count)
{
	struct mock_arg arg = { 0 };

	while (arg.out != count)
		CHECK(ioctl(fd, MOCK_FILES, &arg) > 0);
}

static void *add_often(void *fd)
{
	for (uint64_t i = 0; i < 500; i++)
		CHECK(can_add(*(int *)fd, (uint64_t)gettid() << 16 | i));
	return NULL;
}

static void *park(void *fd)
{
	struct mock_arg arg = { 0 };

	CHECK(ioctl(*(int *)fd, MOCK_PARK, &arg) == 0 && arg.out == 42);
	return NULL;
}

static void threads(void)
{
	int fd = open(CARD, O_RDWR | O_NONBLOCK);
	const int other = open_card();
	pthread_t waiter, adders[4];
	const pid_t child = fork();

	if (!child) {
		add_often(&fd);
		_exit(0);
	}
	pthread_create(&waiter, NULL, park, &fd);
	wait_until_parked(fd, 1);
	for (size_t i = 0; i < ARRAY_SIZE(adders); i++)
		pthread_create(&adders[i], NULL, add_often, &fd);
	for (size_t i = 0; i < ARRAY_SIZE(adders); i++)
		pthread_join(adders[i], NULL);
	CHECK(wait_for(child) == 0);

	/* A blocked ioctl outlives the file that it was made on. */
	close(fd);
	CHECK(count_files(other) == 1 && ioctl(other, MOCK_RELEASE, ARG(42)) == 1);
	pthread_join(waiter, NULL);
}

static void inherited(void)
{
	struct mock_arg arg = { 0 };

	CHECK(ioctl(INHERITED_FD, MOCK_WHO, &arg) == 1 && arg.out == (uint64_t)getpid());
}

static void sharing(void)
{
	const int fd = open_card();
	struct wire_fds fds = { .fds = { fd }, .count = 1 };
	struct iovec byte = { &(char){ 0 }, 1 };
	int ends[2];

	CHECK(dup2(fd, INHERITED_FD) == INHERITED_FD && !socketpair(AF_UNIX, SOCK_STREAM, 0, ends));

	const pid_t child = fork();

	if (!child) {
		execl("/proc/self/exe", "client", "inherited", NULL);
		_exit(127);
	}
	CHECK(wait_for(child) == 0 && wire_send(ends[0], &byte, 1, &fds, 0) == 1);
	close(fd);
	close(INHERITED_FD);
	CHECK(wire_receive(ends[1], &byte, 1, &fds, 0) == 1 && fds.count == 1);
	CHECK(ioctl(fds.fds[0], MOCK_WHO, ARG(0)) == 1);
	close(fds.fds[0]);

	/* The mock device always sees a close() before the open() that follows it. */
	for (int i = 0; i < 500; i++) {
		const int again = open_card();

		CHECK(count_files(again) == 1);
		close(again);
	}
}

static void stopped_and_killed(void)
{
	static uint8_t bytes[1 << 20];
	const int fd = open_card();

	for (uint64_t round = 0; round < 20; round++) {
		const pid_t child = fork();

		if (!child)
			for (const int own = open_card();;)
				ioctl(own, MOCK_COPY,
				      ARG(ADDRESS(bytes), ADDRESS(bytes), sizeof(bytes)));
		while (count_files(fd) != 2)
			continue;
		for (uint64_t i = 0; i < round; i++)
			CHECK(can_add(fd, i));
		kill(child, SIGSTOP);
		CHECK(can_add(fd, round));
		kill(child, SIGKILL);
		CHECK(wait_for(child) == 128 + SIGKILL && count_files(fd) == 1);
	}

	const pid_t child = fork();

	if (!child)
		_exit(ioctl(open_card(), MOCK_PARK, ARG(0)));
	wait_until_parked(fd, 1);
	kill(child, SIGKILL);
	CHECK(wait_for(child) == 128 + SIGKILL && ioctl(fd, MOCK_RELEASE, ARG(0)) == 1);

	/* The last child's ioctl is still blocked when the test destroys the simulated host. */
	if (!fork())
		_exit(ioctl(fd, MOCK_PARK, ARG(0)));
	wait_until_parked(fd, 1);
}

/*
 * Sends the server a request as the preload library does, and returns the socket that carries that
 * one call.
 */
static int start_call(int fd, const void *packet, size_t size)
{
	int ends[2];

	CHECK(!socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends) && send(ends[0], packet, size, 0) >= 0);
	CHECK(wire_send(fd, &(struct iovec){ &(char){ 0 }, 1 }, 1,
			&(struct wire_fds){ .fds = { ends[1] }, .count = 1 }, 0) == 1);
	close(ends[1]);
	return ends[0];
}

static const struct {
	struct wire_request request;
	struct mock_arg arg;
} copying = { { .call = WIRE_IOCTL, .number = MOCK_COPY }, { .in = { 8, 8, 16 } } };

static void garbage(void)
{
	const int fd = open_card(), other = open_card();
	struct rng rng = { 1 };
	uint8_t noise[256];

	for (int round = 0; round < 300; round++) {
		const size_t size = rng_range(&rng, 1, sizeof(noise));
		struct wire_fds wrong = { .fds = { fd, 2, other }, .count = 1 + round % 3 };
		struct wire_command command;

		rng_fill(&rng, noise, size);
		CHECK(send(fd, noise, size, 0) > 0);
		CHECK(wire_send(fd, &(struct iovec){ noise, size }, 1, &wrong, 0) > 0);
		close(start_call(fd, noise, size));

		const int channel = start_call(fd, &copying, sizeof(copying));

		CHECK(recv(channel, &command, sizeof(command), 0) > 0 &&
		      command.action == WIRE_READ);
		wire_send(channel, &(struct iovec){ noise, size % 24 }, 1,
			  round % 2 ? &wrong : NULL, 0);
		close(channel);
		CHECK(can_add(fd, 1));
	}
	close(fd);
	CHECK(count_files(other) == 1);
}

static void limits(void)
{
	static int fds[2048];
	struct rlimit limit;
	const int fd = open_card();
	int count = 0;

	getrlimit(RLIMIT_NOFILE, &limit);
	setrlimit(RLIMIT_NOFILE, &(struct rlimit){ limit.rlim_max, limit.rlim_max });
	while (count < 2048 && (fds[count] = open(CARD, O_RDWR)) >= 0)
		count++;
	CHECK(count == 2047 && errno == ENFILE);
	while (count)
		close(fds[--count]);
	CHECK(count_files(fd) == 1);

	for (count = 0; count < 1024; count++) {
		fds[count] = start_call(fd, &copying, sizeof(copying));
		CHECK(recv(fds[count], &(char){ 0 }, 1, 0) == 1);
	}
	FAILS(ioctl(fd, MOCK_ADD, ARG(0)), ENOMEM);
	while (count)
		close(fds[--count]);
	while (!can_add(fd, 1))
		CHECK(errno == ENOMEM);
}

static void clean_start(void)
{
	struct rlimit limit;
	sigset_t mask;

	CHECK(!sigprocmask(SIG_BLOCK, NULL, &mask) && !sigismember(&mask, SIGTERM));
	CHECK(!sigismember(&mask, SIGCHLD) && signal(SIGPIPE, SIG_DFL) == SIG_DFL);
	CHECK(!getrlimit(RLIMIT_NOFILE, &limit) && limit.rlim_cur == 1000);
	CHECK(getpgrp() != getpid() && getpgrp() != getppid());
}

const struct scenario process_scenarios[] = {
	{ "threads", threads },		{ "inherited", inherited },
	{ "sharing", sharing },		{ "stopped_and_killed", stopped_and_killed },
	{ "garbage", garbage },		{ "limits", limits },
	{ "clean_start", clean_start }, { NULL, NULL },
};
