import { readable } from '../charts/format.js';

/** Three significant digits, or all the whole ones if they are more. */
export const amount = (value: number | null): string =>
  readable(value, Math.max(3, String(Math.round(value ?? 0)).length));

export const exponentText = (exponent: number): string =>
  (Math.round(exponent * 100) / 100).toFixed(2).replace('-', '−');
