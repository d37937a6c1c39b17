/* The parts of a result file that are drawn from all the records together. */
#ifndef STORE_RESULT_SUMMARY_H
#define STORE_RESULT_SUMMARY_H

#include "store/h5.h"
#include "study/reference.h"
#include "study/summary.h"

bool result_write_summary(H5File *file, const Summary *summary, const ReferenceFacts *facts,
                          Arena *arena, Error *error);

#endif
