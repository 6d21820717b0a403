/* Telling contents apart by 128 bits: XXH3, highest byte first. */
#ifndef STORE_DIGEST_H
#define STORE_DIGEST_H

#include <string.h>
#include <xxhash.h>

#include "store/bytes.h"

/* A zeroed digest stands for none. */
struct digest {
    char bytes[sizeof(XXH128_canonical_t)];
};

static inline struct digest digest_from_hash(XXH128_hash_t hash)
{
    XXH128_canonical_t canonical;
    struct digest digest;

    XXH128_canonicalFromHash(&canonical, hash);
    memcpy(digest.bytes, canonical.digest, sizeof digest.bytes);
    return digest;
}

static inline struct digest digest_of(struct bytes bytes)
{
    return digest_from_hash(XXH3_128bits(bytes.data, bytes.length));
}

/* One digest that stands for two, in this order. */
static inline struct digest digest_join(struct digest first, struct digest second)
{
    struct digest both[] = {first, second};

    return digest_from_hash(XXH3_128bits(both, sizeof both));
}

static inline bool digest_equal(struct digest left, struct digest right)
{
    return memcmp(left.bytes, right.bytes, sizeof left.bytes) == 0;
}

static inline bool digest_is_none(struct digest digest)
{
    return digest_equal(digest, (struct digest){0});
}

static inline struct bytes digest_bytes(const struct digest *digest)
{
    return (struct bytes){digest->bytes, sizeof digest->bytes};
}

/* The reverse of digest_bytes. Bytes of any other length give none. */
static inline struct digest digest_from_bytes(struct bytes bytes)
{
    struct digest digest = {0};

    if (bytes.length == sizeof digest.bytes)
        memcpy(digest.bytes, bytes.data, bytes.length);
    return digest;
}

#endif
