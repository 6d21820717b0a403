#include "formats/text/input.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "formats/limits.h"
#include "formats/text/bytes.h"
#include "formats/text/span.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum {
    STRIDE = 64, /* bytes that the fast path checks at once */
    LONGEST_CHARACTER = 4,
    MOST_GROWTH = 3,      /* one byte of Windows-1252 can take three of UTF-8 */
    DOUBTFUL_RUN = 4,     /* Western words seldom have so many accented letters in a row */
    LONGEST_ENCODING = 40 /* of its name */
};

struct decoder {
    struct bytes bytes;
    size_t capacity; /* of the window */
    uint64_t line;
    bool after_return;

    bool saw_utf8;
    uint64_t first_legacy_line;
    size_t legacy_run;

    bool converting;
    iconv_t converter;
    char encoding[LONGEST_ENCODING + 1];
    char converted[2 * BYTES_BLOCK];
};

/* By the byte-order mark, or else by the zeros in a first character that is ASCII. */
static const char *wide_encoding(const unsigned char *data, size_t length)
{
    if (length < 2)
        return NULL;
    bool marked_little = data[0] == 0xFF && data[1] == 0xFE;
    bool marked_big = data[0] == 0xFE && data[1] == 0xFF;
    bool little = marked_little || (data[0] != 0 && data[1] == 0);

    if (length < 4)
        return marked_little ? "UTF-16LE" : marked_big ? "UTF-16BE" : NULL;
    if (little && data[2] == 0 && data[3] == 0)
        return "UTF-32LE";
    if (data[0] == 0 && data[1] == 0 && data[3] != 0)
        return "UTF-32BE";
    if (marked_little || (little && data[3] == 0))
        return "UTF-16LE";
    return marked_big || (data[0] == 0 && data[1] != 0 && data[2] == 0) ? "UTF-16BE" : NULL;
}

/* The encoding in an XML declaration; empty if there is none. */
static struct span declared_encoding(struct span head)
{
    const struct span none = {"", 0};

    head = span_trim(head);
    const char *end = span_starts(head, "<?xml") ? memchr(head.text, '>', head.length) : NULL;
    const char *at = end ? memmem(head.text, (size_t)(end - head.text), "encoding", 8) : NULL;
    if (!at)
        return none;
    at += strcspn(at, "\"'>");
    return at == end ? none : (struct span){at + 1, strcspn(at + 1, "\"'/>")};
}

/* Editors change these without changing the declaration, so the bytes are the better witness. */
static bool is_told_by_content(struct span encoding)
{
    static const char *const names[] = {
        "",          "ascii",   "us-ascii",       "latin1",     "latin-1",
        "iso8859-1", "cp1252",  "windows-1252",   "iso-8859-1", "iso8859_1",
        "ansi",      "unicode", "iso-10646-ucs-2"};

    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (span_says(encoding, names[i]))
            return true;
    return span_starts(encoding, "utf") || span_starts(encoding, "ucs");
}

static bool choose_encoding(struct decoder *decoder, struct srl_error *error)
{
    const struct bytes *bytes = &decoder->bytes;
    const char *wide = wide_encoding((const unsigned char *)bytes->data, bytes->length);
    struct span name =
        wide ? span_of(wide) : declared_encoding((struct span){bytes->data, bytes->length});

    if (!wide && is_told_by_content(name))
        return true;
    snprintf(decoder->encoding, sizeof decoder->encoding, "%.*s", SHOWN(name));
    decoder->converter = iconv_open("UTF-8", decoder->encoding);
    decoder->converting = (intptr_t)decoder->converter != -1;
    return decoder->converting ||
           fail_at(error, 1, "the encoding \"%s\" is unknown here; save the file as UTF-8",
                   decoder->encoding);
}

