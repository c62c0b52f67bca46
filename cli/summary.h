/* What `render` and `check` print for people. */
#ifndef CLI_SUMMARY_H
#define CLI_SUMMARY_H

#include "cli/command.h"
#include "replay/report/describe.h"

void print_scene_heading(FILE *file, const struct scene *scene);
/* The post that was just played. */
void print_post(FILE *file, const struct replay *replay);
void print_probe(FILE *file, const struct hw_state *state, const struct probe *probe);
/* Starts an indented line of a post's summary. */
void print_label(FILE *file, const char *label);

/* Whether the last post makes the command fail. */
enum status post_status(const struct replay *replay, const struct arguments *arguments);

#endif
