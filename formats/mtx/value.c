#include "formats/mtx/value.h"

#include "base/memory.h"
#include "formats/draft.h"

enum {
    LONGEST_COST = 400,
    HUGE_EXPONENT = 100 * 1000 * 1000,
};

struct mantissa {
    size_t digits;
    size_t nonzero_digits;
    char leading;  /* the first digit that is not 0 */
    int64_t place; /* its power of ten */
};

static bool is_hex_letter(char byte)
{
    return (byte >= 'a' && byte <= 'f') || (byte >= 'A' && byte <= 'F');
}

static bool is_sign(char byte)
{
    return byte == '+' || byte == '-';
}

/* Takes digits with at most one decimal point or comma, and returns where they end. */
static const char *scan_mantissa(const char *at, const char *end, bool hex, struct mantissa *found)
{
    int64_t point = -1;
    int64_t leading_at = 0;

    for (; at < end; at++) {
        if ((*at == '.' || *at == ',') && point < 0) {
            point = (int64_t)found->digits;
            continue;
        }
        if (!is_digit(*at) && !(hex && is_hex_letter(*at)))
            break;
        found->digits++;
        if (*at != '0' && found->nonzero_digits++ == 0) {
            found->leading = *at;
            leading_at = (int64_t)found->digits;
        }
    }
    found->place = (point < 0 ? (int64_t)found->digits : point) - leading_at;
    return at;
}

/* Fortran writes D or Q for E, and drops the letter before a long exponent. */
static bool scan_exponent(const char *at, const char *end, bool hex, int64_t *exponent)
{
    *exponent = 0;
    if (at == end)
        return true;
    if (strchr(hex ? "pP" : "eEdDqQ", *at))
        at++;

    bool negative = at < end && *at == '-';
    at += at < end && is_sign(*at);
    if (at == end)
        return false;
    for (; at < end && is_digit(*at); at++)
        if (*exponent < HUGE_EXPONENT)
            *exponent = *exponent * 10 + (*at - '0');
    if (negative)
        *exponent = -*exponent;
    return at == end;
}

static bool is_special(struct span word)
{
    static const char *const words[] = {"inf", "infinity", "nan", "na"};

    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (span_says(word, words[i]))
            return true;
    return span_starts(word, "nan(") || span_starts(word, "1.#");
}

enum value_kind value_classify(struct span word)
{
    const char *end = word.text + word.length;
    const char *at = word.text + (word.length > 0 && is_sign(*word.text));
    struct span magnitude = {at, (size_t)(end - at)};
    bool hex = magnitude.length > 2 && at[0] == '0' && (at[1] == 'x' || at[1] == 'X');
    struct mantissa mantissa = {0};
    int64_t exponent;

    at = scan_mantissa(hex ? at + 2 : at, end, hex, &mantissa);
    if (mantissa.digits == 0 || !scan_exponent(at, end, hex, &exponent))
        return is_special(magnitude) ? VALUE_OTHER : VALUE_INVALID;
    if (mantissa.nonzero_digits == 0)
        return VALUE_ZERO;

    bool is_one = *word.text != '-' && mantissa.nonzero_digits == 1 && mantissa.leading == '1' &&
                  mantissa.place * (hex ? 4 : 1) + exponent == 0;
    return is_one ? VALUE_ONE : VALUE_OTHER;
}

bool value_parse_cost(struct span word, uint64_t line, double *cost, struct srl_error *error)
{
    char text[LONGEST_COST];

    if (word.length > LONGEST_COST || span_starts(word, "0x"))
        return cost_parse(word, line, cost, error);
    memcpy(text, word.text, word.length);
    for (size_t i = 0; i < word.length; i++)
        if (strchr("dDqQ", text[i]))
            text[i] = 'e';
    return cost_parse((struct span){text, word.length}, line, cost, error);
}
