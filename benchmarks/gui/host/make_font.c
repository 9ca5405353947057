/* Runs at build time: draws the strokes of font.txt (standard input) at each size, with smooth edges, and
 * prints the glyphs as a C header. The address book and the simulator's window both use it. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST = 32, GLYPHS = 101, CURVE_STEPS = 12, MAX_SEGMENTS = 160, FIELD = 64, ORIGIN = 12 };

typedef struct Point {
    double x, y;
} Point;

typedef struct Segment {
    Point from, to;
} Segment;

typedef struct Strokes {
    Segment segments[MAX_SEGMENTS];
    int count;
    Point pen;
    double width;
} Strokes;

typedef struct Face {
    const char *name;
    double scale, pen_width;
    double shift; /* puts the edges of upright strokes on those of pixels */
    double gap;
} Face;

static const Face faces[] = {
    {"regular", 1, 1.2, 0, 2.7},
    {"bold", 1, 1.85, 0.3, 3.3},
    {"large", 1.5, 2.1, 0.5, 4.7},
};

static void line_to(Strokes *strokes, Point to)
{
    if (strokes->count == MAX_SEGMENTS) {
        fputs("make_font: a glyph has too many strokes\n", stderr);
        exit(EXIT_FAILURE);
    }
    strokes->segments[strokes->count++] = (Segment){strokes->pen, to};
    strokes->pen = to;
}

/* A conic: weight 1 gives a parabola, and the root of a half a quarter ellipse. */
static void curve_to(Strokes *strokes, Point control, Point to, double weight)
{
    Point from = strokes->pen;
    for (int step = 1; step <= CURVE_STEPS; step++) {
        double t = (double)step / CURVE_STEPS;
        double a = (1 - t) * (1 - t), b = 2 * t * (1 - t) * weight, c = t * t, sum = a + b + c;
        line_to(strokes, (Point){(a * from.x + b * control.x + c * to.x) / sum,
                                 (a * from.y + b * control.y + c * to.y) / sum});
    }
}

static void add_step(Strokes *strokes, const char *word)
{
    const double ellipse_weight = 0.76; /* a little squarer than a true one, which reads better when small */
    int command = strchr("lhvqd", word[0]) ? *word++ : 0;
    Point first, second;
    int numbers = sscanf(word, "%lf,%lf,%lf,%lf", &first.x, &first.y, &second.x, &second.y);
    if (numbers != (command == 'q' ? 4 : 2)) {
        fprintf(stderr, "make_font: cannot read the step '%s'\n", word);
        exit(EXIT_FAILURE);
    }
    if (command == 'h')
        curve_to(strokes, (Point){first.x, strokes->pen.y}, first, ellipse_weight);
    else if (command == 'v')
        curve_to(strokes, (Point){strokes->pen.x, first.y}, first, ellipse_weight);
    else if (command == 'q')
        curve_to(strokes, first, second, 1);
    else if (command == 'l')
        line_to(strokes, first);
    else
        strokes->pen = first;
    if (command == 'd')
        line_to(strokes, (Point){first.x, first.y + 0.4});
    strokes->width = fmax(strokes->width, strokes->pen.x);
}

static void read_strokes(Strokes *glyphs)
{
    char line[512];
    while (fgets(line, sizeof line, stdin)) {
        const char *name = strtok(line, " \n");
        if (!name || name[0] == '#')
            continue;
        long index = (name[1] ? strtol(name, NULL, 10) : name[0]) - FIRST;
        if (index < 0 || index >= GLYPHS) {
            fprintf(stderr, "make_font: there is no character '%s'\n", name);
            exit(EXIT_FAILURE);
        }
        for (const char *word; (word = strtok(NULL, " \n"));)
            add_step(&glyphs[index], word);
    }
}

static double distance(Segment segment, Point point)
{
    double dx = segment.to.x - segment.from.x, dy = segment.to.y - segment.from.y;
    double px = point.x - segment.from.x, py = point.y - segment.from.y;
    double along = fmin(1, fmax(0, (px * dx + py * dy) / (dx * dx + dy * dy + 1e-9)));
    return hypot(px - along * dx, py - along * dy);
}

/* How much of a pixel the pen covers, from 0 to 32. */
static int coverage(const Face *face, const Strokes *strokes, int x, int y)
{
    Point centre = {(x - face->shift) / face->scale, (y - face->shift) / face->scale};
    double nearest = FIELD;
    for (int i = 0; i < strokes->count; i++)
        nearest = fmin(nearest, distance(strokes->segments[i], centre) * face->scale);
    return (int)lround(32 * fmin(1, fmax(0, face->pen_width / 2 + 0.5 - nearest)));
}

typedef struct Box {
    int left, right, bottom, top; /* right and top are just outside */
} Box;

static Box inked_box(const Face *face, const Strokes *strokes)
{
    Box box = {FIELD, -FIELD, FIELD, -FIELD};
    for (int y = -ORIGIN; y < FIELD - ORIGIN; y++)
        for (int x = -ORIGIN; x < FIELD - ORIGIN; x++)
            if (coverage(face, strokes, x, y))
                box = (Box){x < box.left ? x : box.left, x >= box.right ? x + 1 : box.right,
                            y < box.bottom ? y : box.bottom, y + 1};
    return box.left < box.right ? box : (Box){0};
}

static void print_face(const Face *face, const Strokes *glyphs)
{
    Box boxes[GLYPHS];
    printf("\nstatic const uint8_t font_%s_ink[] = {\n", face->name);
    for (int i = 0; i < GLYPHS; i++) {
        Box box = boxes[i] = inked_box(face, &glyphs[i]);
        for (int y = box.top - 1; y >= box.bottom; y--)
            for (int x = box.left; x < box.right; x++)
                printf("%d,", coverage(face, &glyphs[i], x, y));
        puts("");
    }
    printf("};\n\nconst Font font_%s = {%ld, font_%s_ink, {\n", face->name, lround(10 * face->scale) + 1,
           face->name);
    for (int i = 0, offset = 0; i < GLYPHS; i++) {
        Box box = boxes[i];
        int width = box.right - box.left, height = box.top - box.bottom;
        printf("{%d, %d, %d, %d, %d, %d},\n", offset, box.left + 1, 1 - box.top, width, height,
               (int)(glyphs[i].width * face->scale + face->gap));
        offset += width * height;
    }
    puts("}};");
}

int main(void)
{
    static Strokes glyphs[GLYPHS];
    read_strokes(glyphs);
    puts("/* Made from benchmarks/gui/font.txt. One file of a program includes this. */\n"
         "#include <lparm/font.h>");
    for (size_t i = 0; i < sizeof faces / sizeof *faces; i++)
        print_face(&faces[i], glyphs);
    return fflush(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
