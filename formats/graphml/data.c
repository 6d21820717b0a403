#include "formats/graphml/data.h"

#include "formats/limits.h"

void data_open(struct data *data, bool wants_text, struct attributes *table, uint32_t owner)
{
    data->table = table;
    data->owner = owner;
    data->wants_text = wants_text;
    buffer_clear(&data->text);
    buffer_clear(&data->inner_text);
}

static bool add_label(const struct data *data, struct span label, struct srl_error *error)
{
    return attributes_set(data->table, data->owner, span_of(DRAWN_LABEL), label, error);
}

/* yEd's desktop editor writes <y:NodeLabel>; yEd Live a Text attribute or <y:Label.Text>. */
bool data_start_element(struct data *data, const struct xml_element *element,
                        struct srl_error *error)
{
    data->depth++;
    if (!data->table || data->label_depth > 0)
        return true;
    if (strcmp(element->name, "NodeLabel") == 0 || strcmp(element->name, "Label.Text") == 0) {
        buffer_clear(&data->label);
        data->label_depth = data->depth;
    }
    return strcmp(element->name, "Label") != 0 ||
           add_label(data, xml_attribute(element, "Text"), error);
}

bool data_end_element(struct data *data, struct srl_error *error)
{
    if (data->depth-- != data->label_depth)
        return true;
    data->label_depth = 0;
    return buffer_check(&data->label, error) &&
           add_label(data, span_of_buffer(&data->label), error);
}

/* It stops well past the longest name, so that one that is too long is still refused. */
static void collect(struct buffer *into, struct span text)
{
    if (into->length <= 2 * (size_t)LONGEST_QUOTED_NAME &&
        (into->length > 0 || span_trim(text).length > 0))
        buffer_append(into, text.text, text.length);
}

void data_add_text(struct data *data, struct span text)
{
    if (data->depth > 0 && data->depth == data->label_depth)
        collect(&data->label, text);
    if (data->wants_text)
        collect(data->depth == 0 ? &data->text : &data->inner_text, text);
}

bool data_value(const struct data *data, struct span *value, struct srl_error *error)
{
    *value = span_of_buffer(data->text.length > 0 ? &data->text : &data->inner_text);
    return buffer_check(&data->text, error) && buffer_check(&data->inner_text, error);
}

void data_release(struct data *data)
{
    buffer_release(&data->text);
    buffer_release(&data->inner_text);
    buffer_release(&data->label);
}
