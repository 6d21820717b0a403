#include "daemon/sinks/http.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "daemon/sinks/curl_loop.h"
#include "daemon/sinks/headers.h"

struct client {
    struct curl_loop driver;
    /* These belong to the attempt under way. */
    CURL *transfer;
    CURLU *url;
    struct curl_slist *headers;
    char detail[CURL_ERROR_SIZE];
};

static CURLU *url_parse(const char *text, struct srl_error *error)
{
    if (strncasecmp(text, "http://", 7) != 0 && strncasecmp(text, "https://", 8) != 0) {
        error_set(error, SRL_ERROR_INPUT, 0, "the URL must start with https:// or http://");
        return NULL;
    }
    CURLU *url = curl_url();
    CURLUcode code = url ? curl_url_set(url, CURLUPART_URL, text, 0) : CURLUE_OUT_OF_MEMORY;
    if (code == CURLUE_OK)
        return url;
    error_set(error, SRL_ERROR_INPUT, 0, "the URL is malformed (%s); write https://HOST/PATH",
              curl_url_strerror(code));
    curl_url_cleanup(url);
    return NULL;
}

char *http_host_of(const char *url, struct srl_error *error)
{
    CURLU *parsed = url_parse(url, error);
    char *host = NULL;
    char *port = NULL;
    char *text = NULL;

    if (!parsed)
        return NULL;
    if (curl_url_get(parsed, CURLUPART_HOST, &host, 0) != CURLUE_OK)
        (void)fail_memory(error);
    else if (curl_url_get(parsed, CURLUPART_PORT, &port, 0) == CURLUE_OK)
        text = text_format(error, "%s:%s", host, port);
    else
        text = text_copy(host, error);
    curl_free(host);
    curl_free(port);
    curl_url_cleanup(parsed);
    return text;
}

/* Makes the URL's path end with `ending`, unless it does already. */
static bool url_complete(CURLU *url, const char *ending, struct srl_error *error)
{
    char *path = NULL;

    if (curl_url_get(url, CURLUPART_PATH, &path, 0) != CURLUE_OK)
        return fail_memory(error);

    size_t length = strlen(path);
    while (length > 0 && path[length - 1] == '/')
        length--;
    if (length >= strlen(ending) &&
        strncmp(path + length - strlen(ending), ending, strlen(ending)) == 0)
        length -= strlen(ending);

    char *whole = text_format(error, "%.*s%s", (int)length, path, ending);
    bool set = whole && curl_url_set(url, CURLUPART_PATH, whole, 0) == CURLUE_OK;
    free(whole);
    curl_free(path);
    return set || fail_memory(error);
}

static void explain_status(long status, struct srl_error *reason)
{
    const char *advice = "";

    if (status >= 300 && status < 400)
        advice = "; redirects are not followed, so give the final URL";
    else if (status == 401 || status == 403)
        advice = "; check the token or the headers";
    else if (status == 404)
        advice = "; check the URL";
    error_set(reason, SRL_ERROR_SYSTEM, 0, "the server answered HTTP %ld%s", status, advice);
}

/* libcurl's detailed messages can quote a URL, so only those about certificates are used. */
static void explain_result(const struct client *client, CURLcode result, struct srl_error *reason)
{
    long number = 0;

    curl_easy_getinfo(client->transfer, CURLINFO_OS_ERRNO, &number);
    if (result == CURLE_PEER_FAILED_VERIFICATION)
        error_set(reason, SRL_ERROR_SYSTEM, 0,
                  "cannot verify the server: %s; for a private authority, set ca_file",
                  client->detail);
    else if (result == CURLE_SSL_CACERT_BADFILE)
        error_set(reason, SRL_ERROR_SYSTEM, 0, "%s; check ca_file", client->detail);
    else if (result == CURLE_COULDNT_CONNECT && number != 0)
        error_set(reason, SRL_ERROR_SYSTEM, 0, "cannot connect: %s", strerror((int)number));
    else
        error_set(reason, SRL_ERROR_SYSTEM, 0, "the request failed: %s",
                  curl_easy_strerror(result));
}

static void on_transfer_done(void *context, CURLcode result)
{
    struct courier *courier = context;
    const struct client *client = courier->state;
    struct srl_error reason;
    long status = 0;

    curl_easy_getinfo(client->transfer, CURLINFO_RESPONSE_CODE, &status);
    if (result == CURLE_OK)
        explain_status(status, &reason);
    else
        explain_result(client, result, &reason);
    courier->finish(courier, result == CURLE_OK && status / 100 == 2 ? NULL : reason.message);
}

