#include "formats/path.h"

/* A point this many axis lengths away is drawn as if no further, which keeps the clipping finite. */
static const double FAR = 1e9;
/* A point on the frame stays inside it, whatever its rounding. */
static const double SLACK = 1e-9;
/* A line that rises by less than this share of the axis, a twentieth of a pixel, is level. gnuplot moves level lines
 * onto whole pixels and leaves the others, so a mixture of the two would look like a ripple. */
static const double LEVEL = 1e-4;

/* A point, and its shares of the two axes. */
typedef struct Vertex {
    Point point, share;
    size_t index;
} Vertex;

typedef struct Tracer {
    Scope *scope;
    const Axis *x_axis, *y_axis;
    Path path;
    Vertex last;  /* the one before, if `joined` */
    Point corner; /* the shares of the point at which the path's last line starts */
    bool joined;
    bool drawing; /* the path ends at `last` */
} Tracer;

/* Liang and Barsky: narrows [*enter, *leave] to where from + t (to - from) is within 0 to 1. */
static void clip(double from, double to, double *enter, double *leave) {
    if (from == to) {
        *leave = from < -SLACK || from > 1 + SLACK ? -1 : *leave;
        return;
    }
    const double at_low = (-SLACK - from) / (to - from), at_high = (1 + SLACK - from) / (to - from);
    *enter = fmax(*enter, fmin(at_low, at_high));
    *leave = fmin(*leave, fmax(at_low, at_high));
}

static Point between(const Tracer *tracer, const Vertex *from, const Vertex *to, double t) {
    if (t == 0 || t == 1)
        return t == 0 ? from->point : to->point;
    return (Point){axis_value(tracer->x_axis, from->share.x + t * (to->share.x - from->share.x)),
                   axis_value(tracer->y_axis, from->share.y + t * (to->share.y - from->share.y))};
}

/* Whether the path's last line is level, and can be drawn on to `next` instead. */
static bool can_extend(const Tracer *tracer, Point next) {
    const Point corner = tracer->corner, last = tracer->last.share;
    return tracer->drawing && fabs(last.y - corner.y) < LEVEL && fabs(next.y - corner.y) < 2 * LEVEL &&
           (last.x - corner.x) * (next.x - last.x) > 0;
}

static void line_to(Tracer *tracer, const Vertex *to) {
    const Vertex from = tracer->last;
    if (tracer->joined && from.index == to->index)
        return;
    double enter = 0, leave = tracer->joined ? 1 : -1;
    clip(from.share.x, to->share.x, &enter, &leave);
    clip(from.share.y, to->share.y, &enter, &leave);
    if (leave == 1 && can_extend(tracer, to->share)) {
        tracer->path.items[tracer->path.count - 1] = to->point;
    } else if (enter <= leave) {
        tracer->corner = from.share;
        if (!tracer->drawing && tracer->path.count > 0)
            PUSH(tracer->scope, tracer->path, (Point){NAN, NAN});
        if (!tracer->drawing)
            PUSH(tracer->scope, tracer->path, between(tracer, &from, to, enter));
        PUSH(tracer->scope, tracer->path, between(tracer, &from, to, leave));
    }
    tracer->drawing = enter <= leave && leave == 1;
    tracer->joined = true;
    tracer->last = *to;
}

static bool make_vertex(const Tracer *tracer, double x, double y, size_t index, Vertex *vertex) {
    const Point share = {axis_share(tracer->x_axis, x), axis_share(tracer->y_axis, y)};
    *vertex = (Vertex){{x, y}, {fmin(fmax(share.x, -FAR), FAR), fmin(fmax(share.y, -FAR), FAR)}, index};
    return isfinite(share.x) && isfinite(share.y);
}

Path path_visible(Scope *scope, const Axis *x_axis, const Axis *y_axis, double columns, const double *x,
                  const double *y, size_t count) {
    Tracer tracer = {.scope = scope, .x_axis = x_axis, .y_axis = y_axis};
    for (size_t i = 0; i < count;) {
        Vertex first, next;
        if (!make_vertex(&tracer, x[i], y[i], i, &first)) {
            tracer.joined = tracer.drawing = false;
            i++;
            continue;
        }
        Vertex lowest = first, highest = first, last = first;
        while (++i < count && make_vertex(&tracer, x[i], y[i], i, &next) &&
               floor(next.share.x * columns) == floor(first.share.x * columns)) {
            lowest = next.share.y < lowest.share.y ? next : lowest;
            highest = next.share.y > highest.share.y ? next : highest;
            last = next;
        }
        line_to(&tracer, &first);
        line_to(&tracer, lowest.index < highest.index ? &lowest : &highest);
        line_to(&tracer, lowest.index < highest.index ? &highest : &lowest);
        line_to(&tracer, &last);
    }
    return tracer.path;
}
