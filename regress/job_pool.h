/*
 * A pool of threads that test one scene's posts in parallel, so that a passing scene ends sooner
 * than on one thread.
 */
#ifndef REGRESS_JOB_POOL_H
#define REGRESS_JOB_POOL_H

#include "regress/golden.h"

/*
 * Tests a scene's posts in parallel. Returns true if `check` passed every post; the posts' notes
 * have then been added to `ctx->replay`. Returns false if a post failed, testing was interrupted,
 * or the scene is too short or uses write-back. In that case nothing has been recorded or written,
 * and the caller must play the scene in order.
 */
bool job_pool_check_posts(struct case_context *ctx, const struct golden *golden,
			  post_visitor *check);

#endif
