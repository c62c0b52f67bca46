/* The exit statuses that `run` gives of its own, rather than passing on the program's. */
#ifndef RUN_STATUS_H
#define RUN_STATUS_H

enum run_status {
	/* The program succeeded, but showed no frame for an output that needs one. */
	RUN_STATUS_FAILED = 1,
	RUN_STATUS_ERROR = 2, /* malidp-sim itself failed, or its options were wrong. */
	RUN_STATUS_CANNOT_RUN = 126,
	RUN_STATUS_NOT_FOUND = 127,
};

#endif
