#include "sim/profile/cost.h"

#include <stdio.h>

Digits wide_digits(Wide value)
{
    Digits digits = {0};
    size_t length = 1;
    for (Wide rest = value; rest >= 10; rest /= 10)
        length++;
    for (; length > 0; value /= 10)
        digits.text[--length] = (char)('0' + (int)(value % 10));
    return digits;
}

Digits energy_share(Wide part, Wide whole)
{
    Digits digits;
    snprintf(digits.text, sizeof digits.text, "%.1f%%", whole ? 100 * (double)part / (double)whole : 0);
    return digits;
}
