import { checkCase, type Case, type Unit } from '../../case.js';
import { InputError } from '../../errors.js';
import { plural, quote } from '../../words.js';
import { costDegree, type Vocabulary } from './headings.js';
import type { Decimal } from './numerals.js';
import type { Row } from './sheet.js';
import { Table } from './table.js';

export const QUADRATIC_COLUMNS = ['a', 'c'] as const;
export type QuadraticColumn = (typeof QUADRATIC_COLUMNS)[number];

const term = (names: string) => new RegExp(`^(cost|coeff?(icient)?)?(${names})(cost)?(coeff?(icient)?|term)?$`);

const VOCABULARY = {
  id: ['text', /^(id|no|nr|(unit|gen|generator|plant)(id|no|number)?)$/],
  name: ['text', /^((unit|gen|generator|plant)?name|nom|nombre|label)$/],
  minMW: [
    'power',
    /^((pg?|power|output|gen)?min(imum)?|min(imum)?(p|power|output|gen(eration)?|capacity)|lowerlimit)$/,
  ],
  maxMW: [
    'power',
    /^((pg?|power|output|gen)?max(imum)?|max(imum)?(p|power|output|gen(eration)?|capacity)|upperlimit|capacity)$/,
  ],
  c0: ['money', term('c0|a0|const(ant)?|fixed|noload')],
  c1: ['price', term('c1|a1|lin(ear)?|marginal|variable')],
  c2: ['curvature', term('c2|a2|quad(ratic)?')],
  c3: ['cost', term('c3|a3|cubic')],
  a: ['cost', term('ai?|alpha|α')],
  b: ['price', term('bi?|beta|β')],
  c: ['cost', term('ci?|gamma|γ')],
  loadMW: ['power', /^((local)?(load|demand)|pd)$/],
  area: ['text', /^(area|zone|region)$/],
  status: ['text', /^(status|inservice|online|available)$/],
  ramp: ['ramp', /^ramp(rate|limit)?$/],
  rampUpMWPerHour: ['ramp', /^(rampup(rate|limit)?|ru|ur)$/],
  rampDownMWPerHour: ['ramp', /^(rampdown(rate|limit)?|rd|dr)$/],
  initialMW: ['power', /^(initial(output|power)?|p0|pinit)$/],
  initialHours: ['time', /^initialhours$/],
  startupCost: ['money', /^start(up)?(cost)?$/],
  shutdownCost: ['money', /^shutdown(cost)?$/],
  minUpHours: ['time', /^(min(imum)?up(time|hours)?|mut)$/],
  minDownHours: ['time', /^(min(imum)?down(time|hours)?|mdt)$/],
} satisfies Vocabulary<string>;

type Field = keyof typeof VOCABULARY;

// prettier-ignore
const OPTIONAL = [
  'loadMW', 'rampUpMWPerHour', 'rampDownMWPerHour', 'initialMW', 'initialHours', 'startupCost', 'shutdownCost',
  'minUpHours', 'minDownHours',
] as const;

const maxOf = (table: Table<Field>, row: Row) =>
  /^(inf(inity)?|∞)$/i.test(table.text(row, 'maxMW')) ? Infinity : table.number(row, 'maxMW');

/** Whether these columns make sense this way round: neither a towering quadratic term nor a vanishing constant. */
function plausible(table: Table<Field>, constant: Field, quadratic: Field): boolean {
  const sensible = table.rows.filter((row) => {
    const [c0, c1, c2] = [constant, 'b' as const, quadratic].map((field) => Math.abs(table.number(row, field)));
    const sizeMW = Math.abs(maxOf(table, row));
    return c2 * sizeMW <= 10 * c1 && (c0 === 0 || c0 >= 1e-3 * c1 * sizeMW);
  });
  return sensible.length > table.rows.length / 2;
}

