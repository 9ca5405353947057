/* Soft floating point: planets in double precision, and a Fourier transform in single. */
#include "benchmarks/speed/guests/workload.h"

#include <math.h>
#include <string.h>

enum { BODIES = 5, STEPS = 8, POINTS = 256 };

typedef struct Body {
    double mass, position[3], velocity[3];
} Body;

typedef struct Complex {
    float real, imaginary;
} Complex;

static double random_real(uint32_t *seed)
{
    return (int32_t)next_random(seed) / 2147483648.0;
}

static uint32_t fold_real(uint32_t checksum, double value)
{
    uint32_t words[2];
    memcpy(words, &value, sizeof words);
    return fold(fold(checksum, words[0]), words[1]);
}

static void attract(Body *a, Body *b, double interval)
{
    double offset[3], square = 0.01; /* softened, so that close passes stay finite */
    for (int axis = 0; axis < 3; axis++) {
        offset[axis] = b->position[axis] - a->position[axis];
        square += offset[axis] * offset[axis];
    }
    double pull = interval / (square * sqrt(square));
    for (int axis = 0; axis < 3; axis++) {
        a->velocity[axis] += offset[axis] * b->mass * pull;
        b->velocity[axis] -= offset[axis] * a->mass * pull;
    }
}

static uint32_t orbit(uint32_t seed)
{
    const double interval = 0.01;
    Body bodies[BODIES];
    for (Body *body = bodies; body < bodies + BODIES; body++) {
        body->mass = 1.5 + random_real(&seed);
        for (int axis = 0; axis < 3; axis++) {
            body->position[axis] = 5 * random_real(&seed);
            body->velocity[axis] = random_real(&seed);
        }
    }
    for (int step = 0; step < STEPS; step++) {
        for (Body *body = bodies; body < bodies + BODIES; body++) {
            for (Body *other = body + 1; other < bodies + BODIES; other++)
                attract(body, other, interval);
            for (int axis = 0; axis < 3; axis++)
                body->position[axis] += interval * body->velocity[axis];
        }
    }
    for (int i = 0; i < BODIES; i++)
        seed = fold_real(seed, bodies[i].position[0] + bodies[i].position[1] + bodies[i].position[2]);
    return seed;
}

static Complex product(Complex a, Complex b)
{
    return (Complex){a.real * b.real - a.imaginary * b.imaginary,
                     a.real * b.imaginary + a.imaginary * b.real};
}

/* Takes its input in bit-reversed order. Each stage's twiddle step is half the angle of the one before. */
static void transform(Complex points[POINTS])
{
    Complex step = {-1, 0};
    for (int span = 1; span < POINTS; span *= 2) {
        Complex twiddle = {1, 0};
        for (int first = 0; first < span; first++) {
            for (int i = first; i < POINTS; i += 2 * span) {
                Complex even = points[i], odd = product(points[i + span], twiddle);
                points[i] = (Complex){even.real + odd.real, even.imaginary + odd.imaginary};
                points[i + span] = (Complex){even.real - odd.real, even.imaginary - odd.imaginary};
            }
            twiddle = product(twiddle, step);
        }
        step = (Complex){sqrtf((1 + step.real) / 2), -sqrtf((1 - step.real) / 2)};
    }
}

static uint32_t analyse_noise(uint32_t seed)
{
    static Complex points[POINTS];
    for (int i = 0; i < POINTS; i++)
        points[i] = (Complex){(float)random_real(&seed), 0};
    transform(points);
    float total = 0, peak = 0;
    for (int i = 0; i < POINTS / 2; i++) {
        float power = points[i].real * points[i].real + points[i].imaginary * points[i].imaginary;
        total += power;
        peak = power > peak ? power : peak;
    }
    return fold_real(seed, peak / total);
}

static uint32_t run_round(uint32_t seed)
{
    return analyse_noise(orbit(seed));
}

const Workload floats_workload = {run_round, 1450};
