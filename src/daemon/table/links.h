/*
 * A topology that comes as a row per link. Its content is each row's agent and controller, each
 * ended by a NUL; a side that is NULL is empty.
 */
#ifndef DAEMON_TABLE_LINKS_H
#define DAEMON_TABLE_LINKS_H

#include "daemon/content.h"

/* Appends a row, whose names hold no NUL. */
void table_links_add(struct buffer *rows, struct bytes agent, struct bytes controller);

/* Puts the rows in order, since that in which SQLite gives them means nothing. */
bool table_links_sort(struct buffer *rows, size_t count, struct srl_error *error);

content_read_fn table_links_read;

#endif
