/* Writes the Audio benchmark's sound to stdout: ten seconds of plucked strings, as a WAV file.
 * It computes in integers, so the bytes are the same on every host. */
#include <stdint.h>
#include <stdio.h>

enum { RATE_HZ = 11025, SAMPLES = 10 * RATE_HZ, BEATS = 40, BEAT_SAMPLES = SAMPLES / BEATS };
enum { LONGEST_PERIOD = 128, FADE_SAMPLES = RATE_HZ / 2, SILENCE = 128 };

/* A note is its period in samples, less the half that the string's filter adds. */
enum { REST, A2 = 100, C3 = 84, E3 = 66, F3 = 63, G3 = 56, A3 = 50, B3 = 44, C4 = 42, D4 = 37, E4 = 33 };
enum { F4 = 31, G4 = 28, VOICES = 2 };

// clang-format off
static const uint8_t score[VOICES][BEATS] = {
    {A3, C4,   E4, C4,     D4, E4,   G4, E4,     F4, E4,   C4, A3,     C4, D4,   F4, D4,
     E4, G4,   E4, C4,     G3, C4,   E4, D4,     B3, D4,   G4, D4,     B3, G3,   B3, D4,
     C4, B3,   C4, E4,     A3, REST, REST, REST},
    {A2, REST, E3, REST,   A2, REST, E3, REST,   F3, REST, C3, REST,   F3, REST, C3, REST,
     C3, REST, G3, REST,   C3, REST, G3, REST,   G3, REST, E3, REST,   G3, REST, E3, REST,
     A2, REST, E3, REST,   A2, REST, REST, REST},
};
// clang-format on

/* Karplus and Strong's string: a loop of noise, smoothed a little on each lap. */
typedef struct String {
    int loop[LONGEST_PERIOD];
    int period, at;
} String;

static void pluck(String *string, int period, uint32_t *noise)
{
    int sum = 0, smooth = 0;
    for (int i = 0; i < period; i++) {
        *noise = *noise * 1664525 + 1013904223;
        smooth = (smooth + (int)(*noise >> 16) - 32768) / 2;
        sum += string->loop[i] = smooth;
    }
    for (int i = 0; i < period; i++)
        string->loop[i] -= sum / period;
    string->period = period;
    string->at = 0;
}

static int vibrate(String *string)
{
    int sample = string->loop[string->at], next = (string->at + 1) % string->period;
    string->loop[string->at] = (sample + string->loop[next]) * 499 / 1000;
    string->at = next;
    return sample;
}

static void put_number(uint32_t value, int bytes)
{
    for (; bytes > 0; bytes--, value >>= 8)
        putchar((int)(value & 0xFF));
}

static void put_wav_header(void)
{
    fputs("RIFF", stdout);
    put_number(36 + SAMPLES, 4);
    fputs("WAVEfmt ", stdout);
    put_number(16, 4);      /* the size of this chunk */
    put_number(1, 2);       /* PCM */
    put_number(1, 2);       /* channels */
    put_number(RATE_HZ, 4); /* samples a second */
    put_number(RATE_HZ, 4); /* bytes a second */
    put_number(1, 2);       /* bytes a sample */
    put_number(8, 2);       /* bits a sample */
    fputs("data", stdout);
    put_number(SAMPLES, 4);
}

int main(void)
{
    String strings[VOICES] = {{.period = 1}, {.period = 1}};
    uint32_t noise = 1;
    put_wav_header();
    for (int now = 0; now < SAMPLES; now++) {
        int beat = now / BEAT_SAMPLES, mix = 0;
        for (int voice = 0; voice < VOICES; voice++) {
            if (now % BEAT_SAMPLES == 0 && beat < BEATS && score[voice][beat] != REST)
                pluck(&strings[voice], score[voice][beat], &noise);
            mix += vibrate(&strings[voice]);
        }
        if (SAMPLES - now < FADE_SAMPLES)
            mix = mix * (SAMPLES - now) / FADE_SAMPLES;
        putchar(SILENCE + mix / (256 * VOICES));
    }
    return fflush(stdout) != 0 || ferror(stdout);
}
