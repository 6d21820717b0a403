#include "base/number.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

/* strtod and strtoll also take spaces, hexadecimal and "nan", which we do not. */
static bool made_of(const char *text, const char *alphabet)
{
    return text[0] != '\0' && text[strspn(text, alphabet)] == '\0';
}

bool number_parse_integer(const char *text, int64_t least, int64_t most, int64_t *value)
{
    char *end;

    if (!made_of(text, DIGITS "+-"))
        return false;
    errno = 0;
    long long parsed = strtoll(text, &end, 10);
    if (errno != 0 || *end != '\0' || parsed < least || parsed > most)
        return false;
    *value = parsed;
    return true;
}

bool number_parse_real(const char *text, double *value)
{
    char *end;

    if (!made_of(text, DIGITS "+-.eE"))
        return false;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    double parsed = strtod_l(text, &end, plain);
    freelocale(plain);
    if (*end != '\0' || !isfinite(parsed))
        return false;
    *value = parsed;
    return true;
}

const char *number_format(double value, char text[static NUMBER_TEXT_SIZE])
{
    snprintf(text, NUMBER_TEXT_SIZE, "%.15g", value);

    /* The locale's decimal point is whatever follows the first digits; it can be several bytes. */
    char *point = text + strspn(text, DIGITS "-");
    if (*point != '\0' && *point != 'e' && isfinite(value)) {
        const char *fraction = point + strcspn(point, DIGITS);
        memmove(point + 1, fraction, strlen(fraction) + 1);
        *point = '.';
    }
    return text;
}
