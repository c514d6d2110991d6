/* Functions whose arguments and results take each route of the calling conventions. */
#include <errno.h>
#include <stdarg.h>
#include <stdint.h>

typedef struct { float x, y, z; } floats;
typedef struct { double a, b, c, d; } doubles;
typedef struct { double real; int8_t small; } mixed;
typedef struct { int64_t a, b; } words;
typedef struct { int32_t all[9]; } large;

int counter = 5;

floats scale(floats v, float k) { return (floats){v.x * k, v.y * k, v.z * k}; }
doubles reverse(doubles v) { return (doubles){v.d, v.c, v.b, v.a}; }
mixed swap(mixed v) { return (mixed){v.small, (int8_t)v.real}; }
double _Complex twice(float _Complex z) { return z + z; }
int8_t narrow(int n) { return (int8_t)n; }
int fail(int code) { return errno = code, -1; }

large bump(int by, large v) {
	v.all[8] += by;
	return v;
}

/* The struct finds one register left, on either target. */
words late(int a, int b, int c, int d, int e, words w, int f, words x, int g) {
	return (words){a + b + c + d + e + 10 * f + 100 * g, w.a + 10 * w.b + 100 * x.a + 1000 * x.b};
}

double sum(int count, ...) {
	va_list list;
	double total = 0;
	va_start(list, count);
	while (count-- > 0) {
		double weight = va_arg(list, double);
		total += weight * (double)va_arg(list, int64_t);
	}
	va_end(list);
	return total;
}

typedef float crowded(int8_t, int, int, int, int, int, int, int, int16_t, double, double, double, double, double, double, double, double, float);

float call_crowded(crowded *f) { return 2 * f(-1, 2, 3, 4, 5, 6, 7, 8, -9, 1, 2, 3, 4, 5, 6, 7, 8, 0.5f); }
