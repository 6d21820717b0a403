#include "query/when.h"

#include <string.h>
#include <time.h>

#include "base/duration.h"
#include "base/number.h"
#include "formats/text/span.h"

#define SECOND INT64_C(1000)
#define MINUTE (60 * SECOND)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)

/* Each take function moves `*text` past what it takes. */
static bool take_one_of(const char **text, const char *characters)
{
    bool found = **text && strchr(characters, **text);

    *text += found;
    return found;
}

static bool take_digits(const char **text, int count, int most, int *value)
{
    for (*value = 0; count > 0; count--, ++*text) {
        if (!is_digit(**text))
            return false;
        *value = *value * 10 + (**text - '0');
    }
    return *value <= most;
}

/* ISO 8601 has each separator or, in its basic form, none. */
static bool take_next(const char **text, const char *separator, int most, int *value)
{
    take_one_of(text, separator);
    return take_digits(text, 2, most, value);
}

static bool take_date(const char **text, int64_t *time)
{
    int year;
    int month;
    int day;

    if (!take_digits(text, 4, 9999, &year) || !take_next(text, "-", 12, &month) ||
        !take_next(text, "-", 31, &day))
        return false;

    struct tm parts = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *time = timegm(&parts) * SECOND;
    return month > 0 && parts.tm_mday == day; /* timegm turns 30 February into March */
}

static bool take_clock(const char **text, int64_t *time)
{
    int hour;
    int minute;
    int second = 0;

    if (!take_digits(text, 2, 23, &hour) || !take_next(text, ":", 59, &minute))
        return false;
    if (**text == ':' || is_digit(**text)) {
        if (!take_next(text, ":", 60, &second))
            return false;
        if (take_one_of(text, ".,") && !is_digit(**text))
            return false;
        for (int64_t worth = SECOND / 10; is_digit(**text); worth /= 10)
            *time += worth * (*(*text)++ - '0');
    }
    *time += hour * HOUR + minute * MINUTE + second * SECOND;
    return true;
}

static bool parse_zone(const char *text, int64_t *time)
{
    int hours;
    int minutes = 0;

    take_one_of(&text, " ");
    if (!*text || strcmp(text, "Z") == 0 || strcmp(text, "z") == 0 || strcmp(text, "UTC") == 0)
        return true;

    int sign = *text == '-' ? -1 : 1;
    if (!take_one_of(&text, "+-") || !take_digits(&text, 2, 23, &hours) ||
        (*text && !take_next(&text, ":", 59, &minutes)))
        return false;
    *time -= sign * (hours * HOUR + minutes * MINUTE);
    return !*text;
}

static bool parse_iso(const char *text, struct when *when)
{
    int64_t time;

    if (!take_date(&text, &time))
        return false;
    if (!*text) {
        *when = (struct when){.first = time, .last = time + DAY - 1};
        return true;
    }
    if (!take_one_of(&text, "Tt ") || !take_clock(&text, &time) || !parse_zone(text, &time))
        return false;
    *when = (struct when){.first = time, .last = time};
    return true;
}

static bool parse_age(const char *text, int64_t now, struct when *when)
{
    uint64_t age = 0;

    if (strcmp(text, "now") != 0 && !duration_parse(text, &age))
        return false;
    when->first = when->last = now - (int64_t)(age / DURATION_MILLISECOND);
    return true;
}

bool when_parse(const char *text, int64_t now, struct when *when)
{
    *when = (struct when){0};
    if (text[0] == '@')
        return number_parse_integer(text + 1, 1, INT64_MAX, &when->record);
    return parse_iso(text, when) || parse_age(text, now, when);
}
