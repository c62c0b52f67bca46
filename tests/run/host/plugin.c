/* A plugin whose constructor waits for a thread, while dlopen() holds the loader's lock. */
#include <dirent.h>
#include <pthread.h>
#include <stdlib.h>

static void *list_directory(void *unused)
{
	DIR *directory = opendir("/dev/dri");

	if (!directory || !readdir(directory))
		abort();
	closedir(directory);
	return unused;
}

__attribute__((constructor)) static void construct(void)
{
	pthread_t thread;

	if (pthread_create(&thread, NULL, list_directory, NULL) != 0)
		abort();
	pthread_join(thread, NULL);
}
