import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indices, maxAbs } from '../../grid/numbers.js';
import { randomBelow, seededRandom, shuffle } from '../../grid/random.js';
import { SparseLU } from '../../reference/sparse/lu.js';
import { compress, gather } from '../../reference/sparse/matrix.js';
import { minimumDegreeOrder } from '../../reference/sparse/ordering.js';

/** Matrices are lists of [row, column, value]. */
const patternOf = (size, entries) =>
  compress(
    size,
    entries.map(([i]) => i),
    entries.map(([, j]) => j),
  );
const valuesOf = (pattern, entries) =>
  gather(
    pattern,
    entries.map(([, , value]) => value),
  );

function factored(size, entries, options) {
  const pattern = patternOf(size, entries);
  const lu = new SparseLU(pattern, options);
  return { lu, pattern, regular: lu.factor(valuesOf(pattern, entries)) };
}

function expectSolves(lu, size, entries) {
  const b = Float64Array.from({ length: size }, (_, i) => Math.sin(i + 1));
  const [x, y] = [lu.solve(b.slice()), lu.solveTransposed(b.slice())];
  const [plain, transposed] = [b.slice(), b.slice()];
  for (const [i, j, value] of entries) {
    plain[i] -= value * x[j];
    transposed[j] -= value * y[i];
  }
  expect(maxAbs(plain)).toBeLessThan(1e-8);
  expect(maxAbs(transposed)).toBeLessThan(1e-8);
}

function meshLinks(side) {
  return [...indices(side * side)].flatMap((i) => [
    ...((i + 1) % side ? [[i, i + 1]] : []),
    ...(i + side < side * side ? [[i, i + side]] : []),
  ]);
}

const mirrored = (entries) =>
  entries.flatMap(([i, j, value]) => [
    [i, j, value],
    [j, i, value],
  ]);
const mesh = (side) => [
  ...[...indices(side * side)].map((i) => [i, i, 4.1]),
  ...mirrored(meshLinks(side).map((link) => [...link, -1])),
];

test('any row-shuffled dominant matrix is solved both ways, again and again on one pattern', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 60 }), fc.nat(), (size, seed) => {
      const random = seededRandom(seed, 'graph');
      const strong = [0, 1].map(() => shuffle(indices(size), random));
      const weak = Array.from({ length: 2 * size }, () => [randomBelow(random, size), randomBelow(random, size)]);
      const draw = (chosen) => [
        ...weak.map((place) => [...place, random() - 0.5]),
        ...strong.flatMap((rows, k) => [...rows].map((i, j) => [i, j, k === chosen ? 10 + random() : 0])),
      ];
      const { lu, pattern } = factored(size, draw(0));
      for (const entries of [0, 0, 1, 1].map(draw)) {
        expect(lu.factor(valuesOf(pattern, entries))).toBe(true);
        expectSolves(lu, size, entries);
      }
    }),
  );
});

test('a saddle-point system with a zero diagonal block is solved', () => {
  const constraints = [...indices(300)].flatMap((k) => [
    [900 + k, 3 * k, 1],
    [900 + k, 3 * k + 1, -2],
  ]);
  const entries = [...mesh(30), ...mirrored(constraints)];
  const { lu, regular } = factored(1200, entries);
  expect(regular).toBe(true);
  expectSolves(lu, 1200, entries);
  const blockOf = indices(1200).map((i) => (i < 900 ? i : 3 * (i - 900) + 1));
  expectSolves(factored(1200, entries, { blockOf }).lu, 1200, entries);
});

test('a singular or non-finite matrix is refused, and the next one is still solved', () => {
  const full = (values) => values.map((value, k) => [k >> 1, k & 1, value]);
  const { lu, pattern } = factored(2, full([2, 1, 1, 2]));
  for (const values of [
    [1, 2, 2, 4],
    [0, 0, 1, 1],
    [0, 1, 0, 1],
    [NaN, 1, 1, 1],
    [Infinity, 1, 1, 1],
  ]) {
    expect(lu.factor(valuesOf(pattern, full(values)))).toBe(false);
    expect(lu.factor(valuesOf(pattern, full([0, 1, 1, 0])))).toBe(true);
    expect([...lu.solve(Float64Array.of(3, 4))]).toEqual([4, 3]);
  }
});

test('the ordering is a permutation of any pattern', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(29), fc.nat(29)), { maxLength: 200, size: 'max' }), (entries) => {
      expect(minimumDegreeOrder(patternOf(30, entries)).sort()).toEqual(indices(30));
    }),
  );
});

test('the ordering leaves a tree without fill, and a mesh with under half that of its natural order', () => {
  const tree = [...indices(500)].flatMap((i) => [[i, i, 9], ...(i ? mirrored([[i, (i - 1) >> 2, -1]]) : [])]);
  expect(factored(500, tree).lu.entries).toBe(tree.length);
  expect(factored(1600, mesh(40)).lu.entries).toBeLessThan(
    factored(1600, mesh(40), { order: indices(1600) }).lu.entries / 2,
  );
});
