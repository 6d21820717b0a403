#include "base/duration.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

#define YEAR (365 * DURATION_DAY)

/* Only lower case, as "M" means months to some and minutes to others. */
static const struct {
    uint64_t length;
    const char *names[5];
} units[] = {
    {DURATION_MILLISECOND, {"ms"}},
    {DURATION_SECOND, {"s", "sec", "second", "seconds"}},
    {DURATION_MINUTE, {"m", "min", "minute", "minutes"}},
    {DURATION_HOUR, {"h", "hour", "hours"}},
    {DURATION_DAY, {"d", "day", "days"}},
    {7 * DURATION_DAY, {"w", "week", "weeks"}},
    {YEAR, {"y", "year", "years"}},
};

static bool take_number(const char **text, double *number)
{
    double scale = 1;
    bool in_fraction = false;
    bool has_digit = false;

    for (*number = 0;; ++*text) {
        if (**text == '.' && !in_fraction) {
            in_fraction = true;
        } else if (**text >= '0' && **text <= '9') {
            *number = *number * 10 + (**text - '0');
            scale *= in_fraction ? 10 : 1;
            has_digit = true;
        } else {
            *number /= scale;
            return has_digit;
        }
    }
}

/* Returns 0 if there is no unit here. */
static uint64_t take_unit(const char **text)
{
    const char *word = *text + strspn(*text, " ");
    size_t length = strspn(word, "abcdefghijklmnopqrstuvwxyz");

    *text = word + length + strspn(word + length, " ");
    for (size_t i = 0; i < COUNT_OF(units); i++)
        for (const char *const *name = units[i].names; *name; name++)
            if (strlen(*name) == length && memcmp(*name, word, length) == 0)
                return units[i].length;
    return 0;
}

bool duration_parse(const char *text, uint64_t *duration)
{
    double total = 0;

    do {
        double number;
        uint64_t unit = take_number(&text, &number) ? take_unit(&text) : 0;

        if (unit == 0)
            return false;
        total += number * (double)unit;
    } while (*text != '\0');
    /* Written so as to refuse a NaN too, from hundreds of digits. */
    if (!(total <= (double)(1000 * YEAR)))
        return false;
    *duration = (uint64_t)llround(total);
    return true;
}
