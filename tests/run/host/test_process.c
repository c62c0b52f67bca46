/* Tests run/process/ with real shell processes, and with no host or preload library. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/file.h"
#include "run/process/process.h"
#include "tests/support/temp_dir.h"
#include "tests/support/test.h"

enum {
	TIMEOUT_MS = 120000
};

static struct process_set set;
static struct environment environment;
static struct temp_path directory;
static struct error error;

static int set_up(void **unused UNUSED)
{
	set = (struct process_set){ .keepalive_fd = -1 };
	getrlimit(RLIMIT_NOFILE, &set.file_limit);
	directory = temp_dir_create();
	return 0;
}

/* Fails a test that leaves a child process behind. */
static int tear_down(void **unused UNUSED)
{
	process_set_finish(&set);
	environment_finish(&environment);
	temp_dir_remove(&directory);
	return waitpid(-1, NULL, WNOHANG) != -1;
}

/* Spawns `sh -c SCRIPT` in the test's directory. */
static struct process *spawn_shell(const char *script, const char *log_path)
{
	char *argv[] = { (char[]){ "sh" }, (char[]){ "-c" }, strdup(script), NULL };
	const struct process_options options = {
		.argv = argv,
		.environment = &environment,
		.directory = directory.path,
		.log_path = log_path,
	};
	int status;
	struct process *process = process_spawn(&set, &options, &status, &error);

	free(argv[2]);
	assert_non_null(process);
	return process;
}

static bool is_readable(int fd, int timeout_ms)
{
	return poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, timeout_ms) == 1;
}

static int wait_for_status(struct process *process)
{
	int status = -1;

	assert_true(is_readable(process_fd(process), TIMEOUT_MS));
	assert_true(process_ended(process, &status));
	return status;
}

static void assert_file_holds(const char *path, const char *expected)
{
	char text[256];

	file_read_head(path, text, sizeof(text));
	assert_string_equal(text, expected);
}

static void make_executable(const char *name, const char *text)
{
	const struct temp_path file = temp_dir_file(&directory, name);

	assert_true(file_write(file.path, PATH_DERIVED, text, strlen(text), &error));
	assert_int_equal(chmod(file.path, 0755), 0);
}

TEST(each_process_has_its_own_fd_status_and_signals)
{
	struct process *first = spawn_shell("exec sleep 1000", NULL);
	struct process *second = spawn_shell("exec sleep 1000", NULL);
	struct process *third = spawn_shell("exit 7", NULL);
	int status;

	assert_int_equal(wait_for_status(third), 7);
	process_signal(second, SIGTERM);
	assert_int_equal(wait_for_status(second), 128 + SIGTERM);
	process_destroy(second);

	assert_false(is_readable(process_fd(first), 0));
	assert_false(process_ended(first, &status));
	process_signal(first, SIGKILL);
	assert_int_equal(wait_for_status(first), 128 + SIGKILL);
	/* A process that has ended keeps its exit status, and its process_fd() stays readable. */
	assert_int_equal(wait_for_status(third), 7);
}

/*
 * Spawns a shell that leaves an orphan. The returned pipe gives end-of-file once the orphan ends.
 */
static int spawn_orphan(struct process **process)
{
	int ends[2];

	assert_int_equal(pipe(ends), 0);
	*process = spawn_shell("setsid sleep 1000 &", NULL);
	close(ends[1]);
	assert_int_equal(wait_for_status(*process), 0);
	return ends[0];
}

TEST(destroying_a_process_ends_only_its_own_orphans)
{
	struct process *first, *second;
	const int first_pipe = spawn_orphan(&first), second_pipe = spawn_orphan(&second);

	assert_false(is_readable(first_pipe, 0));
	process_destroy(first);
	assert_true(is_readable(first_pipe, 0));
	assert_false(is_readable(second_pipe, 0));
	process_set_finish(&set);
	assert_true(is_readable(second_pipe, 0));
	close(first_pipe);
	close(second_pipe);
}

