#include "base/utf8.h"

#include <string.h>

size_t utf8_decode(const char *text, size_t length, uint32_t *character)
{
    static const uint32_t least_of_size[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;

    if (length == 0)
        return 0;
    if (bytes[0] < 0x80) {
        *character = bytes[0];
        return 1;
    }

    size_t size = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || size > length)
        return 0;
    uint32_t value = bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3FU);
    }
    if (value < least_of_size[size] || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF))
        return 0;
    *character = value;
    return size;
}

size_t utf8_valid_length(const char *text, size_t length)
{
    const uint64_t high_bits = 0x8080808080808080;
    size_t at = 0;

    while (at < length) {
        uint64_t word = high_bits;
        uint32_t character;

        /* Most text is ASCII, which passes eight bytes at a time. */
        if (length - at >= sizeof word)
            memcpy(&word, text + at, sizeof word);
        size_t size =
            word & high_bits ? utf8_decode(text + at, length - at, &character) : sizeof word;
        if (size == 0)
            break;
        at += size;
    }
    return at;
}

void utf8_mend(char *text)
{
    size_t length = strlen(text);

    for (size_t at = 0; (at += utf8_valid_length(text + at, length - at)) < length;)
        text[at] = '?';
}
