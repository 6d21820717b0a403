#include "tests/unit/support/runner.h"

#include <errno.h>
#include <stdlib.h>

enum {
    SECONDS_UNTIL_HUNG = 300
};

TCase *test_case(Suite *suite, const char *name)
{
    TCase *tests = tcase_create(name);

    tcase_set_timeout(tests, SECONDS_UNTIL_HUNG);
    suite_add_tcase(suite, tests);
    return tests;
}

int main(void)
{
    Suite *suite = suite_create(program_invocation_short_name);

    add_test_cases(suite);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
