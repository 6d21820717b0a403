/* What stands within one <data> or <default>: its text, and any label among yEd's graphics. */
#ifndef FORMATS_GRAPHML_DATA_H
#define FORMATS_GRAPHML_DATA_H

#include "formats/graph/graph.h"
#include "formats/graphml/xml.h"

/* Zeroed, it is ready for data_open. */
struct data {
    struct attributes *table; /* that takes the labels; NULL if nobody wants them */
    uint32_t owner;
    bool wants_text;
    size_t depth;       /* the elements that are open within it */
    size_t label_depth; /* that of the open label, or 0 */
    struct buffer text;
    struct buffer inner_text; /* of those elements */
    struct buffer label;
};

void data_open(struct data *data, bool wants_text, struct attributes *table, uint32_t owner);

/* These take what comes before the closing tag. */
bool data_start_element(struct data *data, const struct xml_element *element,
                        struct srl_error *error);
bool data_end_element(struct data *data, struct srl_error *error);
void data_add_text(struct data *data, struct span text);

/* Gives its own text, or else that within its markup, as in <sys:Int32>2</sys:Int32>. */
bool data_value(const struct data *data, struct span *value, struct srl_error *error);

void data_release(struct data *data);

#endif