/** Books disagree on whether a or c is the quadratic term. The flag decides, else the headings' units, else the sizes. */
function quadraticColumn(table: Table<Field>, asked?: QuadraticColumn): [QuadraticColumn, why: string] {
  if (asked) return [asked, 'as asked'];
  const [a, c] = QUADRATIC_COLUMNS.map((field) => costDegree(table.columns.get(field)!.unit));
  if (a !== c) return [a === 2 || c === 0 ? 'a' : 'c', 'by the units in the header'];
  const fits = { a: plausible(table, 'c', 'a'), c: plausible(table, 'a', 'c') };
  if (fits.a !== fits.c) return [fits.a ? 'a' : 'c', 'by the sizes of the values; --quadratic chooses otherwise'];
  if (table.rows.every((row) => table.number(row, 'a') === table.number(row, 'c')))
    return ['a', 'as a and c are equal'];
  return table.fail(
    'the columns a, b, c are ambiguous, and their values do not show whether a or c is the quadratic term; pass --quadratic a or --quadratic c, or name them c0, c1, c2',
  );
}

/** The column for each power of P, from the constant up. */
function costColumns(table: Table<Field>, asked?: QuadraticColumn): Field[] {
  const numbered: Field[] = ['c0', 'c1', 'c2', 'c3'];
  const lettered: Field[] = ['a', 'b', 'c'];
  if (!lettered.some((field) => table.has(field))) {
    table.require('c1', 'c1 (with c0 and c2), or a, b and c');
    if (table.has('c3')) table.require('c0', 'c0, since c1, c2, c3 alone could be in either order');
    return numbered;
  }
  if (numbered.some((field) => table.has(field)))
    table.fail('the cost is given both as c0, c1, c2 and as a, b, c; keep one');
  for (const field of lettered) table.require(field, field);
  const [quadratic, why] = quadraticColumn(table, asked);
  const order = quadratic === 'a' ? lettered.toReversed() : lettered;
  const [c0, c1, c2] = order.map((field) => table.columns.get(field)!.text.replace(/\s*[([].*/s, ''));
  table.warnings.push(`The cost is read as ${c0} + ${c1} P + ${c2} P^2, with ${c2} as the quadratic term, ${why}.`);
  return order;
}

function inService(table: Table<Field>, row: Row): boolean {
  const status = table.text(row, 'status');
  if (/^(0|false|no|n|off|offline|out)$/i.test(status)) return false;
  if (!table.has('status') || /^(1|true|yes|y|on|online|in)$/i.test(status)) return true;
  throw new InputError(`line ${row.line}: the status is ${quote(status)}; expected 1 or 0`);
}

export function readUnitTable(
  text: string,
  name: string,
  options: { decimal?: Decimal; quadratic?: QuadraticColumn },
): Case {
  const table = new Table<Field>(text, VOCABULARY, {
    ...options,
    example: 'id,c0,c1,c2,minMW,maxMW',
    repeatable: 'id',
  });
  const { columns, warnings } = table;
  table.require('maxMW', 'maxMW or Pmax');
  const terms = costColumns(table, options.quadratic);
  if (!table.has('minMW')) warnings.push('There is no minMW column, so every minimum is 0.');
  if (!table.has(terms[2])) warnings.push('There is no c2 column, so every cost is linear.');
  if (columns.get('maxMW')!.scale !== 1 && !columns.get(terms[1])!.unit) {
    warnings.push('The limits were converted to MW. The cost columns name no unit, so they are taken with P in MW.');
  }

  const idField = table.has('id') ? 'id' : 'name';
  const rows = table.rows.filter((row) => inService(table, row));
  if (rows.length < table.rows.length)
    warnings.push(`${plural(table.rows.length - rows.length, 'unit')} out of service left out.`);
  const units = rows.map((row, i): Unit => {
    const unit: Unit = {
      id: table.has(idField) ? table.text(row, idField) : `G${i + 1}`,
      cost: { coefficients: terms.map((field) => (table.has(field) ? table.number(row, field) : 0)) },
      minMW: table.has('minMW') ? table.number(row, 'minMW') : 0,
      maxMW: maxOf(table, row),
    };
    if (table.text(row, 'area')) unit.area = table.text(row, 'area');
    for (const field of OPTIONAL) {
      const value =
        table.optionalNumber(row, field) ?? (field.startsWith('ramp') ? table.optionalNumber(row, 'ramp') : undefined);
      if (value !== undefined) unit[field] = value;
    }
    return unit;
  });
  return checkCase({ name, units, warnings }, (i) => `line ${rows[i].line}`);
}
