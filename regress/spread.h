/* Spreading the posts of one scene over threads, to learn sooner that it passes. */
#ifndef REGRESS_SPREAD_H
#define REGRESS_SPREAD_H

#include "regress/golden.h"

/*
 * True if `check` found no fault in any post; the run's replay then has their notes. Otherwise
 * nothing has been noted or written, and the scene is to be played in order: a post failed, the
 * run was stopped, or the scene is not one to spread.
 */
bool spread_passes(struct case_run *run, const struct golden *golden, post_visitor *check);

#endif
