/*
 * All that comes before a matrix's entries: the banner, the size line, and the comments that hold
 * names and limits:
 *
 *     %srl agent 1 "pump"
 *     %srl controller 1 "plc1"
 *     %srl max_agents 1 4
 */
#ifndef FORMATS_MTX_HEADER_H
#define FORMATS_MTX_HEADER_H

#include "formats/draft.h"
#include "formats/mtx/lines.h"

#define NAME_COMMENT "%srl"

enum symmetry {
    SYMMETRY_NONE,
    SYMMETRY_MIRRORED,
    SYMMETRY_SKEW,
};

struct mtx_header {
    bool is_array;
    unsigned values; /* in an entry: 0 for a pattern, 2 for a complex matrix */
    enum symmetry symmetry;
    uint32_t size[SIDE_COUNT]; /* rows, columns */
    uint64_t entries;
    uint64_t size_line;
};

/* Reads up to the end of the size line. Any names and limits go into the draft. */
bool mtx_read_header(struct lines *lines, struct mtx_header *header, struct draft *draft,
                     struct srl_error *error);

/* Takes a comment among the entries, where it is too late for a name or a limit. */
bool mtx_check_late_comment(struct lines *lines, struct srl_error *error);

#endif
