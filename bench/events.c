/* The baseline for reading YAML: libyaml's events, thrown away. Prints the seconds that took. */
#include <stdio.h>
#include <time.h>
#include <yaml.h>

static double now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

int main(int count, char **words)
{
    FILE *file = count == 2 ? fopen(words[1], "rb") : NULL;
    double start = now();
    yaml_parser_t parser;

    if (!file || !yaml_parser_initialize(&parser))
        return 2;
    yaml_parser_set_input_file(&parser, file);
    for (yaml_event_type_t type = YAML_NO_EVENT; type != YAML_STREAM_END_EVENT;) {
        yaml_event_t event;

        if (!yaml_parser_parse(&parser, &event))
            return 2;
        type = event.type;
        yaml_event_delete(&event);
    }
    printf("%f\n", now() - start);
    yaml_parser_delete(&parser);
    return fclose(file) == 0 ? 0 : 2;
}
