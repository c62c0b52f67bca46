/* A program that ignores LD_PRELOAD would find the real display, so it must not be started. */
#include "run/host/program.h"

#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "io/file.h"
#include "io/text.h"

#define WOULD_ESCAPE "so it would see this machine's real devices and not the simulated one"

enum {
	MAX_INTERPRETERS = 5
};

/* The start of a file, as much as the kernel reads to tell its kind. */
union head {
	char text[257];
	ElfW(Ehdr) elf;
};

static bool is_runnable(const char *path)
{
	struct stat status;

	if (stat(path, &status) != 0)
		return false;
	errno = S_ISDIR(status.st_mode) ? EISDIR : EACCES;
	return S_ISREG(status.st_mode) && !access(path, X_OK);
}

static char *search(const char *name, struct error *error)
{
	const char *folders = getenv("PATH");
	int cause = ENOENT;

	if (strchr(name, '/') || !*name)
		folders = NULL;
	else if (!folders)
		folders = "/usr/local/bin:/usr/bin:/bin";
	for (bool more = true; more;) {
		const int length = folders ? (int)strcspn(folders, ":") : 0;
		char *path = text_format("%.*s%s%s", length, length ? folders : "",
					 length ? "/" : "", name);

		if (path && is_runnable(path))
			return path;
		if (!folders || (errno == EACCES && path && !access(path, F_OK)))
			cause = errno;
		free(path);
		more = folders && folders[length];
		if (more)
			folders += length + 1;
	}
	errno = cause;
	fail_errno(error, name, "run");
	return NULL;
}

static bool has_loader(int fd, const ElfW(Ehdr) * elf)
{
	ElfW(Phdr) segment;

	for (size_t i = 0; i < elf->e_phnum; i++)
		if (pread(fd, &segment, sizeof(segment),
			  (off_t)(elf->e_phoff + i * sizeof(segment))) == sizeof(segment) &&
		    segment.p_type == PT_INTERP)
			return true;
	return false;
}

static bool is_for_this_machine(const ElfW(Ehdr) * elf)
{
	/* The linker's name for the header of the file that this code is in. */
	extern const ElfW(Ehdr) __ehdr_start; // NOLINT(bugprone-reserved-identifier)

	return elf->e_ident[EI_CLASS] == __ehdr_start.e_ident[EI_CLASS] &&
	       elf->e_machine == __ehdr_start.e_machine;
}

static bool check_binary(const char *path, int fd, const union head *head, struct error *error)
{
	struct stat status;

	if (memcmp(head->text, ELFMAG, SELFMAG) != 0)
		return fail_with(error, "%s: is neither a program nor a script that starts with #!",
				 path);
	if (fstat(fd, &status) != 0)
		return fail_errno(error, path, "read");
	if (status.st_mode & (S_ISUID | S_ISGID))
		return fail_with(error, "%s: is setuid or setgid, " WOULD_ESCAPE, path);
	if (fgetxattr(fd, "security.capability", NULL, 0) > 0)
		return fail_with(error, "%s: has file capabilities, " WOULD_ESCAPE, path);
	if (!is_for_this_machine(&head->elf))
		return fail_with(error, "%s: is built for another architecture, " WOULD_ESCAPE,
				 path);
	if (!has_loader(fd, &head->elf))
		return fail_with(error, "%s: is statically linked, " WOULD_ESCAPE, path);
	return true;
}

static char *find_and_check(const char *name, int depth, struct error *error);

static bool check_interpreter(const char *path, char *line, int depth, struct error *error)
{
	char *rest;

	line[strcspn(line, "\n")] = '\0';

	const char *word = strtok_r(line, " \t", &rest);

	if (!word || depth == MAX_INTERPRETERS)
		return fail_with(error, "%s: its #! line leads to no program", path);

	const bool is_env = !strcmp(path_name(word), "env");
	char *found = find_and_check(word, depth + 1, error);

	/* With env, the interpreter is the first word that is no option or setting. */
	while (found && is_env && (word = strtok_r(NULL, " \t", &rest))) {
		if (*word == '-' && strcmp(word, "-S") != 0)
			break;
		if (*word != '-' && !strchr(word, '=')) {
			free(found);
			found = find_and_check(word, depth + 1, error);
			break;
		}
	}

	const bool ok = found;

	free(found);
	return ok || fail_within(error, "%s: its interpreter", path);
}

static char *find_and_check(const char *name, int depth, struct error *error)
{
	char *path = search(name, error);

	if (!path)
		return NULL;

	const int fd = open(path, O_RDONLY | O_CLOEXEC);
	union head head = { 0 };
	bool ok;

	if (fd < 0 || read(fd, head.text, sizeof(head.text) - 1) < 0)
		ok = fail_errno(error, path, "read");
	else if (!strncmp(head.text, "#!", 2))
		ok = check_interpreter(path, head.text + 2, depth, error);
	else
		ok = check_binary(path, fd, &head, error);
	if (fd >= 0)
		close(fd);
	if (ok)
		return path;
	free(path);
	return NULL;
}

char *program_find(const char *name, int *status, struct error *error)
{
	char *path = find_and_check(name, 0, error);

	if (!path)
		*status = error->code == ENOENT ? RUN_STATUS_NOT_FOUND : RUN_STATUS_CANNOT_RUN;
	return path;
}
