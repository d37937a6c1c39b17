#include "store/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/file.h"

enum { JOURNAL_VERSION = 1 };

typedef struct {
    char magic[8];
    uint64_t version;
} Preamble;

static const Preamble PREAMBLE = {{'E', 'B', 'O', 'C', 'J', 'R', 'N', 'L'}, JOURNAL_VERSION};

/* A frame is a Record and its checksum. One with this status holds the study's text. */
enum { FRAME_STUDY = 2 };

struct Journal {
    Path path;
    int descriptor;
    off_t end;
    bool is_ours; /* it has been loaded or cleared */
    char *study;
    Doubles offsets; /* of each id's record: negative if it failed, 0 if there is none */
};

static bool fail_io(const Journal *journal, const char *verb, Error *error) {
    return FAIL(error, EBOC_IO_FAILURE, "%s: cannot be %s: %s", journal->path.text, verb,
                strerror(errno));
}

/* Each step is a bijection of the sum, so a change in any one word always shows. */
static uint64_t checksum(const Record *record) {
    uint64_t sum = 0x45424F43, word;
    for (size_t at = 0; at < record_bytes(record); at += sizeof word) {
        memcpy(&word, (const char *)record + at, sizeof word);
        sum = (sum ^ word) * 0x9E3779B97F4A7C15;
        sum ^= sum >> 32;
    }
    return sum;
}

/* A run that finishes unlinks its journal, so the file that was locked must still bear the name.
 * Some cluster file systems have no locks at all, and there the run goes on without. */
