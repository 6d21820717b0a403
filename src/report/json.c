#include "report/json.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/utf8.h"
#include "report/escape.h"

enum {
    REPLACEMENT_CHARACTER = 0xFFFD,
    LONGEST_CHARACTER = 4,
};

/* Matchings run to millions of short names, so bytes go straight into the stream's buffer. */
static void put(struct json *json, char byte)
{
    putc_unlocked(byte, json->out);
}

/* Writes a character that is not plain ASCII, and returns how many bytes of `text` it took. */
static size_t write_special(struct json *json, const char *text)
{
    uint32_t character;
    size_t size = utf8_decode(text, strnlen(text, LONGEST_CHARACTER), &character);

    if (size == 0) {
        fprintf(json->out, "\\u%04x", REPLACEMENT_CHARACTER);
        return 1;
    }
    if (character == '"' || character == '\\')
        fprintf(json->out, "\\%c", *text);
    else if (escape_is_needed(character))
        fprintf(json->out, "\\u%04x", character);
    else
        fwrite_unlocked(text, 1, size, json->out);
    return size;
}

static void write_string(struct json *json, const char *text)
{
    put(json, '"');
    while (*text) {
        if (*text >= ' ' && *text <= '~' && *text != '"' && *text != '\\')
            put(json, *text++);
        else
            text += write_special(json, text);
    }
    put(json, '"');
}

static void begin_value(struct json *json, const char *key)
{
    if (json->after_value) {
        put(json, ',');
        put(json, ' ');
    }
    if (key) {
        write_string(json, key);
        put(json, ':');
        put(json, ' ');
    }
    json->after_value = true;
}

static void open_with(struct json *json, const char *key, char bracket)
{
    begin_value(json, key);
    put(json, bracket);
    json->depth++;
    json->after_value = false;
}

static void close_with(struct json *json, char bracket)
{
    put(json, bracket);
    json->after_value = --json->depth > 0;
}

void json_open_object(struct json *json, const char *key)
{
    open_with(json, key, '{');
}

void json_close_object(struct json *json)
{
    close_with(json, '}');
    if (json->depth == 0)
        put(json, '\n');
}

void json_open_array(struct json *json, const char *key)
{
    open_with(json, key, '[');
}

void json_close_array(struct json *json)
{
    close_with(json, ']');
}

static void write_literal(struct json *json, const char *key, const char *literal)
{
    begin_value(json, key);
    fputs(literal, json->out);
}

void json_string(struct json *json, const char *key, const char *text)
{
    if (!text) {
        json_null(json, key);
        return;
    }
    begin_value(json, key);
    write_string(json, text);
}

void json_integer(struct json *json, const char *key, int64_t value)
{
    begin_value(json, key);
    fprintf(json->out, "%" PRId64, value);
}

void json_real(struct json *json, const char *key, double value)
{
    char text[NUMBER_TEXT_SIZE];

    write_literal(json, key, isfinite(value) ? number_format(value, text) : "null");
}

void json_boolean(struct json *json, const char *key, bool value)
{
    write_literal(json, key, value ? "true" : "false");
}

void json_null(struct json *json, const char *key)
{
    write_literal(json, key, "null");
}
