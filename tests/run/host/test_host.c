/*
 * Tests run/host.h with a mock device and real processes. The test first copies itself, its client
 * and the preload library to a directory with a space in its name, and runs there as a user other
 * than root.
 */
#include <elf.h>
#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/file.h"
#include "run/host.h"
#include "run/preload/wire.h"
#include "tests/run/host/mock.h"
#include "tests/support/temp_dir.h"
#include "tests/support/test.h"

enum {
	NOBODY = 65534,
	TIMEOUT_MS = 120000
};

static struct mock mock;
static struct error error;

static struct host *start(const char *command, const char *first, const char *second,
			  size_t first_node, int *status)
{
	char *argv[] = { strdup(command), first ? strdup(first) : NULL,
			 second ? strdup(second) : NULL, NULL };
	const struct host_options options = {
		.nodes = mock.nodes + first_node,
		.n_nodes = MOCK_NODES - first_node,
		.compatible = "arm,mali-dp550",
		.argv = argv,
	};
	struct rlimit limit;

	getrlimit(RLIMIT_NOFILE, &limit);
	setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 1000, limit.rlim_max });

	struct host *host = host_start(&options, status, &error);

	for (size_t i = 0; i < ARRAY_SIZE(argv); i++)
		free(argv[i]);
	return host;
}

static struct host *start_shell(const char *script)
{
	int status;
	struct host *host = start("sh", "-c", script, 0, &status);

	assert_non_null(host);
	return host;
}

static void serve(struct host *host)
{
	assert_int_equal(poll(&(struct pollfd){ host_fd(host), POLLIN, 0 }, 1, TIMEOUT_MS), 1);
	host_dispatch(host);
}

static int finish(struct host *host)
{
	int status;

	assert_non_null(host);
	while (!host_ended(host, &status))
		serve(host);
	host_destroy(host);
	return status;
}

static size_t count_matches(const char *pattern)
{
	glob_t found = { 0 };
	const size_t count = glob(pattern, 0, NULL, &found) ? 0 : found.gl_pathc;

	globfree(&found);
	return count;
}

static size_t n_fds;

static int set_up(void **unused __attribute__((unused)))
{
	n_fds = count_matches("/proc/self/fd/*");
	mock_init(&mock);
	return 0;
}

/* Fails a test that leaves behind an open device file, an fd, a private directory or a child. */
static int tear_down(void **unused __attribute__((unused)))
{
	mock_finish(&mock);
	return mock.n_open || count_matches("/proc/self/fd/*") != n_fds ||
	       count_matches("../malidp-sim-*") || waitpid(-1, NULL, WNOHANG) != -1;
}

static void scenario_passes(void **name)
{
	const size_t first_node = strcmp(*name, "no_card") ? 0 : MOCK_NODES - 1;
	int status;

	assert_int_equal(finish(start("./client", *name, NULL, first_node, &status)), 0);
}

TEST(the_status_is_as_a_shell_gives_it)
{
	struct host *host = start_shell("exec sleep 1000");

	host_signal(host, SIGTERM);
	assert_int_equal(finish(host), 128 + SIGTERM);
	assert_int_equal(finish(start_shell("exit 7")), 7);
}

TEST(the_environment_is_the_users_but_for_the_desktop)
{
	setenv("DISPLAY", ":0", 1);
	setenv("WLR_RENDERER", "gles2", 1);
	setenv("LD_PRELOAD", "libm.so.6", 1);
	unsetenv("XDG_RUNTIME_DIR");
	unsetenv("LIBSEAT_BACKEND");

	struct host *host = start_shell(
		"[ \"${DISPLAY-none} $WLR_RENDERER $LIBSEAT_BACKEND ${LD_PRELOAD%%:*}\" ="
		" 'none gles2 builtin libm.so.6' ] && cd $XDG_RUNTIME_DIR &&"
		" [ \"$(stat -c %a . .. | xargs)\" = '700 700' ] && mkdir -p a/b && chmod 0 a");

	unsetenv("LD_PRELOAD");
	assert_int_equal(finish(host), 0);
}

