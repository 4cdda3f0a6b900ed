import type { ExpansionResult } from '../../reference/expand/types.js';
import type { Chart } from '../charts/chart.js';
import { readable } from '../charts/format.js';
import { plot } from '../charts/plot.js';
import { seriesColour } from '../charts/theme.js';

const MOST_POINTS = 1000;

/** The bounds closing on the least cost. */
export function boundsChart({ iterations }: ExpansionResult, name: string, title: string): Chart {
  const rows = iterations.map(({ lowerBound, upperBound }, k) => ({
    iteration: k + 1,
    lowerBound,
    upperBound: upperBound ?? undefined,
  }));
  const stride = Math.ceil(rows.length / MOST_POINTS);
  const shown = rows.filter((_, k) => k % stride === 0 || k === rows.length - 1);
  // The first upper bound is often the cost of building everything, which would flatten the rest.
  const ceiling = 2.5 * (rows.at(-1)?.upperBound ?? Infinity);
  const hidden = rows.find(({ upperBound = 0 }) => upperBound > ceiling);
  const notes = hidden ? [`The upper bound starts off the chart, at ${readable(hidden.upperBound)}.`] : [];
  if (rows.length === 0) notes.push('No bounds: every plan sheds load, which took no iteration to show.');
  const common = { x: shown.map(({ iteration }) => iteration), stepped: true, width: 2 };
  const few = shown.length <= 15;
  const upper = shown.map(({ upperBound = Infinity }) => (upperBound <= ceiling ? upperBound : null));
  const lower = shown.map(({ lowerBound }) => lowerBound);
  return {
    name,
    title,
    rows: () => rows,
    svg: (size) =>
      plot(
        {
          title,
          x: { label: 'Iteration', whole: true },
          y: { label: 'Investment cost', include: [0, 1.1 * (rows.at(-1)?.upperBound ?? 0)] },
          series: [
            {
              ...common,
              label: 'Upper bound: best plan',
              colour: seriesColour(1),
              y: upper,
              symbol: few ? 'square' : undefined,
            },
            { ...common, label: 'Lower bound', colour: seriesColour(0), y: lower, symbol: few ? 'circle' : undefined },
          ],
          notes,
        },
        size,
      ),
  };
}
