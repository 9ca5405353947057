#include "sim/base/units.h"
#include "tests/support/test.h"

#include <math.h>

static const struct {
    const char *text;
    Unit unit;
    double value;
} readable[] = {
    {"1000000", UNIT_COUNT, 1e6},
    {"1e6", UNIT_COUNT, 1e6},
    {"1_000_000", UNIT_COUNT, 1e6},
    {"1,000,000", UNIT_COUNT, 1e6},
    {"1.000.000", UNIT_COUNT, 1e6},
    {"1'000", UNIT_COUNT, 1e3},
    {"1.5M", UNIT_COUNT, 1.5e6},
    {"0x100", UNIT_COUNT, 256},
    {"1,50E+06", UNIT_COUNT, 1.5e6},
    {"1,234.5", UNIT_COUNT, 1234.5},
    {"1.234,5", UNIT_COUNT, 1234.5},
    {"+7", UNIT_COUNT, 7},
    {"16KiB", UNIT_BYTES, 16384},
    {"16 kb", UNIT_BYTES, 16384},
    {"0.5M", UNIT_BYTES, 524288},
    {"32", UNIT_BYTES, 32},
    {" 40 MHz\t", UNIT_HERTZ, 4e7},
    {"40mhz", UNIT_HERTZ, 4e7},
    {"40\u00A0MHz", UNIT_HERTZ, 4e7},
    {"25us", UNIT_SECONDS, 25e-6},
    {"25\u00B5s", UNIT_SECONDS, 25e-6},
    {"25\u03BCs", UNIT_SECONDS, 25e-6},
    {"40MS", UNIT_SECONDS, 0.04},
    {"2min", UNIT_SECONDS, 120},
    {"0", UNIT_SECONDS, 0},
    {".5s", UNIT_SECONDS, 0.5},
    {"0,125s", UNIT_SECONDS, 0.125},
    {"1.1V", UNIT_VOLTS, 1.1},
    {"1,1V", UNIT_VOLTS, 1.1},
    {"1.100V", UNIT_VOLTS, 1.1},
    {"1100mV", UNIT_VOLTS, 1.1},
    {"202pF", UNIT_FARADS, 202e-12},
    {"3fF", UNIT_FARADS, 3e-15},
    {"500uW", UNIT_WATTS, 5e-4},
    {"2.2nJ", UNIT_JOULES, 2.2e-9},
    {"2%", UNIT_RATIO, 0.02},
    {"1.125", UNIT_RATIO, 1.125},
    {"0.333333333333333333333333333", UNIT_RATIO, 1.0 / 3},
};

TEST_EACH(a_quantity_is_read_however_it_is_spelt, LENGTH_OF(readable))
{
    Error error;
    double value = -1;
    ck_assert_msg(units_parse(readable[_i].text, readable[_i].unit, &value, &error), "%s", error.message);
    ck_assert_double_eq(value, readable[_i].value);
}

static const struct {
    const char *text;
    Unit unit;
    const char *reason;
} refused[] = {
    {"", UNIT_COUNT, "is not a number"},      {"-1", UNIT_COUNT, "negative"},
    {"\u22121V", UNIT_VOLTS, "negative"},     {"1,500", UNIT_COUNT, "two ways"},
    {"800.000", UNIT_COUNT, "two ways"},      {"1,500ms", UNIT_SECONDS, "two ways"},
    {"40", UNIT_HERTZ, "needs a unit"},       {"40ms", UNIT_HERTZ, "is not a frequency"},
    {"1.2.3", UNIT_COUNT, "is not a number"}, {"1 000", UNIT_COUNT, "is not a number"},
    {"nan", UNIT_RATIO, "is not a number"},   {"1e999", UNIT_RATIO, "is not a number"},
    {"0x", UNIT_COUNT, "is not a number"},    {"0x10000000000000000", UNIT_COUNT, "is not a number"},
    {"1 k kb", UNIT_BYTES, "is not a size"},
};

TEST_EACH(a_doubtful_quantity_is_refused_with_the_reason, LENGTH_OF(refused))
{
    Error error;
    double value = 0;
    ck_assert(!units_parse(refused[_i].text, refused[_i].unit, &value, &error));
    assert_contains(error.message, refused[_i].reason);
}

TEST(whole_numbers_are_exact_up_to_64_bits)
{
    Error error;
    uint64_t value = 0;
    ck_assert(units_parse_whole("0.1s", UNIT_SECONDS, -12, &value, &error));
    ck_assert_uint_eq(value, 100000000000);
    ck_assert(units_parse_whole("33.333MHz", UNIT_HERTZ, 3, &value, &error));
    ck_assert_uint_eq(value, 33333);
    ck_assert(units_parse_whole("18446744073709551615", UNIT_COUNT, 0, &value, &error));
    ck_assert_uint_eq(value, UINT64_MAX);
    ck_assert(!units_parse_whole("18446744073709551616", UNIT_COUNT, 0, &value, &error));
    assert_contains(error.message, "too large");
    ck_assert(!units_parse_whole("1.5", UNIT_COUNT, 0, &value, &error));
    assert_contains(error.message, "not a whole number");
    ck_assert(!units_parse_whole("1500Hz", UNIT_HERTZ, 3, &value, &error));
    assert_contains(error.message, "a multiple of 1kHz");
}

static const struct {
    double value;
    Unit unit;
    const char *shown, *exact;
} written[] = {
    {2.2e-9, UNIT_JOULES, "2.200 nJ", "2.2nJ"},
    {4e7, UNIT_HERTZ, "40.00 MHz", "40MHz"},
    {25e-6, UNIT_SECONDS, "25.00 \u00B5s", "25us"},
    {0.99996, UNIT_WATTS, "1.000 W", "999.96mW"},
    {0, UNIT_JOULES, "0 J", "0J"},
    {86400, UNIT_SECONDS, "86400 s", "86400s"},
    {0.186, UNIT_RATIO, "18.6%", "0.186"},
    {16384, UNIT_BYTES, "16 KiB", "16KiB"},
    {1536, UNIT_BYTES, "1.5 KiB", "1536"},
    {12, UNIT_COUNT, "12", "12"},
    {1234567, UNIT_COUNT, "1.235 M", "1234567"},
    {-0.5, UNIT_JOULES, "-500.0 mJ", "-500mJ"},
    {NAN, UNIT_JOULES, "-", "-"},
};

TEST_EACH(a_quantity_is_written_with_the_prefix_that_suits_it, LENGTH_OF(written))
{
    Label shown = units_format(written[_i].value, written[_i].unit);
    Label exact = units_format_exact(written[_i].value, written[_i].unit);
    ck_assert_str_eq(shown.text, written[_i].shown);
    ck_assert_str_eq(exact.text, written[_i].exact);
}

TEST(counts_are_grouped_in_threes)
{
    Label small = units_format_count(999), large = units_format_count(UINT64_MAX);
    ck_assert_str_eq(small.text, "999");
    ck_assert_str_eq(large.text, "18,446,744,073,709,551,615");
}

TEST(exact_text_reads_back_to_the_same_double)
{
    uint64_t seed = 1;
    for (int i = 0; i < 3000; i++) {
        Unit unit = UNIT_HERTZ + test_random(&seed) % (UNIT_RATIO - UNIT_HERTZ + 1);
        double value = test_random(&seed) / 7.0 * pow(10, (int)(test_random(&seed) % 90) - 60), again = 0;
        Label text = units_format_exact(value, unit);
        Error error;
        ck_assert_msg(units_parse(text.text, unit, &again, &error) && again == value, "%s", text.text);
    }
}
