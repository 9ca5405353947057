/* Code larger than the cache: a ship's log. Each entry is formatted, parsed back, and worked through with the
 * calendar and the maths library, which together are several times the cache's size. */
#include "benchmarks/speed/guests/workload.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ENTRIES = 8, LINE_BYTES = 160, EARTH_RADIUS_KM = 6371 };

typedef struct Entry {
    time_t time;
    double latitude, longitude, pressure_hpa, wind_knots;
} Entry;

static void write_entry(char line[LINE_BYTES], uint32_t *seed)
{
    time_t time = (time_t)(next_random(seed) >> 1);
    struct tm date;
    size_t length = strftime(line, LINE_BYTES, "%Y-%m-%d %H:%M:%S", gmtime_r(&time, &date));
    double latitude = random_below(seed, 16000) / 100.0 - 80;
    double longitude = random_below(seed, 36000) / 100.0 - 180;
    double pressure_hpa = 960 + random_below(seed, 8000) / 99.0;
    snprintf(line + length, LINE_BYTES - length, " %+.4f %+.4f %.6e %g", latitude, longitude, pressure_hpa,
             1 + random_below(seed, 600) / 7.0);
}

static Entry read_entry(char *line)
{
    struct tm date = {0};
    int length = 0;
    if (sscanf(line, "%d-%d-%d %d:%d:%d%n", &date.tm_year, &date.tm_mon, &date.tm_mday, &date.tm_hour,
               &date.tm_min, &date.tm_sec, &length) != 6)
        abort();
    date.tm_year -= 1900;
    date.tm_mon -= 1;

    Entry entry = {.time = mktime(&date)};
    entry.latitude = strtod(line + length, &line) * M_PI / 180;
    entry.longitude = strtod(line, &line) * M_PI / 180;
    entry.pressure_hpa = strtod(line, &line);
    entry.wind_knots = strtod(line, &line);
    return entry;
}

static void describe_leg(char line[LINE_BYTES], const Entry *from, const Entry *to)
{
    double east = to->longitude - from->longitude;
    double arc =
        acos(sin(from->latitude) * sin(to->latitude) + cos(from->latitude) * cos(to->latitude) * cos(east));
    double bearing =
        atan2(sin(east), cos(from->latitude) * tan(to->latitude) - sin(from->latitude) * cos(east));
    double chart_y = asinh(tan(to->latitude));
    double altitude_m = 44330 * (1 - pow(to->pressure_hpa / 1013.25, 0.1903));
    double beaufort = cbrt(to->wind_knots * to->wind_knots / 2.64);
    double gale_risk = erfc(log(34 / to->wind_knots)) / 2;
    snprintf(line, LINE_BYTES, "%8.1f km on %03ld in %lld h, chart %.3f, %+.0f m, force %ld, risk %.2g",
             arc * EARTH_RADIUS_KM, lround(fmod(bearing * 180 / M_PI + 360, 360)),
             (long long)(to->time - from->time) / 3600, chart_y, altitude_m, lround(beaufort), gale_risk);
}

static uint32_t run_round(uint32_t seed)
{
    char line[LINE_BYTES];
    Entry before = {0};
    for (int i = 0; i < ENTRIES; i++) {
        write_entry(line, &seed);
        Entry entry = read_entry(line);
        describe_leg(line, &before, &entry);
        for (const char *character = line; *character; character++)
            seed = fold(seed, (unsigned char)*character);
        before = entry;
    }
    return seed;
}

const Workload big_code_workload = {run_round, 1800};
