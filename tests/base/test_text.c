#include "sim/base/text.h"
#include "tests/support/test.h"

#include <stdlib.h>

static const char *const conversions[] = {
    "cat",
    "printf '\\357\\273\\277'; cat",
    "sed 's/$/\\r/'",
    "tr '\\n' '\\r'",
    "iconv -f UTF-8 -t UTF-16",
    "iconv -f UTF-8 -t UTF-16LE",
    "iconv -f UTF-8 -t UTF-16BE",
    "iconv -f UTF-8 -t UTF-32",
    "iconv -f UTF-8 -t WINDOWS-1252",
    "cat; printf '\\032'",
};

TEST_EACH(text_is_the_same_however_it_was_saved, LENGTH_OF(conversions))
{
    static const char clean[] = "ramp = 25\u00B5s\n\nend\n";
    write_file("clean", clean);
    shell_ok("(%s) <clean >saved", conversions[_i]);
    Error error;
    char *text = text_load("saved", 1000, &error);
    ck_assert_pstr_eq(text, clean);
    free(text);
}

TEST(binary_data_is_refused_as_text)
{
    Error error;
    ck_assert_ptr_null(text_decode("a.elf", "\177ELF\1\1\1\0\0", 9, &error));
    assert_contains(error.message, "a.elf is not a text file");
}

TEST(a_file_is_read_up_to_its_limit_and_no_further)
{
    write_file("four", "1234");
    Error error;
    size_t size = 0;
    char *bytes = file_load("four", 4, &size, &error);
    ck_assert_pstr_eq(bytes, "1234");
    ck_assert_uint_eq(size, 4);
    free(bytes);
    ck_assert_ptr_null(file_load("four", 3, &size, &error));
    ck_assert_ptr_null(file_load("/dev/zero", 1 << 20, &size, &error));
    ck_assert_str_eq(error.message, "/dev/zero is too large: the limit is 1MiB");
    ck_assert_ptr_null(file_load(".", 100, &size, &error));
    assert_contains(error.message, "Is a directory");
}

TEST(trimming_takes_no_break_spaces_too)
{
    char text[] = "\u00A0 \t25 \u00B5s\u202F \n";
    ck_assert_str_eq(text_trim(text), "25 \u00B5s");
}

TEST(printable_text_has_no_controls_and_no_broken_characters)
{
    char *text = text_printable("a\033[2J\n\u00E9\xC2\x9B\xFF\xC0\x80\xED\xA0\x80\xE2\x82");
    ck_assert_str_eq(text, "a\\x1B[2J\\x0A\u00E9\\xC2\\x9B\\xFF\\xC0\\x80\\xED\\xA0\\x80\\xE2\\x82");
    free(text);
    json_t *string = text_json("a\n\xFF");
    ck_assert_pstr_eq(json_string_value(string), "a\n\\xFF");
    json_decref(string);
}

static const char *written_by(void (*write)(FILE *file, const char *text), const char *text)
{
    FILE *file = fopen("written", "w");
    write(file, text);
    fclose(file);
    return read_file("written", NULL);
}

TEST(a_csv_cell_is_never_a_formula)
{
    ck_assert_str_eq(written_by(text_write_csv, "plain"), "plain");
    ck_assert_str_eq(written_by(text_write_csv, "a,\"b\""), "\"a,\"\"b\"\"\"");
    ck_assert_str_eq(written_by(text_write_csv, "=SUM(A1)"), "'=SUM(A1)");
    ck_assert_str_eq(written_by(text_write_csv, "-1+2"), "'-1+2");
    ck_assert_str_eq(written_by(text_write_csv, "-1.5"), "-1.5");
}

TEST(the_shell_reads_a_quoted_word_back)
{
    static const char word[] = "it's $(a) `b` \\ \"c\" * {1,2} ~";
    ck_assert_str_eq(shell_ok("printf %%s %s", written_by(text_write_shell, word)).out, word);
}
