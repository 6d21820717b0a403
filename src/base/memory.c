#include "base/memory.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/buffer.h"

enum {
    FIRST_CAPACITY = 16,
    HUGE_PAGE = 2 << 20,
};

static void *checked(void *memory, struct srl_error *error)
{
    if (!memory)
        (void)fail_memory(error);
    return memory;
}

static void *resize(void *items, size_t count, size_t item_size, struct srl_error *error)
{
    size_t bytes;

    if (__builtin_mul_overflow(count, item_size, &bytes))
        return checked(NULL, error);
    return checked(realloc(items, bytes ? bytes : 1), error);
}

/*
 * Large arrays are reached in random order, where huge pages save a good part of the time.
 * This is only advice, so its failure is none of ours.
 */
static void *with_huge_pages(void *memory, size_t bytes)
{
    size_t skip = -(uintptr_t)memory % HUGE_PAGE;

    if (memory && bytes >= skip + HUGE_PAGE)
        (void)madvise((char *)memory + skip, (bytes - skip) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    return memory;
}

void *array_new(size_t count, size_t item_size, struct srl_error *error)
{
    return with_huge_pages(resize(NULL, count, item_size, error), count * item_size);
}

void *array_zeroed(size_t count, size_t item_size, struct srl_error *error)
{
    return with_huge_pages(checked(calloc(count ? count : 1, item_size), error), count * item_size);
}

void *array_copy(const void *items, size_t count, size_t item_size, struct srl_error *error)
{
    void *copy = array_new(count, item_size, error);

    if (copy && count > 0)
        memcpy(copy, items, count * item_size);
    return copy;
}

void *array_reserve(void *items, size_t *capacity, size_t needed, size_t item_size,
                    struct srl_error *error)
{
    if (items && needed <= *capacity)
        return items;

    size_t wanted = *capacity < FIRST_CAPACITY ? FIRST_CAPACITY : *capacity + *capacity / 2;
    if (wanted < needed)
        wanted = needed;
    void *moved = resize(items, wanted, item_size, error);
    if (moved)
        *capacity = wanted;
    return moved;
}

char *text_copy(const char *text, struct srl_error *error)
{
    return array_copy(text, strlen(text) + 1, 1, error);
}

bool text_replace(char **kept, const char *text, struct srl_error *error)
{
    free(*kept);
    *kept = text ? text_copy(text, error) : NULL;
    return *kept || !text;
}

char *text_format(struct srl_error *error, const char *format, ...)
{
    struct buffer buffer = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&buffer, format, arguments);
    va_end(arguments);
    return buffer_take(&buffer, error);
}
