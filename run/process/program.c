#include "run/process/program.h"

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

/* The start of a file: as many bytes as the kernel reads to tell a script from an ELF binary. */
union executable_header {
	char text[257];
	ElfW(Ehdr) elf;
};

/* Where to look for a program and for the interpreters that its #! line names. */
struct program_search {
	/* The directories to search for a program, separated by colons as in PATH. */
	const char *directories;
	/* The directory at which a relative path of a program or an interpreter starts. */
	int dirfd;
};

/* Returns 0 if `path` is a regular file that the user may execute, or else a positive errno. */
static int check_executable(int dirfd, const char *path)
{
	struct stat status;

	if (fstatat(dirfd, path, &status, 0) != 0)
		return errno;
	if (S_ISDIR(status.st_mode))
		return EISDIR;
	if (!S_ISREG(status.st_mode))
		return EACCES;
	return faccessat(dirfd, path, X_OK, 0) == 0 ? 0 : errno;
}

static char *find_executable(const struct program_search *search, const char *name,
			     struct error *error)
{
	const bool is_path = strchr(name, '/') || !*name;
	const char *directory = is_path ? "" : search->directories;
	int cause = ENOENT;

	for (;;) {
		const int length = (int)strcspn(directory, ":");
		char *path = text_format("%.*s%s%s", length, directory, length ? "/" : "", name);

		if (!path) {
			fail_memory(error);
			return NULL;
		}

		const int result = check_executable(search->dirfd, path);

		if (result == 0)
			return path;
		/*
		 * In a search of PATH, an error replaces ENOENT as the one to report only if the
		 * file exists.
		 */
		if (is_path || (result == EACCES && faccessat(search->dirfd, path, F_OK, 0) == 0))
			cause = result;
		free(path);
		if (!directory[length])
			break;
		directory += length + 1;
	}
	errno = cause;
	fail_errno(error, name, "run");
	return NULL;
}

static bool has_loader(int fd, const ElfW(Ehdr) * elf)
{
	ElfW(Phdr) segment;

	for (size_t i = 0; i < elf->e_phnum; i++) {
		const off_t offset = (off_t)(elf->e_phoff + i * sizeof(segment));

		if (pread(fd, &segment, sizeof(segment), offset) != sizeof(segment))
			continue;
		if (segment.p_type == PT_INTERP)
			return true;
	}
	return false;
}

static bool is_for_this_machine(const ElfW(Ehdr) * elf)
{
	/* The linker defines __ehdr_start as the ELF header of malidp-sim's own executable. */
	extern const ElfW(Ehdr) __ehdr_start; // NOLINT(bugprone-reserved-identifier)

	return elf->e_ident[EI_CLASS] == __ehdr_start.e_ident[EI_CLASS] &&
	       elf->e_machine == __ehdr_start.e_machine;
}

static bool check_binary(const char *path, int fd, const union executable_header *header,
			 struct error *error)
{
	struct stat status;

	if (memcmp(header->text, ELFMAG, SELFMAG) != 0)
		return fail_with(error, "%s: is neither a program nor a script that starts with #!",
				 path);
	if (fstat(fd, &status) != 0)
		return fail_errno(error, path, "read");
	if (status.st_mode & (S_ISUID | S_ISGID))
		return fail_with(error, "%s: is setuid or setgid, " WOULD_ESCAPE, path);
	if (fgetxattr(fd, "security.capability", NULL, 0) > 0)
		return fail_with(error, "%s: has file capabilities, " WOULD_ESCAPE, path);
	if (!is_for_this_machine(&header->elf))
		return fail_with(error, "%s: is built for another architecture, " WOULD_ESCAPE,
				 path);
	if (!has_loader(fd, &header->elf))
		return fail_with(error, "%s: is statically linked, " WOULD_ESCAPE, path);
	return true;
}

static char *find_and_check(const struct program_search *search, const char *name, int depth,
			    struct error *error);

/*
 * Returns the program that env(1) would run: the first of the remaining strtok_r() words that is
 * neither -S nor a variable. Returns NULL if there is none, or if another option comes first.
 */
static const char *program_run_by_env(char **rest)
{
	for (const char *word; (word = strtok_r(NULL, " \t", rest));) {
		if (strcmp(word, "-S") == 0)
			continue;
		if (*word == '-')
			return NULL;
		if (!strchr(word, '='))
			return word;
	}
	return NULL;
}

static bool check_interpreter(const struct program_search *search, const char *script,
			      const char *name, int depth, struct error *error)
{
	char *path = find_and_check(search, name, depth + 1, error);

	if (!path)
		return fail_within(error, "%s: its interpreter", script);
	free(path);
	return true;
}

/* Checks the interpreters of a script. `line` is the text after "#!", and is modified. */
static bool check_script(const struct program_search *search, const char *path, char *line,
			 int depth, struct error *error)
{
	char *rest;

	line[strcspn(line, "\n")] = '\0';

	const char *interpreter = strtok_r(line, " \t", &rest);

	if (!interpreter || depth == MAX_INTERPRETERS)
		return fail_with(error, "%s: its #! line leads to no program", path);
	if (!check_interpreter(search, path, interpreter, depth, error))
		return false;
	if (strcmp(path_name(interpreter), "env") != 0)
		return true;
	interpreter = program_run_by_env(&rest);
	if (!interpreter)
		return true;
	return check_interpreter(search, path, interpreter, depth, error);
}

static bool check_program(const struct program_search *search, const char *path, int depth,
			  struct error *error)
{
	const int fd = openat(search->dirfd, path, O_RDONLY | O_CLOEXEC);
	union executable_header header = { 0 };
	bool ok;

	if (fd < 0)
		return fail_errno(error, path, "read");
	if (read(fd, header.text, sizeof(header.text) - 1) < 0)
		ok = fail_errno(error, path, "read");
	else if (strncmp(header.text, "#!", 2) == 0)
		ok = check_script(search, path, header.text + 2, depth, error);
	else
		ok = check_binary(path, fd, &header, error);
	close(fd);
	return ok;
}

static char *find_and_check(const struct program_search *search, const char *name, int depth,
			    struct error *error)
{
	char *path = find_executable(search, name, error);

	if (!path)
		return NULL;
	if (!check_program(search, path, depth, error)) {
		free(path);
		return NULL;
	}
	return path;
}

char *program_find(const char *name, const char *search_path, int dirfd, int *status,
		   struct error *error)
{
	const struct program_search search = {
		.directories = search_path ? search_path : "/usr/local/bin:/usr/bin:/bin",
		.dirfd = dirfd,
	};
	char *path = find_and_check(&search, name, 0, error);

	if (!path)
		*status = error->code == ENOENT ? RUN_STATUS_NOT_FOUND : RUN_STATUS_CANNOT_RUN;
	return path;
}
