/* The stages show which edges come near. Those are followed along the step's polynomial, into each dip, since a signal
 * may cross an edge and come back between two points. */
#include "simulation/corner.h"

#include <math.h>

/* The accurate stages that are spread over the step. */
static const size_t SPREAD[] = {0, 5, 9, 10, PRINCE_END};

/* Between them, a parabola dips by 0.028 of its leading coefficient. An edge within this share is near. */
static const double NEAR = 0.1;

/* A near edge is looked at in so many parts. A dip's bottom is found by parabolas, each so many times narrower. */
enum { PARTS = 6, DIP_ROUNDS = 3, NARROWING = 16 };

/* A corner is found to this share of its time. It is always taken late, and no comparison of two runs shows that. */
static const double RESOLUTION = 1e-15;

typedef struct Point {
    double share, margin;
} Point;

static bool is_near(const Stride *stride, size_t column) {
    double least = stride->rows[column], bend = 0, slope = 0;
    for (size_t k = 1; k < COUNT_OF(SPREAD); k++) {
        const double margin = stride->rows[SPREAD[k] * stride->width + column], node = PRINCE_NODES[SPREAD[k]],
                     next = (margin - stride->rows[SPREAD[k - 1] * stride->width + column]) /
                            (node - PRINCE_NODES[SPREAD[k - 1]]),
                     own = k > 1 ? fabs(next - slope) / (node - PRINCE_NODES[SPREAD[k - 2]]) : 0;
        bend = own > bend ? own : bend;
        least = margin < least ? margin : least;
        slope = next;
    }
    return least < NEAR * bend;
}

static Point point_at(Stride *stride, size_t column, double share) {
    stride_look(stride, share);
    return (Point){share, stride->row[column]};
}

/* The lowest point of the parabola through three evenly spaced ones, if it opens upwards; otherwise NaN. */
static Point vertex_of(const Point *points) {
    const double bend = points[0].margin - 2 * points[1].margin + points[2].margin,
                 slope = (points[2].margin - points[0].margin) / 2, offset = bend > 0 ? -slope / bend : NAN;
    return (Point){points[1].share + offset * (points[1].share - points[0].share),
                   points[1].margin + slope * offset / 2};
}

/* A point beyond the edge between the first and last of three, if they dip so far; otherwise one that is not. */
static Point search_dip(Stride *stride, size_t column, const Point *points) {
    Point lowest = points[1], vertex = vertex_of(points);
    double width = points[1].share - points[0].share;
    if (!(vertex.margin < points[0].margin - 2 * points[1].margin + points[2].margin))
        return lowest;
    for (int n = 0; n < DIP_ROUNDS && vertex.share > points[0].share && vertex.share < points[2].share; n++) {
        lowest = point_at(stride, column, vertex.share);
        if (lowest.margin < 0)
            break;
        width /= NARROWING;
        vertex = vertex_of((Point[]){point_at(stride, column, lowest.share - width), lowest,
                                     point_at(stride, column, lowest.share + width)});
    }
    return lowest;
}

/* The Illinois method, with a bisection whenever three rounds have not halved the bracket. It returns the end that is
 * beyond the edge, so that the next piece is the one chosen there. */
static double close_in(Stride *stride, size_t column, Point inside, Point beyond) {
    const double resolution = RESOLUTION * (1 + stride->t / stride->length);
    double earlier = INFINITY;
    const Point *moved = NULL;
    for (int n = 0; beyond.share - inside.share > resolution; n++) {
        const double width = beyond.share - inside.share;
        double part = width * inside.margin / (inside.margin - beyond.margin);
        if (n % 3 == 0) {
            part = width > earlier / 2 ? width / 2 : part;
            earlier = width;
        }
        const Point point =
            point_at(stride, column, inside.share + fmin(fmax(part, resolution / 2), width - resolution / 2));
        Point *replaced = point.margin < 0 ? &beyond : &inside;
        if (replaced == moved)
            (replaced == &beyond ? &inside : &beyond)->margin /= 2;
        *replaced = point;
        moved = replaced;
    }
    return beyond.share;
}

/* An edge's first crossing; it is not sought after `limit`. */
static double first_crossing(Stride *stride, size_t column, double limit) {
    Point points[PARTS + 1] = {{0, stride->rows[column]}};
    for (size_t k = 1; k <= PARTS && points[k > 1 ? k - 2 : 0].share < limit; k++) {
        points[k] = k < PARTS ? point_at(stride, column, (double)k / PARTS)
                              : (Point){1, stride->rows[PRINCE_END * stride->width + column]};
        if (points[k].margin < 0)
            return close_in(stride, column, points[k - 1], points[k]);
        const Point lowest = k > 1 ? search_dip(stride, column, points + k - 2) : points[k];
        if (lowest.margin < 0)
            return close_in(stride, column, points[k - 2], lowest);
    }
    return INFINITY;
}

double corner_find(Stride *stride) {
    double first = INFINITY;
    for (size_t column = stride->ode->size; column < stride->width; column++)
        if (is_near(stride, column))
            first = fmin(first, first_crossing(stride, column, first));
    return first;
}