/* Copies whole strides for as long as they are ASCII that needs no change. It vectorises. */
static size_t copy_plain(struct decoder *decoder, const char *from, size_t length, char *to)
{
    size_t at = 0;

    for (; length - at >= STRIDE && !decoder->after_return; at += STRIDE) {
        const signed char *stride = (const signed char *)from + at;
        unsigned char special = 0;
        unsigned char lines = 0;

        for (size_t i = 0; i < STRIDE; i++) {
            special |= (unsigned char)((stride[i] <= 0) | (stride[i] == '\r'));
            lines = (unsigned char)(lines + (stride[i] == '\n'));
        }
        if (special)
            break;
        memcpy(to + at, stride, STRIDE);
        decoder->line += lines;
        decoder->legacy_run = 0;
    }
    return at;
}

/* The meaning of a byte in Windows-1252, or 0. */
static uint32_t legacy_character(unsigned char byte)
{
    static const uint16_t from_0x80[] = {
        0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178};

    return byte >= 0xA0 ? byte : from_0x80[byte - 0x80];
}

/*
 * Copies one character beyond ASCII, and returns how many bytes it took, or 0 on failure. Each
 * character is judged alone, so one name reads the same wherever it stands in a mixed file.
 */
static size_t copy_wide(struct input *input, const char *from, size_t length,
                        struct srl_error *error)
{
    struct decoder *decoder = input->decoder;
    uint32_t character;
    size_t size = utf8_decode(from, length, &character);

    if (size > 0) {
        decoder->saw_utf8 = true;
    } else {
        size = 1;
        character = legacy_character((unsigned char)*from);
        decoder->legacy_run++;
        if (!decoder->first_legacy_line)
            decoder->first_legacy_line = decoder->line;
    }
    if (character == 0) {
        (void)fail_at(error, decoder->line,
                      "the byte 0x%02X is neither UTF-8 nor Windows-1252; if the file is text in "
                      "another encoding, save it as UTF-8",
                      (unsigned char)*from);
        return 0;
    }
    if (decoder->saw_utf8 || decoder->legacy_run >= DOUBTFUL_RUN)
        input->doubtful_line = decoder->first_legacy_line;
    if (character == 0xA0 && !input->no_break_line)
        input->no_break_line = decoder->line;
    input->length += character_encode(character, input->text + input->length);
    return size;
}

/* Other control characters are left to the reader, but one before a NUL is where damage starts. */
static void refuse_nul(const struct input *input, struct srl_error *error)
{
    uint64_t line = input->decoder->line;
    uint64_t first_line = line;
    unsigned first = 0;

    for (size_t at = input->length; at-- > 0;) {
        unsigned char byte = (unsigned char)input->text[at];

        line -= byte == '\n';
        if (byte < ' ' && byte != '\n' && byte != '\t') {
            first_line = line;
            first = byte;
        }
    }
    (void)fail_at(error, first_line,
                  "the control character U+%04X, so the file is binary or damaged; remove such "
                  "characters, or save it again as text",
                  first);
}

/* Copies one character of any kind, and returns how many bytes it took, or 0 on failure. */
static size_t copy_character(struct input *input, const char *from, size_t length,
                             struct srl_error *error)
{
    struct decoder *decoder = input->decoder;
    bool second_half = decoder->after_return && *from == '\n';

    decoder->after_return = *from == '\r';
    if (*from & 0x80)
        return copy_wide(input, from, length, error);
    if (*from == '\0') {
        refuse_nul(input, error);
        return 0;
    }
    decoder->legacy_run = 0;
    if (*from != '\r' && *from != '\n') {
        input->text[input->length++] = *from;
    } else if (!second_half) {
        input->text[input->length++] = '\n';
        decoder->line++;
    }
    return 1;
}

/* Adds to the window. Unless the text is `whole`, it leaves what may be half a character. */
static bool append(struct input *input, struct span from, bool whole, size_t *used,
                   struct srl_error *error)
{
    char *text =
        array_reserve(input->text, &input->decoder->capacity,
                      input->length + MOST_GROWTH * from.length + LONGEST_CHARACTER, 1, error);
    size_t end = whole ? from.length : from.length - LONGEST_CHARACTER;
    size_t at = 0;

