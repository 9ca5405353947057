/* idea.elf encrypt|decrypt KEYHEX IN OUT: the Audio benchmark's cipher in ECB mode, with no kernel. */
#include "benchmarks/audio/idea.h"
#include "benchmarks/tool.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { KEY_DIGITS = 2 * IDEA_KEY_BYTES, CHUNK_BYTES = 512 * IDEA_BLOCK_BYTES };

static void parse_key(const char *text, uint8_t key[IDEA_KEY_BYTES])
{
    if (strlen(text) != KEY_DIGITS || strspn(text, "0123456789abcdefABCDEF") != KEY_DIGITS)
        tool_fail("the key must be %d hexadecimal digits, not '%s'", KEY_DIGITS, text);
    for (int i = 0; i < IDEA_KEY_BYTES; i++)
        key[i] = (uint8_t)strtoul((char[]){text[2 * i], text[2 * i + 1], '\0'}, NULL, 16);
}

static void require_whole_blocks(const ToolFile *input, size_t size)
{
    if (size % IDEA_BLOCK_BYTES)
        tool_fail("%s is not a whole number of %d-byte blocks. Pad it with: truncate -s %%%d %s", input->path,
                  IDEA_BLOCK_BYTES, IDEA_BLOCK_BYTES, input->path);
}

/* 0 for a pipe, whose size shows only at its end. */
static size_t size_of(const ToolFile *input)
{
    long size = fseek(input->stream, 0, SEEK_END) ? 0 : ftell(input->stream);
    (void)fseek(input->stream, 0, SEEK_SET);
    return size > 0 ? (size_t)size : 0;
}

int main(int argc, char **argv)
{
    bool encrypting = argc == 5 && !strcmp(argv[1], "encrypt");
    if (argc != 5 || (!encrypting && strcmp(argv[1], "decrypt") != 0))
        tool_fail("usage: idea.elf encrypt|decrypt KEYHEX IN OUT");

    uint8_t key[IDEA_KEY_BYTES];
    IdeaSchedule schedule;
    parse_key(argv[2], key);
    (encrypting ? idea_schedule_encryption : idea_schedule_decryption)(&schedule, key);

    ToolFile input = tool_open(argv[3]), output = tool_output(argv[4], &input);
    require_whole_blocks(&input, size_of(&input));
    static uint8_t chunk[CHUNK_BYTES];
    for (size_t size; (size = tool_read(&input, chunk, sizeof chunk)) > 0;) {
        require_whole_blocks(&input, size);
        idea_apply(&schedule, chunk, chunk, size);
        tool_write(&output, chunk, size);
    }
    tool_close(&output);
    return 0;
}
