/* Simulated sync_file fences: fds that poll as readable once the fence has signalled. */
#ifndef RUN_FENCE_H
#define RUN_FENCE_H

#include "util/util.h"

/* Returns the fd of a new, unsignalled fence, or a negative errno. */
int fence_create(void);
/* Signals a fence and closes our fd for it. An fd of -1 is ignored. */
void fence_signal(int fd);
/*
 * Returns whether a fence, which may be any pollable fd, has signalled. An fd that polls as an
 * error counts as signalled.
 */
bool fence_has_signalled(int fd);

#endif
