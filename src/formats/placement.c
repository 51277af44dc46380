/* A coarse grid holds the cost of covering each part of the panel. A label tries places all around its anchor, ever
 * further off, and takes the one where that cost, with its distance, is least. */
#include "formats/placement.h"

#include <math.h>

enum {
    GRAIN = 4,       /* the side of a cell: fine enough for a label to fit closely beside a curve */
    DIRECTIONS = 24, /* tried at each distance */
    NEAREST = 9,     /* clear of a marker at the anchor */
    FARTHEST = 240,
    STRIDE = 7,
    LEAN_COST = 12 /* the side opposite the preferred one counts as twice this much further off */
};

typedef struct Span {
    int left, bottom, right, top;
} Span;

Placement placement_start(Scope *scope, Box frame) {
    const int columns = (int)((frame.right - frame.left) / GRAIN) + 1,
              rows = (int)((frame.top - frame.bottom) / GRAIN) + 1;
    return (Placement){frame, columns, rows, NEW(scope, unsigned char, (size_t)columns *(size_t)rows)};
}

static int cell_of(double distance, int count) {
    return (int)fmin(fmax(distance / GRAIN, 0), count - 1);
}

static Span span_of(const Placement *placement, Box box) {
    const Box frame = placement->frame;
    return (Span){
        cell_of(box.left - frame.left, placement->columns), cell_of(box.bottom - frame.bottom, placement->rows),
        cell_of(box.right - frame.left, placement->columns), cell_of(box.top - frame.bottom, placement->rows)};
}

void placement_add_box(Placement *placement, Box box, Weight weight) {
    const Span span = span_of(placement, box);
    for (int row = span.bottom; row <= span.top; row++)
        for (int column = span.left; column <= span.right; column++) {
            unsigned char *cost = &placement->cost[row * placement->columns + column];
            *cost = *cost > weight ? *cost : (unsigned char)weight;
        }
}

void placement_add_line(Placement *placement, Point from, Point to, Weight weight) {
    const int steps = (int)(hypot(to.x - from.x, to.y - from.y) / GRAIN) + 1;
    for (int i = 0; i <= steps; i++) {
        const double x = from.x + (to.x - from.x) * i / steps, y = from.y + (to.y - from.y) * i / steps;
        placement_add_box(placement, (Box){x - 1, y - 1, x + 1, y + 1}, weight);
    }
}

static double covered(const Placement *placement, Box box, unsigned least) {
    const Span span = span_of(placement, box);
    unsigned sum = 0;
    for (int row = span.bottom; row <= span.top; row++)
        for (int column = span.left; column <= span.right; column++) {
            const unsigned cost = placement->cost[row * placement->columns + column];
            sum += cost >= least ? cost : 0;
        }
    return sum;
}

bool placement_is_taken(const Placement *placement, Box box) {
    return covered(placement, box, WEIGHT_CURVE) > 0;
}

Point box_nearest(Box box, Point point) {
    return (Point){fmin(fmax(point.x, box.left), box.right), fmin(fmax(point.y, box.bottom), box.top)};
}

/* What the line from a label back to its anchor would cross. */
static double crossed(const Placement *placement, Point anchor, Point end) {
    const double length = hypot(end.x - anchor.x, end.y - anchor.y);
    double sum = 0;
    for (int i = NEAREST / GRAIN + 1; i * GRAIN < length; i++) {
        const double share = i * GRAIN / length;
        const double x = anchor.x + share * (end.x - anchor.x), y = anchor.y + share * (end.y - anchor.y);
        sum += covered(placement, (Box){x, y, x, y}, WEIGHT_CURVE) / 4;
    }
    return sum;
}

/* The box that lies in this direction from the anchor, moved inside the frame. */
static Box candidate(Box frame, Point anchor, Point size, Point direction, double distance) {
    const double x = anchor.x + distance * direction.x + size.x / 2 * (fmin(fmax(2 * direction.x, -1), 1) - 1);
    const double y = anchor.y + distance * direction.y + size.y / 2 * (fmin(fmax(2 * direction.y, -1), 1) - 1);
    const Box corners = {frame.left + GRAIN, frame.bottom + GRAIN, frame.right - GRAIN - size.x,
                         frame.top - GRAIN - size.y};
    const Point corner = box_nearest(corners, (Point){x, y});
    return (Box){corner.x, corner.y, corner.x + size.x, corner.y + size.y};
}

Box placement_find(Placement *placement, Point anchor, Point size, Point lean, bool *covers) {
    Box best = {0};
    double least = INFINITY;
    for (int distance = NEAREST; distance <= FARTHEST && distance < least; distance += STRIDE)
        for (int i = 0; i < DIRECTIONS; i++) {
            const Point direction = {cos(2 * M_PI * i / DIRECTIONS), sin(2 * M_PI * i / DIRECTIONS)};
            const Box box = candidate(placement->frame, anchor, size, direction, distance);
            const double agreement = (direction.x * lean.x + direction.y * lean.y) / hypot(lean.x, lean.y);
            const double cost = distance + LEAN_COST * (1 - agreement) + covered(placement, box, 0) +
                                crossed(placement, anchor, box_nearest(box, anchor));
            if (cost < least) {
                least = cost;
                best = box;
            }
        }
    *covers = covered(placement, best, 0) > 0;
    placement_add_box(placement, best, WEIGHT_LABEL);
    placement_add_line(placement, anchor, box_nearest(best, anchor), WEIGHT_CURVE);
    return best;
}
