const CLOCK = String.raw`(\d{1,2})(?:[:h](\d\d)(?::(\d\d(?:\.\d+)?))?|(?= ?[ap]))(?: ?([ap])\.?m\.?)?`;
const DATE = String.raw`(\d{1,4})[-/. ](\d{1,2}|[a-z]{3,9})[-/. ] ?(\d{1,4})`;
const TIME = new RegExp(`^(?:${DATE}(?:,? +|t|$))?(?:${CLOCK} ?(?:z|utc|([-+])(\\d\\d):?(\\d\\d)?)?)?$`, 'i');
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

export type DateOrder = 'day-first' | 'month-first';

function hoursToDate(first: string, second: string, third: string, order: DateOrder): number {
  const named = MONTHS.indexOf(second.slice(0, 3).toLowerCase()) + 1;
  const [a, b, c] = [Number(first), named || Number(second), Number(third)];
  const [year, month, day] = first.length === 4 ? [a, b, c] : named || order === 'day-first' ? [c, b, a] : [c, a, b];
  const date = new Date(Date.UTC(year < 100 ? 2000 + year : year, month - 1, day));
  return date.getUTCMonth() === month - 1 ? date.getTime() / 3.6e6 : NaN;
}

/** A clock time or a timestamp in hours, or NaN. A timestamp with no offset is taken as UTC, so the machine's zone never matters. */
export function hoursOf(text: string, order: DateOrder): number {
  const match = text.length <= 60 && TIME.exec(text.replace(/\s+/g, ' '));
  if (!match || text === '') return NaN;
  const [
    ,
    first,
    second,
    third,
    hour = '0',
    minute = '0',
    seconds = '0',
    half,
    sign,
    zoneHours = '0',
    zoneMinutes = '0',
  ] = match;
  if (+hour > (half ? 12 : 24) || +minute > 59 || +seconds >= 60) return NaN;
  const clock = (half ? (+hour % 12) + (/p/i.test(half) ? 12 : 0) : +hour) + +minute / 60 + +seconds / 3600;
  const offset = (sign === '-' ? -1 : 1) * (+zoneHours + +zoneMinutes / 60);
  return (first ? hoursToDate(first, second, third, order) : 0) + clock - offset;
}
