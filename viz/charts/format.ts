import { format } from 'd3';
import { drawable, type Value } from './axis.js';

/** A number for a reader, to `digits` significant digits. */
export function readable(value: Value | undefined, digits = 6): string {
  if (!drawable(value)) return '–';
  const size = Math.abs(value);
  if (size === 0) return '0';
  return format(size < 1e-3 || size >= 1e12 ? `.${Math.min(digits - 1, 2)}~e` : `,.${digits}~r`)(value);
}

/** A number for a CSV file: empty unless it is finite. */
export const cell = (value: Value | undefined): number | undefined => (Number.isFinite(value) ? value! : undefined);

/** A number for a column of a table. One that is huge or not finite is given as by `readable`. */
export const decimals = (value: number, places: number): string =>
  drawable(value) && Math.abs(value) < 1e12 ? format(`,.${places}f`)(value) : readable(value);
