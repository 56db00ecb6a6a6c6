// mumps FILE.mtx: the seconds for the diagonal of the inverse of a complex matrix, and the real part of its trace.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <zmumps_c.h>

// The manual of MUMPS counts its controls from 1.
#define CONTROL(k) solver.icntl[(k) - 1]
enum { INITIALIZE = -1, SOLVE = 3, ANALYSE_AND_FACTORIZE = 4, ALL_PROCESSES = -987654 };

static ZMUMPS_STRUC_C solver = {.par = 1, .comm_fortran = ALL_PROCESSES};

static void run(int job) {
  solver.job = job;
  zmumps_c(&solver);
  if (solver.infog[0] < 0) exit(1);
}

static void read_matrix(FILE *file) {
  if (!file || fscanf(file, "%*[^\n] %d %*d %d", &solver.n, &solver.nz) != 2) exit(1);
  solver.irn = calloc(solver.nz, sizeof(int));
  solver.jcn = calloc(solver.nz, sizeof(int));
  solver.a = calloc(solver.nz, sizeof(ZMUMPS_COMPLEX));
  for (int k = 0; k < solver.nz; k++)
    if (fscanf(file, "%d %d %lf %lf", &solver.irn[k], &solver.jcn[k], &solver.a[k].r, &solver.a[k].i) != 4) exit(1);
}

// Column j of the request holds row j alone, so one list serves for its starts and its rows.
static void ask_for_diagonal(void) {
  CONTROL(30) = 1;
  solver.nrhs = solver.lrhs = solver.nz_rhs = solver.n;
  solver.irhs_ptr = solver.irhs_sparse = calloc(solver.n + 1, sizeof(int));
  solver.rhs_sparse = calloc(solver.n, sizeof(ZMUMPS_COMPLEX));
  for (int j = 0; j <= solver.n; j++) solver.irhs_ptr[j] = j + 1;
}

int main(int count, char **arguments) {
  run(INITIALIZE);
  for (int k = 1; k <= 4; k++) CONTROL(k) = 0; // no messages
  CONTROL(14) = 60;                            // percent of room for delayed pivots
  read_matrix(fopen(arguments[count - 1], "r"));

  clock_t started = clock();
  run(ANALYSE_AND_FACTORIZE);
  ask_for_diagonal();
  run(SOLVE);
  double seconds = (double)(clock() - started) / CLOCKS_PER_SEC, trace = 0;
  for (int j = 0; j < solver.n; j++) trace += solver.rhs_sparse[j].r;
  printf("%g %.16g\n", seconds, trace);
}
