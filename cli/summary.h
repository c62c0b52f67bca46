/* What `render` and `check` print for people. */
#ifndef CLI_SUMMARY_H
#define CLI_SUMMARY_H

#include "cli/command.h"
#include "replay/report/describe.h"
#include "scene/scene.h"

/* With the notes from loading it. */
void print_scene_heading(FILE *file, const struct scene *scene);

/* `name` is the file that they are about, or NULL if that is plain. */
void print_notes(FILE *file, int indent, const char *name, const struct notes *notes);
void print_post(FILE *file, const struct outcome *outcome);
void print_diagnostic(FILE *file, const struct outcome *outcome, const struct diagnostic *item);
/* `timing` is what remedies_add() has filled in. */
void print_remedies(FILE *file, const struct outcome *outcome, const cJSON *timing);
void print_probe(FILE *file, const struct hw_state *state, const struct probe *probe);
/* Starts an indented line of a post's summary. */
void print_label(FILE *file, const char *label);

/* Whether a post makes the command fail. */
enum status post_status(const struct outcome *outcome, const struct arguments *arguments);
/* Fails if the range goes past its end. */
bool scene_has_posts(const struct scene *scene, struct post_range range, struct error *error);

#endif
