/* The kinds of source. */
#include "daemon/source.h"

extern const struct source_type directory_source;

static const struct source_type *const types[] = {
    [SOURCE_DIRECTORY] = &directory_source,
    [SOURCE_SQLITE] = NULL,
};

const struct source_type *source_type_of(enum source_kind kind)
{
    return types[kind];
}
