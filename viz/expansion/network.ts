import type { CorridorResult, ExpansionBusResult, ExpansionResult } from '../../reference/expand/types.js';
import type { Chart, Size } from '../charts/chart.js';
import { readable } from '../charts/format.js';
import { footnotes, legend, type Entry } from '../charts/legend.js';
import { fitted, type Point } from '../charts/network-layout.js';
import { element, shorten, svgDocument, text, textWidth, tooltip } from '../charts/svg.js';
import { ACCENT, INK, MUTED, PAPER, WARN, seriesColour } from '../charts/theme.js';

const GENERATING = seriesColour(1);
const MOST_STRANDS = 6;
const LABEL_SIZE = 11;
const FULL = 0.999;
const HALO = { stroke: PAPER, 'stroke-width': 4, 'paint-order': 'stroke', 'stroke-linejoin': 'round' };

interface Stretch {
  corridor: CorridorResult;
  /** The point a share of the way along, and so many pixels to the side. */
  at(share: number, aside?: number): Point;
  length: number;
  degrees: number;
}

/** The corridors that hold circuits, with those between the same buses set side by side. */
function stretchesOf({ buses, corridors }: ExpansionResult, points: readonly Point[]): Stretch[] {
  const position = new Map(buses.map(({ id }, i) => [String(id), i]));
  const live = corridors.filter(({ limitMW }) => limitMW > 0);
  const ends = live.map(({ from, to }) => [from, to].map((id) => position.get(String(id))!));
  const keys = ends.map((pair) => pair.toSorted().join());
  return live.map((corridor, k) => {
    const [[x, y], [toX, toY]] = ends[k].map((i) => points[i]);
    const [dx, dy] = [toX - x, toY - y];
    const length = Math.hypot(dx, dy) || 1;
    const twins = keys.flatMap((key, other) => (key === keys[k] ? other : []));
    const lane = 14 * (twins.indexOf(k) - (twins.length - 1) / 2) * Math.sign(ends[k][1] - ends[k][0]);
    const at = (share: number, aside = 0): Point => [
      x + share * dx - ((lane + aside) * dy) / length,
      y + share * dy + ((lane + aside) * dx) / length,
    ];
    return { corridor, at, length, degrees: (Math.atan2(dy, dx) * 180) / Math.PI };
  });
}

function drawCircuits({ corridor, at, length, degrees }: Stretch, radius: number): string {
  const { id, existing, newCircuits, flowMW, limitMW } = corridor;
  const fresh = Math.min(newCircuits, MOST_STRANDS - Math.min(existing, 2));
  const count = Math.min(existing + fresh, MOST_STRANDS);
  const strands = Array.from({ length: count }, (_, n) => {
    const [[x1, y1], [x2, y2]] = [0, 1].map((end) => at(end, Math.min(4, radius / 2.5) * (n - (count - 1) / 2)));
    const isNew = n >= count - fresh;
    return element('line', { x1, y1, x2, y2, stroke: isNew ? ACCENT : MUTED, 'stroke-width': isNew ? 2.5 : 1.2 });
  });
  const arrow = 1 + 0.3 * (count - 1);
  const back = (radius + 2 + 5 * arrow) / length;
  const [x, y] = at(flowMW > 0 ? 1 - back : back).map(Math.round);
  const transform = `translate(${x},${y}) rotate(${Math.round(degrees) + (flowMW > 0 ? 0 : 180)}) scale(${arrow.toFixed(1)})`;
  return element(
    'g',
    { 'data-corridor': id },
    tooltip(
      `${id}: ${existing} existing and ${newCircuits} new; ${readable(Math.abs(flowMW), 4)} of ${readable(limitMW)} MW`,
    ),
    strands,
    flowMW !== 0 &&
      length > 2 * radius + 14 &&
      element('path', { d: 'M5,0L-4,4.5V-4.5Z', transform, fill: INK, stroke: PAPER, 'stroke-width': 0.7 }),
  );
}

