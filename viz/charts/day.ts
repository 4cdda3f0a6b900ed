import { range } from 'd3';
import { clamp } from '../../grid/numbers.js';
import { plural } from '../../grid/words.js';
import type { DayView } from '../data.js';
import { drawable, type Value } from './axis.js';
import type { Chart } from './chart.js';
import { cell, readable } from './format.js';
import { plot, type Plot } from './plot.js';
import type { Series } from './series.js';
import { ACCENT, INK, MUTED, WARN, seriesColour } from './theme.js';

/** The first `periods` values, each held through its period. */
function steps(values: readonly Value[], periods: number) {
  const y = periods > 0 ? [...values.slice(0, periods), values[periods - 1]] : [];
  return { x: range(y.length), y, stepped: true };
}

/** Outputs pile up from zero, and those of units that draw power hang below it. */
function stack({ outputs, times }: DayView, periods: number): { layers: Series[]; reach: number[] } {
  const piles = [1, -1].map((sign) => ({ sign, level: times.map(() => 0) }));
  const layers = outputs.flatMap(({ id, outputMW }, k) =>
    piles.flatMap((pile): Series[] => {
      const part = outputMW.map((value) => (drawable(value) && value * pile.sign > 0 ? value : 0));
      if (!part.some(Boolean)) return [];
      const low = steps(pile.level, periods).y;
      pile.level = pile.level.map((level, t) => level + part[t]);
      return [
        {
          kind: 'band',
          label: id,
          minor: true,
          colour: seriesColour(k),
          opacity: 0.85,
          low,
          ...steps(pile.level, periods),
        },
      ];
    }),
  );
  return { layers, reach: piles.flatMap(({ level }) => level) };
}

/** Each is a band between the load and what was made. A symbol marks it too, since the band may be very thin. */
function shortfalls(day: DayView, periods: number): Series[] {
  const kinds = [
    { label: 'Unserved', energy: day.unservedMWh, sign: -1, colour: WARN, symbol: 'triangle' },
    { label: 'Surplus', energy: day.surplusMWh, sign: 1, colour: INK, symbol: 'diamond' },
  ] as const;
  return kinds.flatMap(({ label, energy, sign, colour, symbol }): Series[] => {
    if (!energy.some((value) => value > 0)) return [];
    const edge = day.demandMW.map((demand, t) => demand + (sign * energy[t]) / day.stepHours);
    const hit = range(periods).filter((t) => energy[t] > 0);
    const [x, y] = [hit.map((t) => t + 0.5), hit.map((t) => Math.max(edge[t], day.demandMW[t]))];
    return [
      { kind: 'band', colour, opacity: 0.35, low: steps(day.demandMW, periods).y, ...steps(edge, periods) },
      { kind: 'points', label, colour, symbol, x, y },
    ];
  });
}

/** The axes span the whole day, so that they keep still while `upTo` grows. */
export function dayCharts(day: DayView, upTo = day.times.length): Chart[] {
  const { times, demandMW, unservedMWh, surplusMWh, rampBound } = day;
  const periods = clamp(Math.floor(upTo), 0, times.length);
  const spans = range(periods).flatMap((t): [number, number][] => (rampBound[t] > 0 ? [[t, t + 1]] : []));

  const chart = (
    name: string,
    title: string,
    parts: () => Pick<Plot, 'y' | 'series'>,
    row: (t: number) => object,
    read: (t: number) => string[],
  ): Chart => ({
    name,
    title,
    svg(size) {
      const x = { label: 'Time', names: times, include: [0, times.length] };
      return plot({ title, x, regions: [{ label: 'Held by a ramp', colour: MUTED, spans }], ...parts() }, size);
    },
    rows: () => times.map((time, t) => ({ time, ...row(t) })),
    probe: {
      axis: 'period',
      at(x) {
        const t = clamp(Math.floor(x), 0, times.length - 1);
        return t < periods ? { x: t + 0.5, lines: [`Time ${times[t]}`, ...read(t)] } : undefined;
      },
    },
  });

  const outputs = chart(
    'day-outputs',
    'Outputs under the load curve',
    () => {
      const { layers, reach } = stack(day, periods);
      const load = { label: 'Load', colour: INK, width: 2, ...steps(demandMW, times.length) };
      const marks = shortfalls(day, periods);
      const include = [0, ...[...reach, ...demandMW].map((value) => value * 1.05)];
      return { y: { label: 'Power (MW)', include }, series: [...layers, load, ...marks] };
    },
    (t) => ({
      ...{
        demandMW: demandMW[t],
        unservedMWh: cell(unservedMWh[t]),
        surplusMWh: cell(surplusMWh[t]),
        rampBound: rampBound[t],
      },
      ...Object.fromEntries(day.outputs.map(({ id, outputMW }) => [`${id} MW`, cell(outputMW[t])])),
    }),
    (t) => [
      `Load ${readable(demandMW[t])} MW`,
      ...(unservedMWh[t] > 0 ? [`Unserved ${readable(unservedMWh[t], 4)} MWh`] : []),
      ...(surplusMWh[t] > 0 ? [`Surplus ${readable(surplusMWh[t], 4)} MWh`] : []),
      ...(rampBound[t] > 0 ? [`${plural(rampBound[t], 'unit')} held by a ramp`] : []),
    ],
  );
  const prices = chart(
    'day-prices',
    'Prices through the day',
    () => ({
      y: { label: 'Price (per MWh)', include: [...day.lambda, ...day.referenceLambda] },
      series: [
        { label: 'Agents', colour: ACCENT, width: 3, opacity: 0.8, ...steps(day.lambda, periods) },
        { label: 'Reference', colour: INK, dash: '5 3', ...steps(day.referenceLambda, periods) },
      ],
    }),
    (t) => ({ lambda: cell(day.lambda[t]), referenceLambda: cell(day.referenceLambda[t]) }),
    (t) => [`Agents ${readable(day.lambda[t])} per MWh`, `Reference ${readable(day.referenceLambda[t])}`],
  );
  return [outputs, prices];
}
