/* Study files into checked studies. */
#ifndef INPUT_STUDY_FILE_H
#define INPUT_STUDY_FILE_H

#include "study/study.h"

/* `settings` are those of --set. */
Study *study_file_read(const char *path, const char *const *settings, int count, Error *error);

/* As if the file at `path` held the text, unless that is NULL. With no path, the text is a stored
 * study. */
Study *study_file_read_text(const char *path, const char *text, const char *const *settings,
                            int count, Error *error);

/* From a resolved study, which may name no other file. `name` is for messages. */
Study *study_file_parse(const char *text, const char *name, Error *error);

/* Fails, and names the first key that differs, unless two resolved studies are the same. With
 * `may_extend`, the second may have more replications. */
bool study_file_compare(const char *before, const char *now, bool may_extend, Error *error);

/* `scenarios` once defaulted to 100. Where a study leaves it to the default and the stored one that
 * it is to go on from has that number, the stored setting holds. Replaces `*study` if that changes
 * it. */
bool study_file_inherit(Study **study, const Study *stored, Error *error);

#endif
