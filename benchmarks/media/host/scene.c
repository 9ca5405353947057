/* Writes the MPEG benchmark's scene to stdout as raw RGB frames: a flight over islands, past balloons.
 * make-clip.sh scales and encodes them. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>

enum { WIDTH = 384, HEIGHT = 288, FRAMES = 80, FOCAL_LENGTH = 330, HORIZON = 92 };
enum { VIEW_DISTANCE = 900, BALLOON_RADIUS = 7 };

typedef struct Colour {
    double red, green, blue;
} Colour;

typedef struct Camera {
    double x, y, height, heading;
} Camera;

typedef struct Image {
    Colour pixels[HEIGHT][WIDTH];
    double depths[HEIGHT][WIDTH];
} Image;

static const Colour haze = {0.78, 0.86, 0.95}, white = {1, 1, 1}, black = {0, 0, 0};

static Colour mix(Colour from, Colour to, double share)
{
    share = fmin(fmax(share, 0), 1);
    return (Colour){from.red + (to.red - from.red) * share, from.green + (to.green - from.green) * share,
                    from.blue + (to.blue - from.blue) * share};
}

/* A fixed random number from 0 to 1 for each point of a grid. */
static double lattice(int x, int y)
{
    uint32_t hash = (uint32_t)x * 374761393u + (uint32_t)y * 668265263u;
    hash = (hash ^ hash >> 13) * 1274126177u;
    return (hash ^ hash >> 16) / 4294967296.0;
}

static double noise(double x, double y)
{
    int left = (int)floor(x), top = (int)floor(y);
    double u = x - left, v = y - top;
    u = u * u * (3 - 2 * u);
    v = v * v * (3 - 2 * v);
    return (lattice(left, top) * (1 - u) + lattice(left + 1, top) * u) * (1 - v) +
           (lattice(left, top + 1) * (1 - u) + lattice(left + 1, top + 1) * u) * v;
}

static double fractal(double x, double y, int octaves)
{
    double sum = 0;
    for (int scale = 1; scale < 1 << octaves; scale *= 2)
        sum += noise(x * scale + scale, y * scale) / (2 * scale);
    return sum;
}

/* The sea is at height 0. */
static double land_height(double x, double y)
{
    return 150 * (fractal(x / 110, y / 110, 7) - 0.44);
}

static Colour ground_colour(double x, double y, double height, double seconds)
{
    if (height <= 0) {
        Colour water = mix((Colour){0.2, 0.72, 0.75}, (Colour){0.03, 0.22, 0.5}, -height / 14);
        return mix(water, white, 2.2 * (fractal(x / 1.5 + seconds, y / 1.5 - seconds, 2) - 0.5));
    }
    double speckle = noise(x * 1.1, y * 1.1), band = height + 16 * (speckle - 0.5);
    Colour colour = mix((Colour){0.05, 0.27, 0.08}, (Colour){0.55, 0.8, 0.25}, 2 * speckle - 0.5);
    colour = mix((Colour){0.95, 0.87, 0.6}, colour, height - 1.5);
    colour = mix(colour, (Colour){0.62, 0.5, 0.42}, (band - 24) / 5);
    colour = mix(colour, white, (band - 40) / 3);
    double slope = land_height(x + 0.5, y + 0.3) - height;
    return mix(colour, black, 0.15 + 0.7 * slope);
}

/* Marches from near to far, so that each step paints only what rises above the steps before it. */
static void draw_column(Image *image, const Camera *camera, int column, double seconds)
{
    double aside = (column - WIDTH / 2.0) / FOCAL_LENGTH;
    double dx = cos(camera->heading) - aside * sin(camera->heading);
    double dy = sin(camera->heading) + aside * cos(camera->heading);
    int row = HEIGHT - 1;
    for (double depth = 8; depth < VIEW_DISTANCE && row >= 0;) {
        double x = camera->x + dx * depth, y = camera->y + dy * depth, height = land_height(x, y);
        double top = HORIZON + (camera->height - fmax(height, 0)) * FOCAL_LENGTH / depth;
        for (; row >= 0 && row >= top; row--) {
            double mist = pow(depth / VIEW_DISTANCE, 1.5);
            image->pixels[row][column] = mix(ground_colour(x, y, height, seconds), haze, mist);
            image->depths[row][column] = depth;
        }
        depth *= 1.004;
    }
    for (; row >= 0; row--) {
        double rise = fmax(HORIZON + 30 - row, 1) / FOCAL_LENGTH;
        Colour sky = mix(haze, (Colour){0.2, 0.45, 0.9}, 3 * rise - 0.2);
        image->pixels[row][column] =
            mix(sky, white, 4 * fractal(dx / rise + seconds / 4, dy / rise, 5) - 1.9);
        image->depths[row][column] = VIEW_DISTANCE;
    }
}

/* The colour of a balloon at (u, v), in radii from the middle of its envelope. Red is -1 outside it. */
static Colour balloon_colour(double u, double v, double spin, Colour stripe)
{
    double half_width = v < 0.5 ? sqrt(fmax(1 - v * v, 0)) : 0.866 - 0.8 * (v - 0.5);
    if (v < 1.3 && fabs(u) < half_width) {
        Colour cloth = sin(9 * asin(u / half_width) + spin) > 0 ? stripe : white;
        return mix(cloth, black, 0.2 + 0.25 * (u + v / 2));
    }
    if (v > 1.45 && v < 1.7 && fabs(u) < 0.16)
        return (Colour){0.35, 0.2, 0.08};
    return (Colour){.red = -1};
}

static void draw_balloon(Image *image, const Camera *camera, int index, double seconds)
{
    static const Colour stripes[] = {{0.9, 0.1, 0.1}, {1, 0.7, 0}, {0.5, 0.15, 0.8}};
    double x = 70 + 38 * index - camera->x, y = 90 * lattice(index, 1) - 30 - camera->y;
    double height = 48 + 26 * lattice(index, 2) + seconds;
    double depth = x * cos(camera->heading) + y * sin(camera->heading);
    double aside = y * cos(camera->heading) - x * sin(camera->heading);
    for (int row = 0; row < HEIGHT && depth > 1; row++) {
        for (int column = 0; column < WIDTH; column++) {
            double u = ((column - WIDTH / 2.0) * depth / FOCAL_LENGTH - aside) / BALLOON_RADIUS;
            double v = ((row - HORIZON) * depth / FOCAL_LENGTH - camera->height + height) / BALLOON_RADIUS;
            Colour colour = balloon_colour(u, v, 2 * seconds, stripes[index % 3]);
            if (colour.red >= 0 && depth < image->depths[row][column]) {
                image->pixels[row][column] = colour;
                image->depths[row][column] = depth;
            }
        }
    }
}

static void put_image(const Image *image)
{
    for (int row = 0; row < HEIGHT; row++) {
        for (int column = 0; column < WIDTH; column++) {
            Colour colour = image->pixels[row][column];
            printf("%c%c%c", (int)(255 * colour.red), (int)(255 * colour.green), (int)(255 * colour.blue));
        }
    }
}

int main(void)
{
    static Image image;
    for (int frame = 0; frame < FRAMES; frame++) {
        double seconds = frame / 8.0;
        Camera camera = {20 * seconds, 25 * (1 - cos(seconds / 2)), 72, 0.3 * sin(seconds / 2)};
        for (int column = 0; column < WIDTH; column++)
            draw_column(&image, &camera, column, seconds);
        for (int balloon = 0; balloon < 8; balloon++)
            draw_balloon(&image, &camera, balloon, seconds);
        put_image(&image);
    }
    return fflush(stdout) != 0 || ferror(stdout);
}