static void make_file(const char *path, const void *bytes, size_t size, mode_t mode)
{
	if (!file_write(path, PATH_DERIVED, bytes, size, &error))
		abort();
	if (chmod(path, mode) != 0)
		abort();
}

static struct bytes contents(const char *path)
{
	struct bytes bytes;

	if (!file_read(path, GIB, &bytes, &error))
		abort();
	return bytes;
}

static void assert_rejected(const char *path, int expected, const char *words)
{
	int status = 0;

	assert_null(start(path, NULL, NULL, 0, &status));
	assert_int_equal(status, expected);
	assert_non_null(strstr(error.text, words));
}

static void make_script(const char *text, mode_t mode)
{
	make_file("script", text, strlen(text), mode);
}

TEST(programs_that_would_escape_are_rejected)
{
	const struct bytes client = contents("client");
	int status;

	make_file("setuid", client.data, client.size, 04755);
	assert_rejected("./setuid", 126, "./setuid: is setuid");
	/*
	 * An ELF file with no segments names no dynamic loader, so it counts as statically linked.
	 */
	memset(client.data + offsetof(Elf64_Ehdr, e_phnum), 0, 2);
	make_file("static", client.data, client.size, 0755);
	assert_rejected("./static", 126, "./static: is statically linked");
	client.data[EI_CLASS] ^= ELFCLASS32 ^ ELFCLASS64;
	make_file("foreign", client.data, client.size, 0755);
	assert_rejected("./foreign", 126, "another architecture");
	free(client.data);

	make_script("#! ./static -x\n", 0755);
	assert_rejected("./script", 126, "./script: its interpreter: ./static: is statically");
	make_script("#!/usr/bin/env -S A=1 ./setuid\n", 0755);
	assert_rejected("./script", 126, "is setuid");
	make_script("#!./script\n", 0755);
	assert_rejected("./script", 126, "leads to no program");
	make_script("#!/no/such/shell\n", 0755);
	assert_rejected("./script", 127, "/no/such/shell: cannot run");
	make_script("#!/bin/sh\n", 0644);
	assert_rejected("./script", 126, "Permission denied");
	assert_rejected("no-such-program", 127, "no-such-program: cannot run");
	assert_rejected("/", 126, "Is a directory");
	make_script("#!/usr/bin/env sh\nexit 3\n", 0755);
	assert_int_equal(finish(start("./script", NULL, NULL, 0, &status)), 3);
}

static int run_scenario(const char *name)
{
	int status;

	return finish(start("./client", name, NULL, 0, &status));
}

TEST(an_old_dlsym_changes_nothing)
{
#ifdef __SANITIZE_ADDRESS__
	/* AddressSanitizer cannot start up with the dlsym() of old_dlsym.so. */
	skip();
#endif
	setenv("LD_PRELOAD", "./old_dlsym.so", 1);

	const int status = run_scenario("symbol_versions");

	unsetenv("LD_PRELOAD");
	assert_int_equal(status, 0);
}

TEST(the_desktops_sockets_are_hidden)
{
	static const char *const names[] = { "wayland-0", "wayland-7", "named", "sway-ipc",
					     "pipewire-0" };
	int sockets[ARRAY_SIZE(names)];

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		struct sockaddr_un address = { .sun_family = AF_UNIX };

		snprintf(address.sun_path, sizeof(address.sun_path), "%s", names[i]);
		sockets[i] = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
		assert_int_equal(bind(sockets[i], (struct sockaddr *)&address, sizeof(address)), 0);
		assert_int_equal(listen(sockets[i], 8), 0);
	}
	/*
	 * The stale Wayland socket's mtime is set far back, since a socket that replaces it may get
	 * the same inode in the same clock tick.
	 */
	utimensat(AT_FDCWD, "wayland-7", (struct timespec[]){ { 1, 0 }, { 1, 0 } }, 0);
	setenv("XDG_RUNTIME_DIR", ".", 1);
	setenv("WAYLAND_DISPLAY", "named", 1);
	setenv("SWAYSOCK", "./sway-ipc", 1);

	const int status = run_scenario("desktop");

	unsetenv("XDG_RUNTIME_DIR");
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		close(sockets[i]);
	assert_int_equal(status, 0);
}