/** Each corridor's flow and new circuits, where there is room. New circuits get first choice. */
function drawLabels(stretches: readonly Stretch[], points: readonly Point[], radius: number): string[] {
  const taken = points.map(([x, y]) => ({ x, y, across: radius, down: radius }));
  return stretches
    .toSorted((a, b) => b.corridor.newCircuits - a.corridor.newCircuits)
    .flatMap(({ corridor: { flowMW, newCircuits, loading }, at }) => {
      const flow = readable(
        Math.abs(flowMW) >= 10 ? Math.round(Math.abs(flowMW)) : Math.abs(flowMW),
        Math.abs(flowMW) >= 10 ? 6 : 2,
      );
      const label = newCircuits > 0 ? `${flow} (+${newCircuits})` : flow;
      const [across, down] = [textWidth(label, LABEL_SIZE) / 2 + 2, 7];
      const place = [0, 13, -13]
        .flatMap((aside) => [0.5, 0.4, 0.6, 0.3, 0.7].map((share) => at(share, aside)))
        .find(([x, y]) =>
          taken.every(
            (other) => Math.abs(x - other.x) >= across + other.across || Math.abs(y - other.y) >= down + other.down,
          ),
        );
      if (!place) return [];
      const [x, y] = place;
      taken.push({ x, y, across, down });
      const style = loading >= FULL ? { fill: WARN, 'font-weight': 'bold' } : {};
      return (
        element('rect', { x: x - across, y: y - down, width: 2 * across, height: 2 * down, rx: 3, fill: PAPER }) +
        text(label, { x, y: y + 4, 'text-anchor': 'middle', 'font-size': LABEL_SIZE, ...style })
      );
    });
}

function drawBus({ id, loadMW, generationMW, capacityMW, shedMW }: ExpansionBusResult, [cx, cy]: Point, r: number) {
  const [load, made, most, shed] = [loadMW, generationMW, capacityMW, shedMW].map((value) => readable(value, 5));
  const name = shorten(String(id), 70);
  const inside = textWidth(name) <= 2 * r;
  const outline = shedMW > 0 ? { stroke: WARN, 'stroke-width': 4 } : { stroke: INK, 'stroke-width': 1.2 };
  return element(
    'g',
    {},
    tooltip(`Bus ${id}: load ${load} MW, generates ${made} of ${most} MW${shedMW > 0 ? `, sheds ${shed} MW` : ''}`),
    element('circle', { cx, cy, r, fill: PAPER }),
    element('circle', { cx, cy, r, fill: capacityMW > 0 ? GENERATING : 'none', 'fill-opacity': 0.45, ...outline }),
    r >= 7 &&
      text(name, {
        x: cx,
        y: inside ? cy + 4 : cy + r + 12,
        'text-anchor': 'middle',
        'font-weight': 'bold',
        ...(!inside && HALO),
      }),
  );
}

function drawNetwork(result: ExpansionResult, layout: readonly Point[], title: string, size: Size): string {
  const entries: Entry[] = [
    { label: 'Existing circuit', colour: MUTED },
    { label: 'New circuit', colour: ACCENT, width: 3 },
    { label: 'Bus that can generate', colour: GENERATING, kind: 'points' },
  ];
  if (result.shedMW > 0) entries.push({ label: 'Sheds load', colour: WARN, kind: 'points', hollow: true });
  const key = legend(entries, size.width - 12, 48);
  const foot = footnotes(['Flows in MW, bold at the limit; (+n) new circuits.'], size.width - 12);
  const height = size.height - key.height - foot.height;
  // `fitted` leaves a margin for larger nodes than these.
  const spare = Math.max(0, fitted(layout, { width: size.width, height }).radius - 10);
  const placed = fitted(layout, { width: size.width + 2 * spare, height: height + 2 * spare });
  const points = placed.points.map(([x, y]): Point => [x - spare, y - spare + key.height + 4]);
  const radius = Math.min(placed.radius, 12);
  const stretches = stretchesOf(result, points);
  return svgDocument(
    size,
    title,
    stretches.map((stretch) => drawCircuits(stretch, radius)),
    radius >= 7 && drawLabels(stretches, points, radius),
    result.buses.map((bus, i) => drawBus(bus, points[i], radius)),
    element('g', { transform: 'translate(6,4)' }, key.svg),
    element('g', { transform: `translate(6,${size.height - foot.height})` }, foot.svg),
  );
}

/** The network with its existing and new circuits and their flows. */
export const networkChart = (
  result: ExpansionResult,
  layout: readonly Point[],
  name: string,
  title: string,
): Chart => ({
  name,
  title,
  // Beyond a few buses, the labels need more height than a plot does.
  svg: ({ width, height }) =>
    drawNetwork(result, layout, title, { width, height: Math.round(height * (layout.length > 10 ? 1.35 : 1)) }),
  rows: () => result.corridors.map((corridor) => ({ ...corridor })),
});
