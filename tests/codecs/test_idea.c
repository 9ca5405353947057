#include "benchmarks/audio/idea.h"
#include "tests/support/test.h"

#include <gcrypt.h>

#define IDEA_ELF "lparm run --quiet $BUILD/guests/idea.elf --"
#define SOME_KEY "00010002000300040005000600070008"

/* Random 16-bit words, but for those whose bit in `zero_words` is set, modulo eight. */
static void fill(uint8_t *bytes, size_t size, unsigned zero_words, uint64_t *seed)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = zero_words >> (i / 2 % 8) & 1 ? 0 : (uint8_t)test_random(seed);
}

static void apply_libgcrypt(int encrypt, const uint8_t *key, const uint8_t *in, uint8_t *out, size_t size)
{
    gcry_cipher_hd_t cipher;
    ck_assert_ptr_nonnull(gcry_check_version(NULL));
    ck_assert_int_eq(gcry_cipher_open(&cipher, GCRY_CIPHER_IDEA, GCRY_CIPHER_MODE_ECB, 0), 0);
    ck_assert_int_eq(gcry_cipher_setkey(cipher, key, IDEA_KEY_BYTES), 0);
    ck_assert_int_eq((encrypt ? gcry_cipher_encrypt : gcry_cipher_decrypt)(cipher, out, size, in, size), 0);
    gcry_cipher_close(cipher);
}

TEST(the_cipher_agrees_with_libgcrypt_wherever_the_zero_words_of_key_and_text_are)
{
    uint64_t seed = 1;
    for (unsigned key_zeros = 0; key_zeros < 256; key_zeros++) {
        uint8_t key[IDEA_KEY_BYTES], in[16 * 256], ours[sizeof in], theirs[sizeof in];
        fill(key, sizeof key, key_zeros, &seed);
        for (unsigned text_zeros = 0; text_zeros < 256; text_zeros++)
            fill(in + 16 * text_zeros, 16, text_zeros, &seed);

        for (int encrypt = 0; encrypt < 2; encrypt++) {
            IdeaSchedule schedule;
            (encrypt ? idea_schedule_encryption : idea_schedule_decryption)(&schedule, key);
            idea_apply(&schedule, in, ours, sizeof in);
            apply_libgcrypt(encrypt, key, in, theirs, sizeof in);
            ck_assert_mem_eq(ours, theirs, sizeof in);
        }
    }
}

static const unsigned key_zero_words[] = {0, 0, 0, 0, 0x01, 0x39, 0xC6, 0xFF};

TEST_EACH(idea_elf_agrees_with_libgcrypt_on_random_keys_and_keys_with_zero_words, LENGTH_OF(key_zero_words))
{
    uint64_t seed = 100 + (uint64_t)_i;
    uint8_t key[IDEA_KEY_BYTES], in[10000] = {0}, expected[sizeof in];
    fill(key, sizeof key, key_zero_words[_i], &seed);
    fill(in + 8, sizeof in - 8, 0, &seed);
    write_bytes("in", in, sizeof in);
    const char *digits = "";
    for (int i = 0; i < IDEA_KEY_BYTES; i++)
        digits = formatted(_i % 2 ? "%s%02x" : "%s%02X", digits, key[i]);

    for (int encrypt = 0; encrypt < 2; encrypt++) {
        shell_ok(IDEA_ELF " %s %s in out", encrypt ? "encrypt" : "decrypt", digits);
        size_t size;
        const char *out = read_file("out", &size);
        apply_libgcrypt(encrypt, key, in, expected, sizeof in);
        ck_assert_uint_eq(size, sizeof in);
        ck_assert_mem_eq(out, expected, sizeof in);
    }
}

TEST(idea_elf_turns_an_empty_file_into_an_empty_file)
{
    shell_ok(": >in && " IDEA_ELF " encrypt " SOME_KEY " in out");
    ck_assert_str_eq(read_file("out", NULL), "");
}

static const struct {
    const char *arguments, *message;
} bad_uses[] = {
    {"", "usage: idea.elf encrypt|decrypt KEYHEX IN OUT"},
    {"scramble " SOME_KEY " in out", "usage:"},
    {"encrypt 0001 in out", "32 hexadecimal digits"},
    {"encrypt 0x010002000300040005000600070008 in out", "32 hexadecimal digits"},
    {"encrypt " SOME_KEY " absent out", "cannot read absent"},
    {"encrypt " SOME_KEY " ragged out", "truncate -s %8 ragged"},
    {"encrypt " SOME_KEY " out ./out", "both the input and the output"},
    {"encrypt " SOME_KEY " in absent/out", "cannot write absent/out"},
};

TEST_EACH(idea_elf_explains_bad_use_and_leaves_the_output_alone, LENGTH_OF(bad_uses))
{
    write_file("in", "8 bytes.");
    write_file("out", "precious");
    shell_ok("truncate -s 10001 ragged");
    Outcome outcome = shell(IDEA_ELF " %s", bad_uses[_i].arguments);
    ck_assert_int_eq(outcome.status, 125);
    assert_contains(outcome.err, bad_uses[_i].message);
    ck_assert_str_eq(read_file("out", NULL), "precious");
}