TEST(a_library_that_would_not_load_starts_nothing)
{
	static const char name[] = "malidp-sim-preload.so";
	const struct bytes library = contents(name), other = contents(name);

	make_file(name, "text", 4, 0755);
	assert_rejected("true", 2, "malidp-sim-preload.so: cannot be preloaded");
	make_file(name, library.data, 5000, 0755);
	assert_rejected("true", 2, "malidp-sim-preload.so: cannot be preloaded");
	*(char *)memmem(other.data, other.size, WIRE_VERSION_SYMBOL, sizeof(WIRE_VERSION_SYMBOL)) =
		'x';
	make_file(name, other.data, other.size, 0755);
	assert_rejected("true", 2, "does not belong to this release");
	make_file(name, library.data, library.size, 0755);
	free(library.data);
	free(other.data);
}

/* The preload library's path has a space, so LD_PRELOAD names a link under TMPDIR. */
TEST(any_tmpdir_works)
{
	static const char *const paths[] = { "../$LIB", "../a:b", "../a;b", "../\xff\n", "/" };
	char usual[PATH_MAX];

	snprintf(usual, sizeof(usual), "%s", getenv("TMPDIR"));
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		mkdir(paths[i], 0700);
		setenv("TMPDIR", paths[i], 1);

		const int status = run_scenario("sysfs");

		setenv("TMPDIR", usual, 1);
		assert_int_equal(status, 0);
	}
}

/*
 * Starts a simulated host with too few fds. tear_down() then checks that the host has left no
 * temporary directory behind.
 */
TEST(nothing_is_left_when_fds_run_out)
{
	char program[] = "true";
	const struct host_options options = { mock.nodes, MOCK_NODES, "arm,mali-dp550",
					      (char *[]){ program, NULL } };
	const int first_free = dup(0);
	int status;

	close(first_free);
	for (int n_free = 1; n_free < 16; n_free++) {
		if (fork() == 0) {
			const rlim_t limit = first_free + n_free;

			setrlimit(RLIMIT_NOFILE, &(struct rlimit){ limit, limit });
			host_destroy(host_start(&options, &status, &error));
			_exit(0);
		}
		assert_true(wait(&status) > 0 && status == 0);
	}
}

/* A script that starts a daemon in a new session, which ignores SIGTERM and then opens the card. */
#define DAEMON "(setsid sh -c 'trap \"\" TERM; sleep 1000 3<" CARD "; :' &); exec sleep 1000"

/*
 * Asserts that all spawned processes end, by waiting for end-of-file on a pipe that they inherit.
 */
static void assert_all_end(const int ends[2], int timeout_ms)
{
	close(ends[1]);
	assert_int_equal(poll(&(struct pollfd){ ends[0], POLLIN, 0 }, 1, timeout_ms), 1);
	close(ends[0]);
}

static void wait_until_private_directory_is_removed(void)
{
	for (int i = 0; i < TIMEOUT_MS && count_matches("../malidp-sim-*"); i++)
		poll(NULL, 0, 1);
}

TEST(daemons_end_with_the_host)
{
	int ends[2];

	assert_int_equal(pipe(ends), 0);

	struct host *host = start_shell(DAEMON);

	while (!mock.n_open)
		serve(host);
	host_destroy(host);
	assert_all_end(ends, 0);
}

