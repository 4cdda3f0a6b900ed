import { figure } from '../../grid/words.js';
import type { Batch } from './batches.js';
import type { Curves } from './curves.js';
import { varied } from './dimensions.js';
import { arrange, type Kind } from './panels.js';
import { curveDrawing, trend } from './trend.js';

const FAULTS = [
  { along: 'drop', name: 'loss', subject: 'message loss', label: 'Messages lost (%)', scale: 100, unit: '%' },
  { along: 'delay', name: 'delay', subject: 'delay', label: 'Delay (rounds)', scale: 1, unit: '' },
  {
    along: 'activity',
    name: 'activity',
    subject: 'activity',
    label: 'Agents active in a round (%)',
    scale: 100,
    unit: '%',
  },
] as const;

export const faultKinds = (batches: Batch[]): Kind[] =>
  FAULTS.map(({ along, name, subject, label, scale, unit }) => {
    const title = `Rounds against ${subject}`;
    const curves: Curves = {
      ...{ title, measure: 'rounds', joined: true, dodged: true },
      x: { label, whole: along === 'delay' },
      at: (batch) => batch[along] * scale,
    };
    const keep = (part: Batch[]) => varied(part, [along]).length > 0;
    const where = (x: number) => (unit ? figure(x) + unit : `delay ${x}`);
    return {
      ...{ name: `faults-${name}`, title },
      panels: arrange(batches, { along: [along], lines: ['rule'], fold: true, keep }),
      draw: (panel) => curveDrawing(panel, curves, trend(panel, curves, where)),
    };
  });
