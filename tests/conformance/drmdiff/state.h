/* Reads the KMS state back after a call, so that the transcript shows what the call changed. */
#ifndef TESTS_CONFORMANCE_DRMDIFF_STATE_H
#define TESTS_CONFORMANCE_DRMDIFF_STATE_H

/*
 * Prints a line that starts with "  =" and lists every value that has changed since the state was
 * last read. Prints nothing if no value has changed, or if the transcript is quiet.
 */
void print_state_changes(void);

#endif
