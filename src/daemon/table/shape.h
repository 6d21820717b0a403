/* The SELECT behind a table source, and what its columns mean. */
#ifndef DAEMON_TABLE_SHAPE_H
#define DAEMON_TABLE_SHAPE_H

#include <sqlite3.h>

#include "daemon/table/rows.h"

enum {
    NO_COLUMN = -1
};

/* The numbers of the columns. There are either `agent` and `controller`, or `content`. */
struct table_shape {
    int topology; /* NO_COLUMN where the table's name is the topology's */
    int agent;
    int controller;
    int content;
};

/* Prepares the statement that gives the rows. It cannot write. */
sqlite3_stmt *table_select(sqlite3 *db, const struct table_place *place, struct table_shape *shape,
                           struct srl_error *error);

#endif
