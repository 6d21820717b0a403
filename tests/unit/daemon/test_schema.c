#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "store/schema.h"
#include "store/sql.h"
#include "tests/unit/daemon/cases.h"

static sqlite3 *db;
static struct srl_error error;

static void open_history(void)
{
    ck_assert_int_eq(sqlite3_open(":memory:", &db), SQLITE_OK);
    ck_assert(schema_migrate(db, &history_schema, &error));
    ck_assert(sql_run(db, "INSERT INTO topology (name) VALUES ('plant')", &error));
}

static void close_history(void)
{
    ck_assert_int_eq(sqlite3_close(db), SQLITE_OK);
}

/* -1 if the query cannot be run. */
static int64_t answer(const char *text)
{
    sqlite3_stmt *query = sql_prepare(db, text, &error);
    int64_t value = -1;

    if (query && sqlite3_step(query) == SQLITE_ROW)
        value = sqlite3_column_int64(query, 0);
    sqlite3_finalize(query);
    return value;
}

/* Migrates to a schema that is two steps ahead of today's. */
static bool upgrade(const char *last_step)
{
    int today = history_schema.version;
    const char **steps = array_zeroed((size_t)today + 2, sizeof *steps, &error);

    ck_assert_ptr_nonnull(steps);
    steps[today] = "ALTER TABLE topology ADD COLUMN size INTEGER";
    steps[today + 1] = last_step;
    bool done = schema_migrate(db, &(struct schema){steps, today + 2}, &error);
    free(steps);
    return done;
}

START_TEST(later_steps_run_once_and_keep_the_data)
{
    ck_assert(upgrade("UPDATE topology SET size = length(name)"));
    ck_assert(upgrade("UPDATE topology SET size = 0"));
    ck_assert_int_eq(answer("SELECT size FROM topology"), 5);
    ck_assert_int_eq(answer("PRAGMA user_version"), history_schema.version + 2);

    ck_assert(!schema_migrate(db, &history_schema, &error));
    ck_assert_ptr_nonnull(strstr(error.message, "newer"));
}
END_TEST

START_TEST(a_failed_step_undoes_those_before_it)
{
    ck_assert(!upgrade("UPDATE nothing SET size = 0"));
    ck_assert_int_eq(answer("SELECT size FROM topology"), -1);
    ck_assert_int_eq(answer("SELECT count(*) FROM topology"), 1);
    ck_assert_int_eq(answer("PRAGMA user_version"), history_schema.version);
}
END_TEST

void add_schema_tests(Suite *suite)
{
    TCase *tests = test_case(suite, "schema");

    tcase_add_checked_fixture(tests, open_history, close_history);
    tcase_add_test(tests, later_steps_run_once_and_keep_the_data);
    tcase_add_test(tests, a_failed_step_undoes_those_before_it);
}
