import { listed } from '../../grid/words.js';
import { dataRow, MEASURES, middle, type Batch, type Quantity } from './batches.js';
import { drawCurves, inOrder, type Curves } from './curves.js';
import type { Drawing, Panel } from './panels.js';
import { amount } from './numbers.js';

/** How each line's median changes between its first and last points at which every seed converged. */
export function trend({ lines }: Panel, { at, measure }: Curves, where: (x: number) => string): string {
  const told = lines.flatMap(({ label, batches }) => {
    const sound = inOrder(batches, at).filter(({ failed }) => failed.length === 0);
    const ends = [...new Set([sound[0], sound.at(-1)])].filter((batch) => batch !== undefined);
    const values = ends.map((batch) => `${amount(middle(batch.converged, measure))} at ${where(at(batch)!)}`);
    return values.length > 0 ? [`${values.join(' to ')} (${label})`] : [];
  });
  const clean = lines.every(({ batches }) => batches.every(({ failed }) => failed.length === 0));
  const lead = `${clean ? 'Median' : 'Where every seed converged, median'} ${MEASURES[measure].noun}`;
  return told.length > 0 ? `${lead}: ${listed(told, 4)}.` : '';
}

/** `across` names the measured quantities that go in the figure's data. */
export const curveDrawing = (panel: Panel, curves: Curves, finding: string, across: Quantity[] = []): Drawing => ({
  finding,
  svg: (size) => drawCurves(panel, curves, size),
  rows: () => panel.batches.map((batch: Batch) => dataRow(batch, curves.measure, across)),
});