    if (!text)
        return false;
    input->text = text;
    while (at < end) {
        size_t plain = copy_plain(input->decoder, from.text + at, end - at, text + input->length);

        input->length += plain;
        at += plain;
        for (size_t stop = end - at > STRIDE ? at + STRIDE : end; at < stop;) {
            size_t size = copy_character(input, from.text + at, from.length - at, error);

            if (size == 0)
                return false;
            at += size;
        }
    }
    text[input->length] = '\0';
    *used = at;
    return true;
}

static bool append_converted(struct input *input, size_t *used, struct srl_error *error)
{
    struct decoder *decoder = input->decoder;
    char *from = decoder->bytes.data;
    char *to = decoder->converted;
    size_t left = decoder->bytes.length;
    size_t room = sizeof decoder->converted;
    bool sound = iconv(decoder->converter, &from, &left, &to, &room) != (size_t)-1 ||
                 errno == E2BIG || (errno == EINVAL && !decoder->bytes.ended);

    if (!append(input, (struct span){decoder->converted, (size_t)(to - decoder->converted)}, true,
                used, error))
        return false;
    *used = decoder->bytes.length - left;
    return sound || fail_at(error, decoder->line,
                            "the text is not valid %s, the encoding that the file starts in; save "
                            "it as UTF-8",
                            decoder->encoding);
}

static bool append_block(struct input *input, struct srl_error *error)
{
    struct bytes *bytes = &input->decoder->bytes;
    size_t used = 0;
    bool ok = input->decoder->converting ? append_converted(input, &used, error)
                                         : append(input, (struct span){bytes->data, bytes->length},
                                                  bytes->ended, &used, error);

    if (!ok || !bytes_advance(bytes, used, error))
        return false;
    input->ended = bytes->ended && bytes->length == 0;
    return true;
}

static void drop(struct input *input, size_t used)
{
    input->length -= used;
    if (used > 0)
        memmove(input->text, input->text + used, input->length + 1);
}

bool input_advance(struct input *input, size_t used, struct srl_error *error)
{
    drop(input, used);
    if (input->length > LONGEST_VALUE) {
        error_set(error, SRL_ERROR_LIMIT, input->decoder->line,
                  "the line is past the limit of %d MiB; shorten it", LONGEST_VALUE / MEBIBYTE);
        return false;
    }
    for (size_t kept = input->length; input->length == kept && !input->ended;)
        if (!append_block(input, error))
            return false;
    return true;
}

bool input_open(struct input *input, FILE *stream, const struct srl_progress *progress,
                struct srl_error *error)
{
    struct decoder *decoder = array_zeroed(1, sizeof *decoder, error);

    *input = (struct input){.decoder = decoder};
    if (!decoder)
        return false;
    decoder->line = 1;
    if (!bytes_open(&decoder->bytes, stream, progress, error) || !choose_encoding(decoder, error) ||
        !input_advance(input, 0, error)) {
        input_release(input);
        return false;
    }

    size_t marks = 0;
    while (strncmp(input->text + marks, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
        marks += strlen(BYTE_ORDER_MARK);
    drop(input, marks);
    return true;
}

void input_explain(const struct input *input, struct srl_error *error)
{
    uint64_t line = input->no_break_line;

    /* A parser often notices only on the next line. */
    if (error->cause == SRL_ERROR_INPUT && line > 0 &&
        (error->line == line || error->line == line + 1) && !strstr(error->message, "no-break"))
        error_set(error, error->cause, error->line,
                  "%s (line %" PRIu64 " has a no-break space; make it a plain one)", error->message,
                  line);
}

void input_release(struct input *input)
{
    if (input->decoder) {
        bytes_release(&input->decoder->bytes);
        if (input->decoder->converting)
            iconv_close(input->decoder->converter);
    }
    free(input->decoder);
    free(input->text);
    *input = (struct input){0};
}
