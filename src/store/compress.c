#include "store/compress.h"

#include <zstd.h>
#include <zstd_errors.h>

enum {
    CHUNK_SIZE = 32 * 1024,
    LONGEST_FRAME = 900 * 1000 * 1000, /* SQLite refuses a row of 1 GB */
};

static bool is_out_of_memory(size_t code)
{
    return ZSTD_getErrorCode(code) == ZSTD_error_memory_allocation;
}

bool compress_buffer(const struct buffer *plain, struct buffer *out, struct srl_error *error)
{
    if (!buffer_check(plain, error))
        return false;
    ZSTD_CCtx *context = ZSTD_createCCtx();
    if (!context)
        return fail_memory(error);

    ZSTD_inBuffer input = {buffer_text(plain), plain->length, 0};
    size_t code = ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
    for (bool more = true; more && !ZSTD_isError(code); more = code != 0) {
        char chunk[CHUNK_SIZE];
        ZSTD_outBuffer output = {chunk, sizeof chunk, 0};

        code = ZSTD_compressStream2(context, &output, &input, ZSTD_e_end);
        buffer_append(out, chunk, output.pos);
    }
    ZSTD_freeCCtx(context);

    if (is_out_of_memory(code))
        return fail_memory(error);
    if (ZSTD_isError(code))
        return fail(error, SRL_ERROR_SYSTEM, "cannot compress: %s", ZSTD_getErrorName(code));
    if (out->length > LONGEST_FRAME)
        return fail(error, SRL_ERROR_LIMIT, "too large for the history; split the topology");
    return buffer_check(out, error);
}

bool decompress_bytes(struct bytes frame, struct buffer *out, struct srl_error *error)
{
    ZSTD_DCtx *context = ZSTD_createDCtx();
    if (!context)
        return fail_memory(error);

    ZSTD_inBuffer input = {frame.data, frame.length, 0};
    size_t code;
    bool more;
    do {
        char chunk[CHUNK_SIZE];
        ZSTD_outBuffer output = {chunk, sizeof chunk, 0};

        code = ZSTD_decompressStream(context, &output, &input);
        buffer_append(out, chunk, output.pos);
        more = input.pos < input.size || output.pos == output.size;
    } while (more && code != 0 && !ZSTD_isError(code) && !out->failed);
    ZSTD_freeDCtx(context);

    if (is_out_of_memory(code))
        return fail_memory(error);
    return buffer_check(out, error) &&
           cursor_check(&(struct cursor){.damaged = code != 0 || input.pos < input.size}, error);
}