TEST(nothing_is_left_when_the_hosts_whole_group_is_killed)
{
	int ends[2], status;

	assert_int_equal(pipe(ends), 0);
	if (!fork()) {
		setpgid(0, 0);
		for (struct host *host = start_shell(DAEMON); !mock.n_open;)
			serve(host);
		kill(0, SIGKILL);
	}
	assert_true(wait(&status) > 0 && WIFSIGNALED(status));
	assert_all_end(ends, TIMEOUT_MS);
	wait_until_private_directory_is_removed();
}

static struct process *spawn_shell(struct host *host, const char *script,
				   const struct environment *environment)
{
	char *argv[] = { (char[]){ "sh" }, (char[]){ "-c" }, strdup(script), NULL };
	const struct process_options options = { .argv = argv, .environment = environment };
	int status;
	struct process *process = host_spawn(host, &options, &status, &error);

	free(argv[2]);
	assert_non_null(process);
	return process;
}

static int serve_until_ended(struct host *host, struct process *process)
{
	struct pollfd fds[] = { { host_fd(host), POLLIN, 0 }, { process_fd(process), POLLIN, 0 } };
	int status;

	while (!process_ended(process, &status)) {
		assert_true(poll(fds, ARRAY_SIZE(fds), TIMEOUT_MS) > 0);
		host_dispatch(host);
	}
	return status;
}

TEST(further_processes_share_the_hosts_devices)
{
	static const char script[] = "exec <" CARD " && exit ${CODE-3}";
	struct host *host = start_shell("exec sleep 1000");
	struct environment changed = { 0 };
	int status;

	assert_true(environment_import(&changed, host_environment(host)->variables, &error));
	assert_true(environment_set(&changed, "CODE", "4", &error));

	struct process *first = spawn_shell(host, script, NULL);
	struct process *second = spawn_shell(host, script, &changed);

	environment_finish(&changed);
	assert_int_equal(serve_until_ended(host, first), 3);
	assert_int_equal(serve_until_ended(host, second), 4);
	assert_int_equal(mock.n_opened, 2);

	/*
	 * Destroying a second program from host_spawn() must not end the first program, nor remove
	 * the fake /dev tree that they share.
	 */
	process_destroy(first);
	assert_false(host_ended(host, &status));
	assert_int_equal(access(host_root(host), F_OK), 0);
	host_destroy(host);
}

TEST(the_private_directory_outlasts_the_last_process_of_a_killed_host)
{
	/*
	 * The first program ends at once on SIGTERM. The second, a shell script, waits until the
	 * first has gone, and a little longer, and then records whether the run's temporary
	 * directory is still there.
	 */
	static const char script[] = "trap '' TERM; exec <main-alive 3<" CARD "; cat; sleep 0.05;"
				     " [ -d $MALIDP_SIM_ROOT ] || : >removed-early";
	int ends[2], status;

	assert_int_equal(mkfifo("main-alive", 0600), 0);
	assert_int_equal(pipe(ends), 0);
	if (!fork()) {
		struct host *host = start_shell("exec 4<>main-alive 3<" CARD "; exec sleep 1000");

		while (mock.n_open < 1)
			serve(host);
		spawn_shell(host, script, NULL);
		while (mock.n_open < 2)
			serve(host);
		raise(SIGKILL);
	}
	assert_true(wait(&status) > 0 && WIFSIGNALED(status));
	assert_all_end(ends, TIMEOUT_MS);
	wait_until_private_directory_is_removed();
	assert_int_not_equal(access("removed-early", F_OK), 0);
}

static void *start_in_thread(void *unused __attribute__((unused)))
{
	return start_shell("read line <" DEBUGFS_DIRECTORY
			   "/state && [ \"$line\" = 'source none' ]");
}

