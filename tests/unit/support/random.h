/* Seeded random numbers that are the same on every machine. */
#ifndef TESTS_RANDOM_H
#define TESTS_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

struct random {
    uint64_t state;
};

/* Starts a stream. SRL_TEST_SEED in the environment shifts all streams, to try other inputs. */
struct random random_start(uint64_t seed);

/* A number from `least` to `most`, both included. */
uint32_t random_between(struct random *random, uint32_t least, uint32_t most);

bool random_chance(struct random *random, uint32_t percent);

#endif
