#include "table/decode.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/numeric.h"

static const struct {
    const char *mark, *encoding;
    size_t size;
} marks[] = {
    {"\xFF\xFE\0\0", "UTF-32LE", 4}, {"\0\0\xFE\xFF", "UTF-32BE", 4}, {"\xFF\xFE", "UTF-16LE", 2},
    {"\xFE\xFF", "UTF-16BE", 2},     {"\xEF\xBB\xBF", "UTF-8", 3},
};

/* NULL if nothing marks one. UTF-16 without a mark shows by the zero byte of its first letter. */
static const char *marked_encoding(const char *bytes, size_t size) {
    for (int i = 0; i < COUNT_OF(marks); i++)
        if (size >= marks[i].size && memcmp(bytes, marks[i].mark, marks[i].size) == 0)
            return marks[i].encoding;
    if (size >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
        return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
    return NULL;
}

/* The length of the UTF-8 text, or SIZE_MAX if the bytes are not in this encoding. */
static size_t convert(const char *encoding, const char *bytes, size_t size, char *text,
                      size_t room) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return SIZE_MAX;
    char *in = (char *)bytes, *out = text;
    size_t status = iconv(converter, &in, &size, &out, &room);
    iconv_close(converter);
    return status == (size_t)-1 ? SIZE_MAX : (size_t)(out - text);
}

/* Text that is mostly UTF-8 keeps its letters, and each stray byte becomes U+FFFD. */
static size_t convert_unmarked(const char *bytes, size_t size, char *text, size_t room) {
    static const char replacement[] = {'\xEF', '\xBF', '\xBD'};
    iconv_t converter = iconv_open("UTF-8", "UTF-8");
    if ((intptr_t)converter == -1)
        return SIZE_MAX;
    char *in = (char *)bytes, *out = text;
    size_t strays = 0, beyond_ascii = 0;
    while (iconv(converter, &in, &size, &out, &room) == (size_t)-1 && room >= sizeof replacement) {
        memcpy(out, replacement, sizeof replacement);
        out += sizeof replacement;
        room -= sizeof replacement;
        in++;
        size--;
        strays++;
    }
    iconv_close(converter);
    for (const char *c = text; c < out; c++)
        beyond_ascii += (*c & 0xC0) == 0xC0;
    return size == 0 && 2 * strays <= beyond_ascii ? (size_t)(out - text) : SIZE_MAX;
}

/* Also drops byte-order marks, wherever joining files has left them, and a DOS end-of-file mark. */
static void unify_line_ends(char *text) {
    char *out = text;
    for (const char *in = text; *in && strcmp(in, "\x1A") != 0; in++) {
        if (strncmp(in, "\xEF\xBB\xBF", 3) == 0)
            in += 2;
        else if (*in != '\r')
            *out++ = *in;
        else if (in[1] != '\n')
            *out++ = '\n';
    }
    *out = '\0';
}

/* Files that people take for tables, by their first bytes. */
static const char *name_other_format(const char *bytes, size_t size) {
    static const struct {
        const char *start, *cause;
    } formats[] = {
        {"\x1F\x8B", "compressed by gzip; unpack it first, as with gunzip"},
        {"BZh91AY&SY", "compressed by bzip2; unpack it first, as with bunzip2"},
        {"\xFD"
         "7zXZ",
         "compressed by xz; unpack it first, as with unxz"},
        {"\x28\xB5\x2F\xFD", "compressed by zstd; unpack it first, as with unzstd"},
        {"PK\x03\x04",
         "a zip archive or a workbook; unpack an archive, and save a workbook as CSV"},
        {"\xD0\xCF\x11\xE0", "an Office file; save a workbook as CSV"},
        {"PAR1\x15", "a Parquet file; save it as CSV"},
        {"\x89HDF\r\n", "an HDF5 file, as results and saved policies are"},
    };
    for (int i = 0; i < COUNT_OF(formats); i++)
        if (size >= strlen(formats[i].start) &&
            memcmp(bytes, formats[i].start, strlen(formats[i].start)) == 0)
            return formats[i].cause;
    return NULL;
}