static bool open_locked(Journal *journal, const char *output, Error *error) {
    for (;;) {
        journal->descriptor = open(journal->path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (journal->descriptor < 0)
            return file_fail_to_create(journal->path.text, error);
        if (flock(journal->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
            return FAIL(error, EBOC_BAD_INPUT,
                        "%s: another run is writing it, and holds the lock on %s", output,
                        journal->path.text);
        struct stat held, named;
        if (fstat(journal->descriptor, &held) != 0)
            return fail_io(journal, "read", error);
        journal->end = held.st_size;
        if (stat(journal->path.text, &named) == 0 && named.st_ino == held.st_ino)
            return true;
        close(journal->descriptor);
    }
}

Journal *journal_open(const char *output, Error *error) {
    Journal *journal = calloc(1, sizeof *journal);
    if (!journal) {
        error_no_memory(error);
        return NULL;
    }
    journal->path = path_with_suffix(output, ".journal");
    if (open_locked(journal, output, error)) {
        journal->is_ours = journal->end == 0;
        return journal;
    }
    journal_close(journal, false);
    return NULL;
}

void journal_close(Journal *journal, bool spent) {
    if (!journal)
        return;
    if (journal->is_ours && (spent || !journal->study || journal_is_empty(journal)))
        unlink(journal->path.text);
    if (journal->descriptor >= 0)
        close(journal->descriptor);
    free(journal->offsets.items);
    free(journal->study);
    free(journal);
}

const char *journal_path(const Journal *journal) {
    return journal->path.text;
}

static bool read_at(const Journal *journal, void *buffer, size_t size, off_t offset) {
    return pread(journal->descriptor, buffer, size, offset) == (ssize_t)size;
}

/* There is no buffer between here and the kernel, so only a crash of the node can lose a frame. */
static bool write_at_end(Journal *journal, const void *buffer, size_t size, Error *error) {
    while (size > 0) {
        ssize_t written = pwrite(journal->descriptor, buffer, size, journal->end);
        if (written < 0)
            return fail_io(journal, "written", error);
        buffer = (const char *)buffer + written;
        size -= (size_t)written;
        journal->end += written;
    }
    return true;
}

static bool note_frame(Journal *journal, const Record *frame, off_t offset, Error *error) {
    Doubles *offsets = &journal->offsets;
    if (frame->status == FRAME_STUDY) {
        free(journal->study);
        journal->study = strndup(record_reason(frame), frame->size);
        return journal->study || error_no_memory(error);
    }
    size_t needed = (size_t)frame->id + 1;
    if (!doubles_reserve(offsets, needed, error))
        return false;
    while (offsets->count < needed)
        offsets->items[offsets->count++] = 0;
    offsets->items[frame->id] = (double)offset * frame->status;
    return true;
}

static bool is_plausible(const Record *head, off_t room) {
    return head->id >= 0 && head->id < MAX_REPLICATIONS && head->size % 8 == 0 &&
           (off_t)(record_bytes(head) + sizeof(uint64_t)) <= room &&
           (head->status == STATUS_DONE || head->status == STATUS_FAILED ||
            head->status == FRAME_STUDY);
}

/* Reads on from `*offset` to the first frame that is not whole. */
static bool read_frames(Journal *journal, off_t *offset, Error *error) {
    Doubles buffer = {0};
    Record head;
    bool ok = true;
    while (ok && journal->end - *offset >= (off_t)sizeof head) {
        ok = read_at(journal, &head, sizeof head, *offset) || fail_io(journal, "read", error);
        if (!ok || !is_plausible(&head, journal->end - *offset))
            break;
        size_t size = record_bytes(&head) + sizeof(uint64_t);
        ok = doubles_reserve(&buffer, size / sizeof(double), error) &&
             (read_at(journal, buffer.items, size, *offset) || fail_io(journal, "read", error));
        const Record *frame = (const Record *)(const void *)buffer.items;
        if (!ok || memcmp((const char *)frame + record_bytes(&head), &(uint64_t){checksum(frame)},
                          sizeof(uint64_t)) != 0)
            break;
        ok = note_frame(journal, frame, *offset, error);
        *offset += (off_t)size;
    }
    free(buffer.items);
    return ok;
}

static bool cut_at(Journal *journal, off_t end, Error *error) {
    journal->end = end;
    journal->is_ours = true;
    return ftruncate(journal->descriptor, end) == 0 || fail_io(journal, "written", error);
}

bool journal_load(Journal *journal, Error *error) {
    Preamble found = PREAMBLE;
    off_t offset = sizeof found;
    if (!read_at(journal, &found, (size_t)(journal->end < offset ? journal->end : offset), 0))
        return fail_io(journal, "read", error);
    if (memcmp(found.magic, PREAMBLE.magic, sizeof found.magic) != 0)
        return FAIL(error, EBOC_BAD_INPUT, "%s: not an eboc journal; move it away, or use --force",
                    journal->path.text);
    if (found.version != JOURNAL_VERSION)
        return FAIL(error, EBOC_BAD_INPUT, "%s: has format version %llu, and this eboc reads %d",
                    journal->path.text, (unsigned long long)found.version, JOURNAL_VERSION);
    if (!read_frames(journal, &offset, error))
        return false;
    return journal->study ? cut_at(journal, offset, error) : journal_clear(journal, error);
}

bool journal_clear(Journal *journal, Error *error) {
    free(journal->study);
    journal->study = NULL;
    journal->offsets.count = 0;
    return cut_at(journal, 0, error);
}

const char *journal_study(const Journal *journal) {
    return journal->study;
}

bool journal_set_study(Journal *journal, const char *resolved, Error *error) {
    if (journal->study && strcmp(journal->study, resolved) == 0)
        return true;
    size_t length = strlen(resolved), size = (length / 8 + 1) * 8;
    Record *frame = calloc(1, sizeof *frame + size);
    if (!frame)
        return error_no_memory(error);
    *frame = (Record){.status = FRAME_STUDY, .size = (uint32_t)size};
    memcpy(frame->values, resolved, length + 1);
    bool ok = journal_append(journal, frame, error) && journal_sync(journal, error);
    free(frame);
    file_sync_folder(journal->path.text);
    return ok;
}

bool journal_append(Journal *journal, const Record *record, Error *error) {
    if (journal->end == 0 &&
        !(write_at_end(journal, &PREAMBLE, sizeof PREAMBLE, error) && journal_sync(journal, error)))
        return false;
    off_t offset = journal->end;
    uint64_t sum = checksum(record);
    return write_at_end(journal, record, record_bytes(record), error) &&
           write_at_end(journal, &sum, sizeof sum, error) &&
           note_frame(journal, record, offset, error);
}

bool journal_sync(Journal *journal, Error *error) {
    return fdatasync(journal->descriptor) == 0 || fail_io(journal, "written", error);
}

bool journal_is_empty(const Journal *journal) {
    return journal->offsets.count == 0;
}

RecordStatus journal_status(const Journal *journal, int64_t id) {
    double offset = (size_t)id < journal->offsets.count ? journal->offsets.items[id] : 0;
    return offset > 0 ? STATUS_DONE : offset < 0 ? STATUS_FAILED : STATUS_NOT_RUN;
}

bool journal_fetch(const Journal *journal, const Layout *layout, int64_t id, Record *record,
                   Error *error) {
    off_t offset = (off_t)fabs(journal->offsets.items[id]);
    uint64_t sum;
    bool is_whole =
        read_at(journal, record, sizeof *record, offset) &&
        (record->status == STATUS_DONE ? record->size == layout->length * sizeof(double)
                                       : record_bytes(record) <= record_capacity(layout)) &&
        read_at(journal, record->values, record->size, offset + (off_t)sizeof *record) &&
        read_at(journal, &sum, sizeof sum, offset + (off_t)record_bytes(record)) &&
        sum == checksum(record);
    return is_whole || FAIL(error, EBOC_IO_FAILURE, "%s: the record of replication %lld is damaged",
                            journal->path.text, (long long)id);
}
