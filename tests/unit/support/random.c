#include "tests/unit/support/random.h"

#include <stdlib.h>
#include <xxhash.h>

struct random random_start(uint64_t seed)
{
    const char *shift = getenv("SRL_TEST_SEED");

    return (struct random){
        XXH3_64bits_withSeed(&seed, sizeof seed, shift ? strtoull(shift, NULL, 10) : 0)};
}

uint32_t random_between(struct random *random, uint32_t least, uint32_t most)
{
    random->state++;
    uint64_t bits = XXH3_64bits(&random->state, sizeof random->state);

    return least + (uint32_t)(bits % ((uint64_t)most - least + 1));
}

bool random_chance(struct random *random, uint32_t percent)
{
    return random_between(random, 0, 99) < percent;
}