char *decode_bytes(const char *bytes, size_t size, const char *name, Arena *arena, Error *error) {
    const char *other_format = name_other_format(bytes, size);
    if (other_format) {
        error_set(error, EBOC_BAD_INPUT, "%s: this is not plain text, but %s", name, other_format);
        return NULL;
    }
    size_t room = 3 * size;
    char *text = arena_alloc(arena, room + 1, 1);
    if (!text) {
        error_no_memory(error);
        return NULL;
    }
    const char *encoding = marked_encoding(bytes, size);
    size_t length = encoding ? convert(encoding, bytes, size, text, room)
                             : convert_unmarked(bytes, size, text, room);
    if (length == SIZE_MAX && !encoding)
        length = convert("WINDOWS-1252", bytes, size, text, room);
    if (length == SIZE_MAX && !encoding) /* another code page: its digits, at least, are ASCII */
        length = convert("ISO-8859-1", bytes, size, text, room);
    if (length == SIZE_MAX || memchr(text, 0, length)) {
        error_set(error, EBOC_BAD_INPUT, "%s: this is not %s text", name,
                  encoding ? encoding : "plain");
        return NULL;
    }
    text[length] = '\0';
    unify_line_ends(text);
    return text;
}

/* Reads one byte more than the most, since a pipe has no size; or nothing, if the size is too
 * large. */
static bool read_all(FILE *file, size_t most_bytes, char **bytes, size_t *size) {
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && (uintmax_t)status.st_size > most_bytes) {
        *size = most_bytes + 1;
        return true;
    }
    for (size_t room = 1 << 16;; room *= 4) {
        room = room > most_bytes ? most_bytes + 1 : room;
        char *larger_buffer = realloc(*bytes, room);
        if (!larger_buffer)
            return false;
        *bytes = larger_buffer;
        *size += fread(*bytes + *size, 1, room - *size, file);
        if (*size < room || *size > most_bytes)
            return !ferror(file);
    }
}

static void refuse_size(const char *name, size_t most_bytes, Error *error) {
    error_set(error, EBOC_BAD_INPUT, "%s: larger than the limit of %zu MB", name, most_bytes >> 20);
}

char *decode_text(const char *text, const char *name, size_t most_bytes, Arena *arena,
                  Error *error) {
    size_t size = strlen(text);
    if (size <= most_bytes)
        return decode_bytes(text, size, name, arena, error);
    refuse_size(name, most_bytes, error);
    return NULL;
}

char *decode_stream(FILE *file, const char *name, size_t most_bytes, Arena *arena, Error *error) {
    char *bytes = NULL, *text = NULL;
    size_t size = 0;
    if (!file || !read_all(file, most_bytes, &bytes, &size))
        error_set(error, EBOC_BAD_INPUT, "%s: cannot be read: %s", name, strerror(errno));
    else if (!bytes || size > most_bytes)
        refuse_size(name, most_bytes, error);
    else
        text = decode_bytes(bytes, size, name, arena, error);
    free(bytes);
    return text;
}

char *decode_file(const char *path, size_t most_bytes, Arena *arena, Error *error) {
    FILE *file = fopen(path, "rb");
    char *text = decode_stream(file, path, most_bytes, arena, error);
    if (file)
        fclose(file);
    return text;
}

const char *path_beside(const char *file, const char *path, Arena *arena) {
    const char *home = strncmp(path, "~/", 2) == 0 ? getenv("HOME") : NULL;
    if (home)
        return arena_format(arena, "%s%s", home, path + 1);
    const char *slash = file && path[0] != '/' ? strrchr(file, '/') : NULL;
    char *joined =
        arena_format(arena, "%.*s%s", slash ? (int)(slash + 1 - file) : 0, slash ? file : "", path);
    struct stat status;
    if (joined && stat(joined, &status) != 0) /* it may have been written on Windows */
        for (char *c = strchr(joined, '\\'); c; c = strchr(c, '\\'))
            *c = '/';
    return joined;
}
