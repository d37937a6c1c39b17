#include "base/json.h"

#include <math.h>

#include "base/text.h"
#include "base/utf8.h"

static void print_string(Json *json, const char *text) {
    fputc('"', json->stream);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        size_t control = utf8_control_length((const char *)c);
        c += control > 1;
        if (control > 0)
            fprintf(json->stream, "\\u%04x", *c);
        else
            fprintf(json->stream, "%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
    }
    fputc('"', json->stream);
}

static void start_value(Json *json, const char *key) {
    if (json->depth > 0)
        fprintf(json->stream, "%s\n%*s", json->needs_comma ? "," : "", 2 * json->depth, "");
    if (key) {
        print_string(json, key);
        fprintf(json->stream, ": ");
    }
    json->needs_comma = true;
}

void json_open(Json *json, const char *key, char bracket) {
    start_value(json, key);
    fputc(bracket, json->stream);
    json->depth++;
    json->needs_comma = false;
}

void json_close(Json *json, char bracket) {
    json->depth--;
    if (json->needs_comma)
        fprintf(json->stream, "\n%*s", 2 * json->depth, "");
    fprintf(json->stream, "%c%s", bracket, json->depth == 0 ? "\n" : "");
    json->needs_comma = true;
}

void json_number(Json *json, const char *key, double value) {
    start_value(json, key);
    fprintf(json->stream, "%s", isfinite(value) ? text_from_number(value).text : "null");
}

void json_text(Json *json, const char *key, const char *text) {
    start_value(json, key);
    print_string(json, text);
}

void json_flag(Json *json, const char *key, bool value) {
    start_value(json, key);
    fprintf(json->stream, "%s", value ? "true" : "false");
}

void json_estimate(Json *json, const char *key, Estimate estimate) {
    json_open(json, key, '{');
    json_number(json, "mean", estimate.mean);
    json_number(json, "low", estimate.low);
    json_number(json, "high", estimate.high);
    json_close(json, '}');
}
