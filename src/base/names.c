#include "base/names.h"

#include <stdlib.h>
#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "base/memory.h"
#include "base/suggest.h"

/* Keeping the hash spares a look at the text on most collisions, and all hashing on growth. */
struct name_slot {
    uint32_t hash;
    uint32_t entry; /* the name's number + 1; 0 in a free slot */
};

enum {
    FIRST_SLOT_COUNT = 16,
    MOST_DIGITS = 10,
};

static uint32_t hash_of(const char *name, size_t length)
{
    return (uint32_t)XXH3_64bits(name, length);
}

static size_t length_of(const struct names *names, uint32_t index)
{
    size_t end = index + 1 < names->count ? names->offset[index + 1] : names->text_length;

    return end - names->offset[index] - 1;
}

static bool is_name(const struct names *names, uint32_t index, const char *name, size_t length)
{
    return length_of(names, index) == length && memcmp(names_get(names, index), name, length) == 0;
}

/* The slot that holds the name, or else the free slot where it belongs. */
static struct name_slot *slot_for(const struct names *names, const char *name, size_t length,
                                  uint32_t hash)
{
    size_t mask = names->slot_count - 1;

    for (size_t at = hash & mask;; at = (at + 1) & mask) {
        struct name_slot *slot = &names->slots[at];

        if (slot->entry == 0 ||
            (slot->hash == hash && is_name(names, slot->entry - 1, name, length)))
            return slot;
    }
}

static void place(struct name_slot *slots, size_t slot_count, struct name_slot slot)
{
    size_t at = slot.hash & (slot_count - 1);

    while (slots[at].entry != 0)
        at = (at + 1) & (slot_count - 1);
    slots[at] = slot;
}

/* Keeps the table at most half full with one more name. */
static bool reserve_slot(struct names *names, struct srl_error *error)
{
    size_t wanted = names->slot_count ? names->slot_count : FIRST_SLOT_COUNT;

    while (wanted / 2 <= names->count)
        wanted *= 2;
    if (names->slots && wanted == names->slot_count)
        return true;

    struct name_slot *slots = array_zeroed(wanted, sizeof *slots, error);
    if (!slots)
        return false;
    if (names->slots) {
        for (size_t at = 0; at < names->slot_count; at++)
            if (names->slots[at].entry != 0)
                place(slots, wanted, names->slots[at]);
    } else {
        for (uint32_t i = 0; i < names->count; i++)
            place(slots, wanted,
                  (struct name_slot){hash_of(names_get(names, i), length_of(names, i)), i + 1});
    }
    free(names->slots);
    names->slots = slots;
    names->slot_count = wanted;
    return true;
}

static bool append(struct names *names, const char *name, size_t length, struct srl_error *error)
{
    if (length >= UINT32_MAX - names->text_length)
        return fail(error, SRL_ERROR_LIMIT, "the names take more than 4 GiB; shorten them");

    size_t end = names->text_length + length + 1;
    char *text = array_reserve(names->text, &names->text_capacity, end, 1, error);
    if (!text)
        return false;
    names->text = text;
    uint32_t *offset = array_reserve(names->offset, &names->offset_capacity,
                                     (size_t)names->count + 1, sizeof *offset, error);
    if (!offset)
        return false;
    names->offset = offset;

    memcpy(text + names->text_length, name, length);
    text[end - 1] = '\0';
    offset[names->count++] = (uint32_t)names->text_length;
    names->text_length = end;
    return true;
}

bool names_number(struct names *names, uint32_t count, struct srl_error *error)
{
    char digits[MOST_DIGITS + 1] = "0000000000";
    size_t first = MOST_DIGITS - 1;

    for (uint32_t i = 0; i < count; i++) {
        size_t at = MOST_DIGITS - 1;

        for (; digits[at] == '9'; at--)
            digits[at] = '0';
        digits[at]++;
        if (at < first)
            first = at;
        if (!append(names, digits + first, MOST_DIGITS - first, error))
            return false;
    }
    return true;
}

bool names_add(struct names *names, const char *name, size_t length, uint32_t *index,
               struct srl_error *error)
{
    if (!reserve_slot(names, error))
        return false;

    uint32_t hash = hash_of(name, length);
    struct name_slot *slot = slot_for(names, name, length, hash);
    if (slot->entry == 0) {
        if (!append(names, name, length, error))
            return false;
        *slot = (struct name_slot){hash, names->count};
    }
    *index = slot->entry - 1;
    return true;
}

/* In a numbered set a name is its own entry. Returns 0 if it is not one of them. */
static uint32_t numbered_entry(const struct names *names, const char *name, size_t length)
{
    uint32_t entry = 0;

    for (size_t at = 0; at < length; at++)
        entry = entry * 10 + (uint32_t)(name[at] - '0');
    bool found = entry > 0 && entry <= names->count && is_name(names, entry - 1, name, length);
    return found ? entry : 0;
}

bool names_find(const struct names *names, const char *name, size_t length, uint32_t *index)
{
    uint32_t entry = names->slots ? slot_for(names, name, length, hash_of(name, length))->entry
                                  : numbered_entry(names, name, length);

    if (entry != 0)
        *index = entry - 1;
    return entry != 0;
}

uint32_t names_expect(const struct names *names, const char *name, size_t length)
{
    uint32_t hash = hash_of(name, length);

    if (names->slots)
        __builtin_prefetch(&names->slots[hash & (names->slot_count - 1)]);
    return hash;
}

/* The entry of the first slot with this hash, or 0. */
static uint32_t likely_entry(const struct names *names, uint32_t hash)
{
    size_t mask = names->slot_count - 1;
    size_t at = hash & mask;

    while (names->slots[at].entry != 0 && names->slots[at].hash != hash)
        at = (at + 1) & mask;
    return names->slots[at].entry;
}

void names_prefetch(const struct names *names, const uint32_t *hashes, size_t count)
{
    for (size_t i = 0; names->slots && i < count; i++) {
        uint32_t entry = likely_entry(names, hashes[i]);

        if (entry != 0)
            __builtin_prefetch(&names->offset[entry - 1]);
    }
    for (size_t i = 0; names->slots && i < count; i++) {
        uint32_t entry = likely_entry(names, hashes[i]);

        if (entry != 0)
            __builtin_prefetch(names_get(names, entry - 1));
    }
}

const char *names_suggest(const struct names *names, const char *typed)
{
    struct suggestion suggestion = {.typed = typed};

    for (uint32_t i = 0; i < names->count; i++)
        suggestion_consider(&suggestion, names_get(names, i));
    return suggestion.best;
}

bool names_copy(struct names *copy, const struct names *names, struct srl_error *error)
{
    *copy = *names;
    copy->text_capacity = names->text_length;
    copy->offset_capacity = names->count;
    copy->text = array_copy(names->text, names->text_length, 1, error);
    copy->offset = array_copy(names->offset, names->count, sizeof *names->offset, error);
    if (names->slots)
        copy->slots = array_copy(names->slots, names->slot_count, sizeof *names->slots, error);
    if (copy->text && copy->offset && (copy->slots || !names->slots))
        return true;
    names_release(copy);
    return false;
}

void names_release(struct names *names)
{
    free(names->text);
    free(names->offset);
    free(names->slots);
    *names = (struct names){0};
}