TEST(the_keepalive_fd_stays_open_until_the_last_reaper_exits)
{
	int ends[2];

	assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
	set.keepalive_fd = ends[1];

	struct process *first = spawn_shell("exec sleep 1000", NULL);
	struct process *second = spawn_shell("exec sleep 1000", NULL);

	close(ends[1]);
	process_destroy(first);
	assert_false(is_readable(ends[0], 0));
	process_destroy(second);
	assert_true(is_readable(ends[0], 0));
	close(ends[0]);
}

TEST(the_log_gets_stdout_and_stderr_in_order)
{
	const struct temp_path log = temp_dir_file(&directory, "log");

	make_executable("log", "text from an earlier run\n");
	assert_int_equal(wait_for_status(spawn_shell("echo a; echo b >&2; echo c", log.path)), 0);
	assert_file_holds(log.path, "a\nb\nc\n");
}

/* Runs a program with no arguments, and returns its exit status or that of the failed spawn. */
static int run(const char *name, const char *working_directory, const char *log_path)
{
	char *argv[] = { strdup(name), NULL };
	const struct process_options options = {
		.argv = argv,
		.environment = &environment,
		.directory = working_directory,
		.log_path = log_path,
	};
	int status = -1;
	struct process *process = process_spawn(&set, &options, &status, &error);

	free(argv[0]);
	return process ? wait_for_status(process) : status;
}

TEST(a_program_is_found_by_its_own_directory_and_path)
{
	make_executable("bin/tool", "#!/bin/sh\necho here >marker\nexit 5\n");
	assert_int_equal(run("bin/tool", directory.path, NULL), 5);
	assert_file_holds(temp_dir_file(&directory, "marker").path, "here\n");
	assert_int_equal(run("bin/tool", NULL, NULL), 127);

	assert_int_equal(run("tool", directory.path, NULL), 127);
	assert_true(environment_set(&environment, "PATH", "/no/such/directory:bin", &error));
	assert_int_equal(run("tool", directory.path, NULL), 5);
}

TEST(a_missing_directory_or_unwritable_log_starts_nothing)
{
	assert_int_equal(run("true", temp_dir_file(&directory, "missing").path, NULL), 2);
	assert_non_null(strstr(error.text, "missing: cannot use as the working directory"));
	assert_int_equal(run("true", NULL, temp_dir_file(&directory, "missing/log").path), 2);
	assert_non_null(strstr(error.text, "missing/log: cannot write"));
	assert_null(set.first);
}

TEST(a_process_gets_a_thousand_variables)
{
	char name[16];

	for (int i = 0; i < 1000; i++) {
		snprintf(name, sizeof(name), "V%d", i);
		assert_true(environment_set(&environment, name, name + 1, &error));
	}
	assert_int_equal(wait_for_status(spawn_shell("[ \"$V0 $V63 $V999\" = '0 63 999' ] &&"
						     " [ $(env | grep -c '^V[0-9]') = 1000 ]",
						     NULL)),
			 0);
}

TEST(variables_are_replaced_unset_and_checked)
{
	char *const variables[] = { (char[]){ "A=1" }, (char[]){ "AB=2" }, (char[]){ "A=3" },
				    NULL };

	assert_true(environment_import(&environment, variables, &error));
	assert_string_equal(environment_get(&environment, "A"), "1");
	assert_true(environment_set(&environment, "A", "x=y", &error));
	assert_string_equal(environment_get(&environment, "A"), "x=y");
	assert_int_equal(environment.count, 2);

	assert_false(environment_set(&environment, "", "1", &error));
	assert_false(environment_set(&environment, "A=B", "1", &error));
	environment_unset(&environment, "A");
	assert_null(environment_get(&environment, "A"));
	assert_string_equal(environment.variables[0], "AB=2");
	assert_null(environment.variables[1]);
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(each_process_has_its_own_fd_status_and_signals),
		CASE(destroying_a_process_ends_only_its_own_orphans),
		CASE(the_keepalive_fd_stays_open_until_the_last_reaper_exits),
		CASE(the_log_gets_stdout_and_stderr_in_order),
		CASE(a_program_is_found_by_its_own_directory_and_path),
		CASE(a_missing_directory_or_unwritable_log_starts_nothing),
		CASE(a_process_gets_a_thousand_variables),
		CASE(variables_are_replaced_unset_and_checked),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
