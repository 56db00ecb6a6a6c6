// suitesparse SOLVER FILE.mtx: solves J·x = J·1 by klu, umfpack or cholmod, with their default settings. It prints the best
// seconds of a first solution, the sum of x, and the best seconds of a solution for new values and for a new right-hand side.
#include <cholmod.h>
#include <klu.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <umfpack.h>

enum job { FIRST, NEW_VALUES, NEW_SIDE };

static cholmod_common common;
static cholmod_sparse *stored, *J;
static cholmod_dense *b, *x;

// Each solver keeps what its last call made, and does only as much again as the job needs.
static void by_klu(enum job job) {
  static klu_common settings;
  static klu_symbolic *analysis;
  static klu_numeric *factor;
  if (job == FIRST) {
    klu_defaults(&settings);
    klu_free_numeric(&factor, &settings);
    klu_free_symbolic(&analysis, &settings);
    analysis = klu_analyze(J->nrow, J->p, J->i, &settings);
    factor = klu_factor(J->p, J->i, J->x, analysis, &settings);
  }
  if (job == NEW_VALUES) klu_refactor(J->p, J->i, J->x, analysis, factor, &settings);
  memcpy(x->x, b->x, J->nrow * sizeof(double));
  klu_solve(analysis, factor, J->nrow, 1, x->x, &settings);
}

static void by_umfpack(enum job job) {
  static void *analysis, *factor;
  if (job == FIRST) {
    umfpack_di_free_symbolic(&analysis);
    umfpack_di_symbolic(J->nrow, J->ncol, J->p, J->i, J->x, &analysis, NULL, NULL);
  }
  if (job != NEW_SIDE) {
    umfpack_di_free_numeric(&factor);
    umfpack_di_numeric(J->p, J->i, J->x, analysis, &factor, NULL, NULL);
  }
  umfpack_di_solve(UMFPACK_A, J->p, J->i, J->x, x->x, b->x, factor, NULL, NULL);
}

static void by_cholmod(enum job job) {
  static cholmod_factor *factor;
  static cholmod_dense *work[2];
  if (job == FIRST) {
    cholmod_free_factor(&factor, &common);
    factor = cholmod_analyze(stored, &common);
  }
  if (job != NEW_SIDE) cholmod_factorize(stored, factor, &common);
  cholmod_solve2(CHOLMOD_A, factor, b, NULL, &x, NULL, work, work + 1, &common);
}

static double clock_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static double best_seconds(void (*solver)(enum job), enum job job) {
  double best = INFINITY, deadline = clock_seconds() + 0.3;
  for (int runs = 0; runs < 2 || clock_seconds() < deadline; runs++) {
    double started = clock_seconds();
    solver(job);
    best = fmin(best, clock_seconds() - started);
  }
  return best;
}

int main(int count, char **arguments) {
  FILE *file = count == 3 ? fopen(arguments[2], "r") : NULL;
  if (!file) return 1;
  cholmod_start(&common);
  stored = cholmod_read_sparse(file, &common);
  J = cholmod_copy(stored, 0, 1, &common);
  x = cholmod_ones(J->nrow, 1, CHOLMOD_REAL, &common);
  b = cholmod_zeros(J->nrow, 1, CHOLMOD_REAL, &common);
  cholmod_sdmult(J, 0, (double[]){1, 0}, (double[]){0, 0}, x, b, &common);

  void (*solver)(enum job) = !strcmp(arguments[1], "klu") ? by_klu : !strcmp(arguments[1], "umfpack") ? by_umfpack : by_cholmod;
  double seconds[3], sum = 0;
  for (enum job job = FIRST; job <= NEW_SIDE; job++) seconds[job] = best_seconds(solver, job);
  for (size_t i = 0; i < J->nrow; i++) sum += ((double *)x->x)[i];
  printf("%g %.16g %g %g\n", seconds[FIRST], sum, seconds[NEW_VALUES], seconds[NEW_SIDE]);
}
