#include "tests/unit/core/suites.h"
#include "tests/unit/support/allocation.h"
#include "tests/unit/support/patterns.h"

static struct srl_pattern *build_plant(struct srl_error *error)
{
    struct srl_builder *builder = srl_builder_new(error);
    bool ok = builder && srl_builder_add_controller(builder, "plc1", 2, error) &&
              srl_builder_add_link(builder, "pump", "plc2", 1, error) &&
              srl_builder_add_link(builder, "pump", "plc1", 5, error) &&
              srl_builder_add_link(builder, "pump", "plc1", 3, error) &&
              srl_builder_add_agent(builder, "idle", error);
    struct srl_pattern *pattern = ok ? srl_builder_finish(builder, error) : NULL;

    srl_builder_free(builder);
    return pattern;
}

START_TEST(a_repeated_link_is_one_at_its_lowest_cost)
{
    struct srl_error error;
    struct srl_pattern *pattern = build_plant(&error);
    size_t count;
    const uint32_t *row = srl_pattern_agent_links(pattern, 0, &count);

    ck_assert(count == 2 && row[0] == 0 && row[1] == 1);
    ck_assert(pattern->sparsity.cost[0] == 3 && pattern->sparsity.cost[1] == 1);
    ck_assert_str_eq(srl_pattern_agent_name(pattern, 1), "idle");
    ck_assert_uint_eq(srl_pattern_max_agents(pattern, 0), 2);
    ck_assert_uint_eq(srl_pattern_max_agents(pattern, 1), 1);
    srl_pattern_free(pattern);
}
END_TEST

START_TEST(the_builder_refuses_nonsense)
{
    struct srl_error error;
    struct srl_builder *builder = srl_builder_new(&error);

    ck_assert(!srl_builder_add_agent(builder, "", &error));
    ck_assert(!srl_builder_add_agent(builder, "Z\xFCrich", &error));
    ck_assert(!srl_builder_add_controller(builder, "plc", 0, &error));
    ck_assert(!srl_builder_add_link(builder, "pump", "plc", -1, &error));
    ck_assert_int_eq(error.cause, SRL_ERROR_ARGUMENT);
    ck_assert_ptr_null(srl_builder_finish(builder, &error));
    ck_assert_str_eq(error.message, "the topology has no agent; add at least one");
    srl_builder_free(builder);
}
END_TEST

START_TEST(links_are_added_and_removed)
{
    static const struct srl_link changes[] = {{1, 2}, {0, 1}, {0, 0}, {1, 2}};
    struct srl_error error;
    struct srl_pattern *pattern = pattern_from_rows("101 010");
    struct srl_pattern *more = srl_pattern_with_links(pattern, changes, 4, &error);
    struct srl_pattern *fewer = srl_pattern_without_links(pattern, changes, 4, &error);

    ck_assert_uint_eq(srl_pattern_link_count(more), 5);
    ck_assert_mem_eq(more->sparsity.controller, ((uint32_t[]){0, 1, 2, 1, 2}), 20);
    ck_assert_uint_eq(srl_pattern_link_count(fewer), 2);
    ck_assert_mem_eq(fewer->sparsity.controller, ((uint32_t[]){2, 1}), 8);
    ck_assert_ptr_null(srl_pattern_with_links(pattern, &(struct srl_link){2, 0}, 1, &error));
    srl_pattern_free(pattern);
    srl_pattern_free(more);
    srl_pattern_free(fewer);
}
END_TEST

static bool build_and_edit(void *context, struct srl_error *error)
{
    struct srl_pattern *pattern = build_plant(error);
    struct srl_pattern *more = pattern ? srl_pattern_with_links(pattern, context, 1, error) : NULL;
    bool ok = more != NULL;

    srl_pattern_free(pattern);
    srl_pattern_free(more);
    return ok;
}

START_TEST(building_survives_each_failed_allocation)
{
    fail_each_allocation(build_and_edit, &(struct srl_link){1, 0});
}
END_TEST

void add_pattern_tests(Suite *suite)
{
    TCase *tests = test_case(suite, "pattern");

    tcase_add_test(tests, a_repeated_link_is_one_at_its_lowest_cost);
    tcase_add_test(tests, the_builder_refuses_nonsense);
    tcase_add_test(tests, links_are_added_and_removed);
    tcase_add_test(tests, building_survives_each_failed_allocation);
}
