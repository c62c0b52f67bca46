/* Prints scenes, posts, diagnostics and notes as text for people to read. */
#ifndef CLI_PRINT_H
#define CLI_PRINT_H

#include "cli/command.h"
#include "cli/dedup.h"
#include "replay/remedy/remedy.h"
#include "replay/report/describe.h"
#include "scene/scene.h"

/* Prints a scene's path, product and mode, followed by the notes from loading the scene. */
void print_scene_heading(FILE *file, const struct scene *scene);
/* Prints a list of notes. `name` is the file that the notes are about, or NULL to name no file. */
void print_notes(FILE *file, int indent, const char *name, const struct notes *notes);

/*
 * Prints a scene's post, with those of its diagnostics that are not repeats. With `only_if_new`, a
 * post that has no such diagnostic is skipped. Returns whether the post was printed.
 */
bool print_post(FILE *file, struct dedup *dedup, const struct outcome *outcome, bool only_if_new);
/*
 * Prints on standard error the diagnostics of a running program's commit, except for repeats.
 * `n_frames` is the number of frames that came before the commit.
 */
void print_commit_diagnostics(struct dedup *dedup, const struct outcome *outcome, bool test_only,
			      uint64_t n_frames);
/*
 * Prints the settings that make a post underrun or overrun, and the remedies. Prints nothing if the
 * post does neither.
 */
void print_remedies(FILE *file, const struct outcome *outcome, const struct remedies *remedies);
void print_probe(FILE *file, const struct hw_state *state, const struct probe *probe);
/* Starts an indented line under a printed post, with `label` in the first column. */
void print_label(FILE *file, const char *label);

#endif
