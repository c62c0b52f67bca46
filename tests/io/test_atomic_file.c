/* Tests the temporary files behind atomic writes, on file systems with and without O_TMPFILE. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/file.h"
#include "tests/support/temp_dir.h"
#include "tests/support/test.h"

static struct error error;

/* Makes every later O_TMPFILE open in this process fail, as it does on NFS. */
static bool disable_tmpfile(void)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_openat, 0, 3),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[2])),
		BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, O_TMPFILE & ~O_DIRECTORY, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EOPNOTSUPP),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
	};

	return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
	       prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER,
		     &(struct sock_fprog){ ARRAY_SIZE(code), code }) == 0;
}

static size_t count_hidden(const struct temp_path *directory)
{
	glob_t found = { 0 };
	const int status = glob(temp_dir_file(directory, ".malidp-sim-*").path, 0, NULL, &found);
	const size_t count = status == 0 ? found.gl_pathc : 0;

	globfree(&found);
	return count;
}

static void assert_holds(const struct temp_path *file, const char *expected)
{
	char text[16];

	file_read_head(file->path, text, sizeof(text));
	assert_string_equal(text, expected);
}

static void die_while_writing(const struct temp_path *file)
{
	struct atomic_file outs[3];

	if (fork() == 0) {
		for (size_t i = 0; i < ARRAY_SIZE(outs); i++)
			atomic_file_open(&outs[i], file->path, PATH_USER_STREAM, &error);
		raise(SIGKILL);
	}
	assert_true(wait(NULL) > 0);
}

TEST(without_o_tmpfile_a_later_writer_removes_only_what_was_abandoned)
{
	if (!disable_tmpfile())
		skip();

	const struct temp_path directory = temp_dir_create();
	const struct temp_path file = temp_dir_file(&directory, "a"),
			       other = temp_dir_file(&directory, "b");
	struct atomic_file in_use;

	assert_true(file_write(file.path, PATH_USER_STREAM, "old", 3, &error));
	assert_true(atomic_file_open(&in_use, other.path, PATH_USER_STREAM, &error));
	die_while_writing(&file);
	assert_holds(&file, "old");
	assert_int_equal(count_hidden(&directory), 4);

	assert_true(file_write(file.path, PATH_USER_STREAM, "new", 3, &error));
	assert_holds(&file, "new");
	assert_int_equal(count_hidden(&directory), 1);
	fputs("other", in_use.file);
	assert_true(atomic_file_commit(&in_use, &error));
	assert_holds(&other, "other");
	assert_int_equal(count_hidden(&directory), 0);
	temp_dir_remove(&directory);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(without_o_tmpfile_a_later_writer_removes_only_what_was_abandoned),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
