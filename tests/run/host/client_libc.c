/* Test scenarios in which a correct program must not notice the preload library. */
#include <dlfcn.h>
#include <glob.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include "tests/run/host/client.h"

static void enter_runtime_directory(void)
{
	const char *path = getenv("XDG_RUNTIME_DIR");

	CHECK(path && chdir(path) == 0);
}

enum {
	STACK_BYTES = 256 << 10,
	UNTOUCHED = 0xa5,
	/* The most stack that a preload hook may use, as docs/run.md promises. */
	HOOK_STACK_BYTES = 2560,
};

static volatile sig_atomic_t n_failed;

/* A sanitizer's interceptors need far more stack than the preload hooks do. */
#ifdef __SANITIZE_ADDRESS__
static const bool has_sanitizer = true;
#else
static const bool has_sanitizer = false;
#endif

static void do_nothing(int number UNUSED)
{
}

/* A signal handler that makes the calls of a crash handler which logs and releases the display. */
static void call_hooks(int number UNUSED)
{
	static struct mock_arg arg;
	static struct stat status;
	static char text[64];
	const int fd = open("/dev/../dev/dri/card0", O_RDWR);

	arg.in[0] = 1;
	n_failed += fd < 0;
	n_failed += ioctl(fd, MOCK_EVENTS, &arg) != 1;
	n_failed += read(fd, text, sizeof(text)) != MOCK_EVENT_BYTES;
	n_failed += fstat(fd, &status) != 0;
	n_failed += stat("/sys/class/drm/card0/dev", &status) != 0;
	n_failed += access(".", R_OK) != 0;
	n_failed += readlink("/proc/self/exe", text, sizeof(text)) <= 0;
	n_failed += write(open("/dev/null", O_WRONLY), "x", 1) != 1;
}

static size_t stack_used_by(void (*handler)(int))
{
	static uint8_t stack[STACK_BYTES];
	const struct sigaction action = { .sa_handler = handler, .sa_flags = SA_ONSTACK };
	size_t unused = 0;

	memset(stack, UNTOUCHED, sizeof(stack));
	CHECK(sigaltstack(&(stack_t){ .ss_sp = stack, .ss_size = sizeof(stack) }, NULL) == 0);
	CHECK(sigaction(SIGUSR1, &action, NULL) == 0 && raise(SIGUSR1) == 0);
	CHECK(sigaltstack(&(stack_t){ .ss_flags = SS_DISABLE }, NULL) == 0);
	while (stack[unused] == UNTOUCHED)
		unused++;
	return sizeof(stack) - unused;
}

static void signal_stack(void)
{
	const size_t added = stack_used_by(call_hooks) - stack_used_by(do_nothing);

	CHECK(n_failed == 0);
	CHECK(has_sanitizer || added <= HOOK_STACK_BYTES);
}

static void loader(void)
{
	char before[256];

	CHECK(!dlopen("./missing.so", RTLD_NOW));

	const char *text = dlerror();

	snprintf(before, sizeof(before), "%s", text);
	CHECK(eaccess(".", R_OK) == 0 && fopen("/dev/null", "r") && !strcmp(text, before));

	/*
	 * A call through the preload library must not clear a dlerror() message that the program
	 * has yet to read.
	 */
	CHECK(!dlopen("./missing.so", RTLD_NOW) && euidaccess(".", R_OK) == 0 && dlerror());

	/* The alarm ends the client if loading the plugin deadlocks. */
	alarm(100);
	CHECK(dlopen("./plugin.so", RTLD_NOW));
}

/*
 * Checks that the LD_PRELOAD hooks call the current realpath() and glob(), whose oldest versions
 * differ.
 */
static void symbol_versions(void)
{
	char *path = realpath("/dev/dri/.", NULL);
	glob_t found;

	CHECK(path && !strcmp(path, "/dev/dri"));
	free(path);
	CHECK(symlink("nowhere", "dangling") == 0);
	CHECK(glob("dangling", 0, NULL, &found) == 0 && !(found.gl_flags & GLOB_ALTDIRFUNC));
	globfree(&found);
	unlink("dangling");
}

/*
 * Checks that looping links, misused slashes and very deep paths behave as with no preload library.
 */
