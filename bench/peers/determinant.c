// determinant FILE.mtx: FLINT's time for the determinant of a general coordinate file of integers, and that modulo 999983.
#include <flint/fmpz_mat.h>
#include <stdio.h>
#include <time.h>

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(int count, char **words) {
  long n, row, column, entry;
  if (count != 2 || !freopen(words[1], "r", stdin) || scanf("%*[^\n] %ld %*d %*d", &n) != 1) return 2;
  fmpz_mat_t a;
  fmpz_mat_init(a, n, n);
  while (scanf("%ld %ld %ld", &row, &column, &entry) == 3) fmpz_set_si(fmpz_mat_entry(a, row - 1, column - 1), entry);

  fmpz_t result;
  fmpz_init(result);
  double best = 1e300, first = now();
  for (int run = 0; run < 3 && now() - first < 10; run++) {
    double started = now();
    fmpz_mat_det(result, a);
    double taken = now() - started;
    if (taken < best) best = taken;
  }
  printf("%g %lu\n", best, fmpz_fdiv_ui(result, 999983));
}
