// The loop of linear.js in C. Usage: linear AGENTS LINK_ENDS ROUNDS EPSILON, with the arrays on stdin.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static void *take(size_t count, size_t size) {
  void *values = malloc(count * size);
  if (!values || fread(values, size, count, stdin) != count) exit(1);
  return values;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
  if (argc != 5) return 1;
  const int size = atoi(argv[1]), ends = atoi(argv[2]), rounds = atoi(argv[3]);
  const double epsilon = atof(argv[4]);
  const int *firstLink = take(size + 1, 4), *neighbour = take(ends, 4);
  const double *weight = take(ends, 8), *minMW = take(size, 8), *maxMW = take(size, 8);
  const double *c1 = take(size, 8), *c2 = take(size, 8);
  double *lambda = take(size, 8), *outputMW = take(size, 8), *y = take(size, 8);
  double *nextLambda = calloc(size, 8), *nextY = calloc(size, 8);
  const double start = now();
  for (int round = 0; round < rounds; round++) {
    for (int i = 0; i < size; i++) {
      const double price = lambda[i], share = y[i];
      double pull = 0, inflow = 0;
      for (int link = firstLink[i]; link < firstLink[i + 1]; link++) {
        pull += weight[link] * (lambda[neighbour[link]] - price);
        inflow += weight[link] * (y[neighbour[link]] - share);
      }
      const double next = price + pull + epsilon * share;
      double output = (next - c1[i]) / (2 * c2[i]);
      output = output < minMW[i] ? minMW[i] : output;
      output = output > maxMW[i] ? maxMW[i] : output;
      nextLambda[i] = next;
      nextY[i] = share + inflow - (output - outputMW[i]);
      outputMW[i] = output;
    }
    double *before = lambda;
    lambda = nextLambda, nextLambda = before;
    before = y;
    y = nextY, nextY = before;
  }
  printf("{\"seconds\": %.9f, \"lambda\": %.17g}\n", now() - start, lambda[0]);
  return 0;
}