static void close_client(struct courier *courier)
{
    struct client *client = courier->state;

    if (client)
        curl_loop_release(&client->driver);
    free(client);
    courier->state = NULL;
}

static bool open_client(struct courier *courier, struct srl_error *error)
{
    struct client *client = courier->state = array_zeroed(1, sizeof *client, error);

    if (!client)
        return false;
    client->driver =
        (struct curl_loop){.loop = courier->loop, .done = on_transfer_done, .context = courier};
    if (curl_loop_start(&client->driver, error))
        return true;
    close_client(courier);
    return false;
}

/* Adds one of our own headers, unless the configuration has set it. */
static bool add_default(struct strings *headers, const char *header, struct srl_error *error)
{
    for (size_t i = 0; i < headers->count; i++)
        if (strncasecmp(headers->items[i], header, strcspn(header, ":") + 1) == 0)
            return true;
    return strings_add(headers, header, error);
}

static bool list_headers(struct client *client, const struct sink_config *config,
                         struct srl_error *error)
{
    struct strings headers = {0};
    /* The empty Expect keeps libcurl from asking leave before it sends a long body. */
    bool ok = headers_collect(config, &headers, error) &&
              add_default(&headers, "Content-Type: application/json", error) &&
              add_default(&headers, "User-Agent: srld/" PACKAGE_VERSION, error) &&
              add_default(&headers, "Expect:", error);

    for (size_t i = 0; ok && i < headers.count; i++) {
        struct curl_slist *longer = curl_slist_append(client->headers, headers.items[i]);

        if (longer)
            client->headers = longer;
        else
            ok = fail_memory(error);
    }
    strings_release(&headers);
    return ok;
}

static size_t discard_answer(void *bytes, size_t size, size_t count, void *context)
{
    (void)context;
    (void)bytes;
    return size * count;
}

static bool set_options(struct client *client, const struct sink_config *config,
                        const struct buffer *body)
{
    CURL *transfer = client->transfer;

    /* An authority that is named is the only one trusted. */
    if (config->ca_file && (curl_easy_setopt(transfer, CURLOPT_CAINFO, config->ca_file) ||
                            curl_easy_setopt(transfer, CURLOPT_CAPATH, NULL)))
        return false;
    /* Without QUICK_EXIT, abandoning a transfer would wait for its name lookup. */
    return !(curl_easy_setopt(transfer, CURLOPT_QUICK_EXIT, 1L) ||
             curl_easy_setopt(transfer, CURLOPT_NOSIGNAL, 1L) ||
             curl_easy_setopt(transfer, CURLOPT_CURLU, client->url) ||
             curl_easy_setopt(transfer, CURLOPT_HTTPHEADER, client->headers) ||
             curl_easy_setopt(transfer, CURLOPT_POSTFIELDS, body->data) ||
             curl_easy_setopt(transfer, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)body->length) ||
             curl_easy_setopt(transfer, CURLOPT_WRITEFUNCTION, discard_answer) ||
             curl_easy_setopt(transfer, CURLOPT_ERRORBUFFER, client->detail));
}

static bool start_post(struct courier *courier, const struct message *message,
                       struct srl_error *error)
{
    const struct sink_config *config = courier->config;

    if (!courier->state && !open_client(courier, error))
        return false;

    struct client *client = courier->state;
    client->url = url_parse(config->url, error);
    if (!client->url || (message->path && !url_complete(client->url, message->path, error)) ||
        !list_headers(client, config, error))
        return false;
    client->transfer = curl_easy_init();
    if (!client->transfer || !set_options(client, config, &message->body) ||
        curl_multi_add_handle(client->driver.multi, client->transfer) != CURLM_OK)
        return fail(error, SRL_ERROR_SYSTEM, "libcurl cannot start the request");
    return true;
}

static void stop_post(struct courier *courier)
{
    struct client *client = courier->state;

    if (!client)
        return;
    if (client->transfer) {
        curl_multi_remove_handle(client->driver.multi, client->transfer);
        curl_easy_cleanup(client->transfer);
    }
    curl_url_cleanup(client->url);
    curl_slist_free_all(client->headers);
    client->transfer = NULL;
    client->url = NULL;
    client->headers = NULL;
}

const struct transport http_transport = {
    .send = start_post,
    .stop = stop_post,
    .close = close_client,
};
