/* Each way of augmenting, alone and from an empty flow, must end with a cut that proves it. */
#include "core/flow/residual.h"
#include "core/strong/group.h"
#include "tests/unit/core/suites.h"
#include "tests/unit/support/patterns.h"

static void start_empty(struct flow *flow, uint32_t level)
{
    const struct sparsity *sparsity = flow->sparsity;

    for (uint32_t agent = 0; agent < sparsity->agents; agent++)
        flow->need[agent] = level;
    for (uint32_t c = 0; c < sparsity->controllers; c++)
        flow->room[c] = flow->capacity[c] = sparsity_capacity(sparsity, c, level);
    flow->shortfall = (uint64_t)level * sparsity->agents;
}

static void require_maximum(struct flow *flow, uint32_t level)
{
    const struct sparsity *sparsity = flow->sparsity;
    struct srl_error error;
    struct group cut;
    uint64_t shortfall = 0;

    for (uint32_t agent = 0; agent < sparsity->agents; agent++) {
        uint32_t count = 0;

        for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++) {
            count += bitset_has(flow->used, link);
            flow->room[sparsity->controller[link]] += bitset_has(flow->used, link);
        }
        REQUIRE(count <= level && flow->need[agent] == level - count);
        shortfall += level - count;
    }
    for (uint32_t c = 0; c < sparsity->controllers; c++)
        REQUIRE(flow->room[c] == sparsity_capacity(sparsity, c, level));

    REQUIRE(group_init(&cut, sparsity, &error));
    group_assign(&cut, flow->cut, flow->cut_count);
    REQUIRE(flow->shortfall == shortfall);
    REQUIRE((uint64_t)level * flow->cut_count - group_supply(&cut, level) == shortfall);
    group_release(&cut);
}

/* The searches that follow must find nothing left to do but the cut. */
static bool augment_by_relabelling_alone(struct flow *flow, struct srl_error *error)
{
    struct residual residual;
    bool ok =
        residual_init(&residual, flow, NULL, error) && augment_by_relabelling(&residual, error);
    uint64_t shortfall = flow->shortfall;

    residual_release(&residual);
    return ok && flow_augment(flow, FLOW_MAXIMUM, NULL, error) && flow->shortfall == shortfall;
}

START_TEST(every_method_reaches_the_maximum)
{
    struct random random = random_start((uint64_t)_i);
    struct srl_error error;

    for (int round = 0; round < 400; round++) {
        struct srl_pattern *pattern = pattern_at_random(&random, 130, round % 3 == 0);
        uint32_t mean_degree = sparsity_links(&pattern->sparsity) / pattern->sparsity.agents;
        uint32_t level = random_between(&random, mean_degree / 2 + 1, mean_degree + 1);
        struct flow flow;

        REQUIRE(flow_init(&flow, &pattern->sparsity, &error));
        start_empty(&flow, level);
        REQUIRE(_i == 0   ? flow_solve(&flow, level, FLOW_MAXIMUM, NULL, &error)
                : _i == 1 ? flow_augment(&flow, FLOW_MAXIMUM, NULL, &error)
                          : augment_by_relabelling_alone(&flow, &error));
        require_maximum(&flow, level);
        flow_release(&flow);
        srl_pattern_free(pattern);
    }
}
END_TEST

/* Blocks in a row, each linked to the next; the first lacks controllers and the last has spares. */
START_TEST(a_flow_through_many_full_blocks_reaches_the_maximum)
{
    enum {
        AGENTS = 6000,
        BLOCK = 200,
        SHIFT = 60,
        LEVEL = 4
    };
    struct random random = random_start(3);
    struct link_list links = {0};
    struct srl_error error;
    struct flow flow;

    for (uint32_t link = 0; link < 10 * AGENTS; link++) {
        uint32_t block = link / 10 / BLOCK + (link % 10 >= 7);
        uint32_t controller = block * BLOCK + random_between(&random, 0, BLOCK - 1);

        add_link(&links, link / 10, controller > SHIFT ? controller - SHIFT : 0);
    }
    struct srl_pattern *pattern = pattern_from_links(AGENTS, AGENTS + BLOCK, &links);
    REQUIRE(flow_init(&flow, &pattern->sparsity, &error));
    REQUIRE(flow_solve(&flow, LEVEL, FLOW_MAXIMUM, NULL, &error));
    require_maximum(&flow, LEVEL);
    flow_release(&flow);
    srl_pattern_free(pattern);
}
END_TEST

void add_flow_tests(Suite *suite)
{
    TCase *tests = test_case(suite, "flow");

    tcase_add_loop_test(tests, every_method_reaches_the_maximum, 0, 3);
    tcase_add_test(tests, a_flow_through_many_full_blocks_reaches_the_maximum);
}
