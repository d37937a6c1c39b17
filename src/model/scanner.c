#include "model/scanner.h"

/* Bytes beyond ASCII count as letters, so that names can be in any language. */
int name_length(const char *text) {
    int length = 0;
    for (;; length++) {
        unsigned char c = (unsigned char)text[length];
        bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c >= 0x80;
        if (!letter && !(length > 0 && c >= '0' && c <= '9'))
            return length;
    }
}

int scanner_next(Scanner *scanner) {
    scanner->at += (int)strspn(scanner->text + scanner->at, " \t\r\n");
    return scanner->at;
}

bool scanner_take(Scanner *scanner, const char *token) {
    if (strncmp(scanner->text + scanner_next(scanner), token, strlen(token)) != 0)
        return false;
    scanner->at += (int)strlen(token);
    return true;
}

bool scanner_take_word(Scanner *scanner, const char *word) {
    return name_length(scanner->text + scanner_next(scanner)) == (int)strlen(word) &&
           scanner_take(scanner, word);
}

bool scanner_unexpected(Scanner *scanner, const char *wanted) {
    int at = scanner_next(scanner);
    const char *rest = scanner->text + at;
    if (*rest == '\0')
        return SCANNER_REJECT(scanner, at, "expected %s, but the expression ends", wanted);
    if (*rest == '^' || (*rest == '*' && at > 0 && rest[-1] == '*'))
        return SCANNER_REJECT(scanner, at, "there is no power operator; write square(...)");
    return SCANNER_REJECT(scanner, at, "expected %s, but found '%.*s'", wanted,
                          larger_int(1, name_length(rest)), rest);
}

bool scanner_spend(Scanner *scanner, size_t bytes) {
    scanner->error_offset = scanner->at;
    return scope_spend(scanner->scope, bytes, scanner->error);
}

bool scanner_foresee(Scanner *scanner, double bytes) {
    scanner->error_offset = scanner->at;
    return scope_foresee(scanner->scope, bytes, scanner->error);
}
