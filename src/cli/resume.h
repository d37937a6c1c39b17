/* What a run may do with the files that are already at its output. */
#ifndef CLI_RESUME_H
#define CLI_RESUME_H

#include "store/journal.h"

typedef enum { START_FRESH, START_RESUME, START_FORCE } StartMode;

/* Locks the output, and gives a journal that holds the work to be kept. With START_FORCE the old
 * journal stays untouched until resume_begin, so that bad input loses nothing. With START_RESUME
 * the study may be replaced, by one that has inherited a stored setting. */
Journal *resume_claim(const char *output, Study **study, StartMode mode, Error *error);
bool resume_begin(Journal *journal, const char *output, const Study *study, const Layout *layout,
                  StartMode mode, Error *error);

#endif
