/* Finds the sockets through which a program could reach the desktop that `run` was started from. */
#ifndef RUN_HOST_DESKTOP_H
#define RUN_HOST_DESKTOP_H

#include <stddef.h>

/* Writes the value of WIRE_DESKTOP_VARIABLE, with the likeliest desktop sockets first. */
void desktop_list_sockets(char *text, size_t size);

#endif
