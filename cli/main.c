/* The entry point of malidp-sim, which picks a command by its name and executes it. */
#include <errno.h>
#include <fcntl.h>
#include <malidp-sim/device.h>
#include <unistd.h>

#include "cli/command.h"
#include "io/spelling.h"

static const struct command *const commands[] = {
	&run_command,  &render_command,	 &check_command,   &test_command,   &view_command,
	&info_command, &formats_command, &explain_command, &import_command, &convert_command,
};

static void print_usage(FILE *file)
{
	say(file, BOLD, "Usage: malidp-sim COMMAND [OPTION...] [ARGUMENT...]\n");
	fputs("\nA cycle-approximate simulator of Arm's Mali-DP display processors.\n\n", file);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(file, "  %-8s %s\n", commands[i]->name, commands[i]->summary);
	fputs("\n`malidp-sim COMMAND --help` lists a command's options.\n"
	      "Exit status: 0 fine; 1 a post was rejected or a test failed; 2 anything else.\n",
	      file);
}

static enum status dispatch(int argc, char **argv)
{
	if (argc < 2) {
		print_usage(stderr);
		return STATUS_ERROR;
	}

	const bool help = strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
			  strcmp(argv[1], "help") == 0;
	struct spelling spelling = { .given = argv[help && argc > 2 ? 2 : 1] };

	if (help && argc == 2) {
		print_usage(stdout);
		return STATUS_OK;
	}
	if (strcmp(argv[1], "--version") == 0) {
		printf("malidp-sim %s\n", malidp_version());
		return STATUS_OK;
	}
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		char option[] = "--help";

		if (strcmp(spelling.given, commands[i]->name) != 0) {
			spelling_offer(&spelling, commands[i]->name);
			continue;
		}
		if (help)
			return command_main(commands[i], 2, (char *[]){ argv[2], option, NULL });
		return command_main(commands[i], argc - 1, argv + 1);
	}
	if (spelling_is_close(&spelling))
		return complain("unknown command \"%s\"; did you mean %s?", spelling.given,
				spelling.best);
	return complain("unknown command \"%s\"; see `malidp-sim --help`", spelling.given);
}

/*
 * Opens /dev/null on each closed standard stream. Otherwise a file that we open later would take
 * that fd, and receive the stream's text. /dev/null is opened with the opposite access mode, so
 * that using the stream still fails.
 */
static bool reserve_closed_streams(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
		if (fcntl(fd, F_GETFD) >= 0)
			continue;
		if (open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd)
			return false;
	}
	return true;
}

int main(int argc, char **argv)
{
	if (!reserve_closed_streams())
		return STATUS_ERROR;

	enum status status = dispatch(argc, argv);
	const bool flushed = fflush(stdout) == 0;

	reraise_signal();
	if ((!flushed || ferror(stdout)) && status != STATUS_ERROR)
		status = complain("standard output: cannot write: %s",
				  strerror(flushed ? EIO : errno));
	return (int)status;
}