TEST(two_hosts_are_independent_and_outlive_the_thread_that_made_them)
{
	pthread_t thread;
	void *first;

	pthread_create(&thread, NULL, start_in_thread, NULL);
	pthread_join(thread, &first);
	/*
	 * A second simulated host runs its program while nothing calls host_dispatch() on the
	 * first.
	 */
	assert_int_equal(finish(start_shell("exec <" CARD)), 0);
	assert_int_equal(mock.n_opened, 1);
	assert_int_equal(finish(first), 0);
}

static int run_copy(char **argv)
{
	const char *const names[] = { "test", "client", "malidp-sim-preload.so", "plugin.so",
				      "old_dlsym.so" };
	int status = 1;

	/* The test directory needs a short path, or host_start() would not accept it as TMPDIR. */
	unsetenv("TMPDIR");
	unsetenv("XDG_RUNTIME_DIR");

	const struct temp_path top = temp_dir_create(), directory = temp_dir_file(&top, "a b");

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		const struct bytes bytes = contents(argv[i]);

		make_file(temp_dir_file(&directory, names[i]).path, bytes.data, bytes.size, 0755);
		free(bytes.data);
	}
	if (!fork()) {
		if (geteuid() == 0) {
			assert_int_equal(chown(top.path, NOBODY, NOBODY), 0);
			assert_int_equal(chown(directory.path, NOBODY, NOBODY), 0);
			assert_int_equal(setgroups(0, NULL), 0);
			assert_int_equal(setgid(NOBODY), 0);
			assert_int_equal(setuid(NOBODY), 0);
		}
		assert_int_equal(chdir(directory.path), 0);
		assert_int_equal(setenv("TMPDIR", top.path, 1), 0);
		execl("./test", "test", NULL);
		abort();
	}
	wait(&status);
	temp_dir_remove(&top);
	return status != 0;
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
#define SCENARIO(text)                                                                             \
	{                                                                                          \
		.name = #text, .test_func = scenario_passes, .setup_func = set_up,                 \
		.teardown_func = tear_down, .initial_state = (char[])                              \
		{                                                                                  \
#text                                                                      \
		}                                                                                  \
	}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		SCENARIO(memory),
		SCENARIO(bad_pointers),
		SCENARIO(fds),
		SCENARIO(buffers_and_fences),
		SCENARIO(events),
		SCENARIO(card),
		SCENARIO(sysfs),
		SCENARIO(debugfs),
		SCENARIO(hidden),
		SCENARIO(no_card),
		SCENARIO(legacy_sync_wait),
		SCENARIO(threads),
		SCENARIO(sharing),
		SCENARIO(stopped_and_killed),
		SCENARIO(garbage),
		SCENARIO(limits),
		SCENARIO(clean_start),
		SCENARIO(signal_stack),
		SCENARIO(loader),
		SCENARIO(symbol_versions),
		SCENARIO(ordinary_paths),
		SCENARIO(links),
		CASE(an_old_dlsym_changes_nothing),
		CASE(the_desktops_sockets_are_hidden),
		CASE(a_library_that_would_not_load_starts_nothing),
		CASE(any_tmpdir_works),
		CASE(nothing_is_left_when_fds_run_out),
		CASE(the_status_is_as_a_shell_gives_it),
		CASE(the_environment_is_the_users_but_for_the_desktop),
		CASE(programs_that_would_escape_are_rejected),
		CASE(daemons_end_with_the_host),
		CASE(nothing_is_left_when_the_hosts_whole_group_is_killed),
		CASE(further_processes_share_the_hosts_devices),
		CASE(the_private_directory_outlasts_the_last_process_of_a_killed_host),
		CASE(two_hosts_are_independent_and_outlive_the_thread_that_made_them),
	};
	sigset_t blocked;

	if (argc > 1)
		return run_copy(argv);
	sigemptyset(&blocked);
	sigaddset(&blocked, SIGTERM);
	sigprocmask(SIG_BLOCK, &blocked, NULL);
	signal(SIGPIPE, SIG_IGN);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
