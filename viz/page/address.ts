// The view and the settings, to and from the URL's query.
import { expectedOneOf, quote } from '../../grid/words.js';
import type { Settings, View } from '../protocol.js';
import { FIELDS, VIEWS, type Choices, type Field, type Offer } from './fields.js';

type Reading = { value: Settings[keyof Settings] } | { fault: string };

const oneOf = (text: string, options: readonly string[]): Reading =>
  options.includes(text) ? { value: text } : { fault: expectedOneOf(text, options) };

function read(field: Field, text: string, offer: Offer): Reading {
  if (field.kind === 'choice') return field.parameters && text ? { value: text } : oneOf(text, field.options(offer));
  if (field.kind === 'switch')
    return ['true', 'false'].includes(text) ? { value: text === 'true' } : { fault: 'expected true or false' };
  if (!text && field.blank) return { value: undefined };
  return text.trim() && Number.isFinite(+text) ? { value: +text } : { fault: 'expected a number' };
}

/** What cannot be read stays at its default, and is named in `faults`. */
export function readAddress(query: string, defaults: Settings, offer: Offer): Choices & { faults: string[] } {
  const values = { view: 'run' as View, ...defaults };
  const faults: string[] = [];
  for (const [key, text] of new URLSearchParams(query)) {
    const field = FIELDS.find((field) => field.key === key);
    const reading = field
      ? read(field, text, offer)
      : key === 'view'
        ? oneOf(text, Object.keys(VIEWS))
        : { fault: expectedOneOf(key, ['view', ...FIELDS.map((field) => field.key)]) };
    if ('value' in reading) Object.assign(values, { [key]: reading.value });
    else faults.push(`Ignored ${quote(`${key}=${text}`)} in the address: ${reading.fault}.`);
  }
  const { view, ...settings } = values;
  return { view, settings, faults };
}

/** An empty value stands for a default that was cleared. */
export function writeAddress({ view, settings }: Choices, defaults: Settings): string {
  const pairs = FIELDS.filter(({ key }) => (settings[key] ?? defaults[key]) !== undefined).map(({ key }) => [
    key,
    String(settings[key] ?? ''),
  ]);
  return `?${new URLSearchParams([['view', view], ...pairs])}`.replaceAll('%3A', ':');
}
