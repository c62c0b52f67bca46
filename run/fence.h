/* Fences as programs get them: fds that poll as readable once they have signalled. */
#ifndef RUN_FENCE_H
#define RUN_FENCE_H

#include "util/util.h"

/* A new one that has not signalled, or a negative errno. */
int fence_create(void);
/* Signals and closes it. Takes -1. */
void fence_signal(int fd);
/* For any pollable fd. One that has broken counts as signalled. */
bool fence_has_signalled(int fd);

#endif