static void ordinary_paths(void)
{
	char name[NAME_MAX + 1] = "", text[8] = "";

	enter_runtime_directory();
	CHECK(symlink("loop", "loop") == 0 && symlink("target", "link") == 0);
	FAILS(open("loop", O_RDONLY), ELOOP);
	FAILS(open("link", O_WRONLY | O_CREAT | O_EXCL, 0600), EEXIST);
	errno = EDOM;
	CHECK(open("link", O_WRONLY | O_CREAT, 0600) >= 0 && errno == EDOM);
	FAILS(open("link", O_RDONLY | O_NOFOLLOW), ELOOP);
	FAILS(open("link/", O_RDONLY), ENOTDIR);
	FAILS(open("target/../target", O_RDONLY), ENOTDIR);
	FAILS(open("/sys/missing/../class", O_RDONLY), ENOENT);
	FAILS(open(CARD "/", O_RDONLY), ENOTDIR);
	CHECK(readlink("link", text, 3) == 3 && !strcmp(text, "tar"));

	memset(name, 'n', NAME_MAX);
	for (int depth = 0; depth < 20; depth++)
		CHECK(mkdir(name, 0700) == 0 && chdir(name) == 0);
	CHECK(symlink(CARD, "card") == 0 && can_add(open("card", O_RDWR), 1));
	CHECK(unlink("card") == 0);
	for (int depth = 0; depth < 20; depth++)
		CHECK(chdir("..") == 0 && rmdir(name) == 0);
}

static void links(void)
{
	static const char *const hidden[] = {
		"console",
		"devices/tty0",
		"sys/class/tty",
		"/usr/../sys/module",
		"/proc/self/root/sys/module",
		"devices/../sys/module",
		"sys/fs/../module",
		"/proc/self/cwd/console",
	};
	struct stat status;
	char text[PATH_MAX];

	enter_runtime_directory();
	CHECK(mkdir("inner", 0700) == 0);
	CHECK(chdir("inner") == 0 && mkdir("innermost", 0700) == 0);
	CHECK(symlink(CARD, "card") == 0 && symlink("card", "again") == 0);
	CHECK(symlink("/dev/console", "console") == 0 && symlink("/dev", "devices") == 0);
	CHECK(symlink("/sys", "sys") == 0);
	for (size_t i = 0; i < ARRAY_SIZE(hidden); i++) {
		FAILS(open(hidden[i], O_RDONLY), ENOENT);
		FAILS(stat(hidden[i], &status), ENOENT);
		CHECK(!fopen(hidden[i], "r") && errno == ENOENT);
	}
	CHECK(lstat("card", &status) == 0 && S_ISLNK(status.st_mode));
	CHECK(stat("again", &status) == 0 && S_ISCHR(status.st_mode));
	CHECK(!strcmp(realpath("again", text), CARD));
	CHECK(can_add(open("devices/dri/card0", O_RDWR), 1));
	CHECK(can_add(open("/usr/../dev/dri/card0", O_RDWR), 1));

	posix_spawn_file_actions_t actions;
	char shell[] = "sh";

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, 0, "sys/module", O_RDONLY, 0);
	CHECK(posix_spawnp(&(pid_t){ 0 }, shell, &actions, NULL, (char *[]){ shell, NULL },
			   environ) == ENOENT);
	posix_spawn_file_actions_destroy(&actions);

	CHECK(chdir("innermost") == 0 && chmod("../..", 0) == 0);
	CHECK(can_add(open("../again", O_RDWR), 1));
}

static int use_socket(const char *name, bool serve)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const int fd = socket(AF_UNIX, SOCK_STREAM, 0);

	snprintf(address.sun_path, sizeof(address.sun_path), "%s", name);
	if (!serve)
		return connect(fd, (struct sockaddr *)&address, sizeof(address));
	return bind(fd, (struct sockaddr *)&address, sizeof(address)) || listen(fd, 1);
}

/* Checks which sockets are hidden, of those that test_host.c has set up in XDG_RUNTIME_DIR. */
static void desktop(void)
{
	enter_runtime_directory();
	CHECK(symlink("wayland-0", "alias") == 0);
	FAILS(use_socket("wayland-0", false), ENOENT);
	FAILS(use_socket("wayland-7", false), ENOENT);
	FAILS(use_socket("named", false), ENOENT);
	FAILS(use_socket("sway-ipc", false), ENOENT);
	FAILS(use_socket("alias", false), ENOENT);
	CHECK(use_socket("pipewire-0", false) == 0);
	CHECK(unlink("wayland-7") == 0 && use_socket("wayland-7", true) == 0);
	CHECK(use_socket("wayland-7", false) == 0);
}

const struct scenario libc_scenarios[] = {
	{ "signal_stack", signal_stack },
	{ "loader", loader },
	{ "symbol_versions", symbol_versions },
	{ "ordinary_paths", ordinary_paths },
	{ "links", links },
	{ "desktop", desktop },
	{ NULL, NULL },
};
