import type { ExpansionResult } from '../../reference/expand/types.js';
import { layOut, type Pair, type Point } from '../charts/network-layout.js';

const MOST_UNTANGLED = 40;

const turn = (a: Point, b: Point, c: Point) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** Counts links that cross, and more heavily links that run close by a bus, which they would seem to touch. */
function tangle(points: readonly Point[], links: readonly Pair[]): number {
  let total = 0;
  links.forEach(([i, j], k) => {
    const [a, b] = [points[i], points[j]];
    const square = (b[0] - a[0]) ** 2 + (b[1] - a[1]) ** 2;
    for (const [c, d] of links.slice(0, k).map((link) => link.map((end) => points[end]))) {
      if (turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0) total++;
    }
    points.forEach((c, bus) => {
      const along = ((c[0] - a[0]) * (b[0] - a[0]) + (c[1] - a[1]) * (b[1] - a[1])) / square;
      if (bus !== i && bus !== j && along > 0 && along < 1 && Math.abs(turn(a, b, c)) < 0.12 * square) total += 3;
    });
  });
  return total;
}

/** Of several layouts from different starts, the least tangled. */
function untangled(count: number, links: readonly Pair[]): Point[] {
  const starts = count > MOST_UNTANGLED || links.length > 4 * MOST_UNTANGLED ? 1 : Math.min(count, 12);
  const layouts = Array.from({ length: starts }, (_, shift) => {
    const moved = (i: number) => (i + shift) % count;
    const points = layOut(
      count,
      links.map(([a, b]) => [moved(a), moved(b)]),
    );
    return points.map((_, i) => points[moved(i)]);
  });
  if (starts === 1) return layouts[0];
  const tangles = layouts.map((points) => tangle(points, links));
  return layouts[tangles.indexOf(Math.min(...tangles))];
}

/** Where each scenario's buses go. Scenarios with the same buses share their places, so that they can be compared. */
export function placesOf(scenarios: readonly ExpansionResult[]): Point[][] {
  const keys = scenarios.map(({ buses }) => JSON.stringify(buses.map(({ id }) => String(id))));
  const layouts = new Map<string, Point[]>();
  return scenarios.map(({ buses }, k) => {
    if (!layouts.has(keys[k])) {
      const position = new Map(buses.map(({ id }, i) => [String(id), i]));
      const pairs = scenarios
        .flatMap(({ corridors }, other) => (keys[other] === keys[k] ? corridors : []))
        .filter(({ limitMW }) => limitMW > 0)
        .map(({ from, to }) => [from, to].map((id) => position.get(String(id))!).sort((a, b) => a - b));
      const links = [...new Map(pairs.map(([a, b]) => [`${a} ${b}`, [a, b] as const])).values()];
      layouts.set(keys[k], untangled(buses.length, links));
    }
    return layouts.get(keys[k])!;
  });
}
