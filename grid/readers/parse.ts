import type { Case } from '../case.js';
import { within } from '../errors.js';
import { checkFileSize } from '../files.js';
import { readJsonCase } from './json-case.js';
import { readMatpowerCase } from './matpower/case.js';
import { decode } from './text.js';

export interface ReadOptions {
  /** The code page of a file that is not Unicode, such as `windows-1251`. */
  encoding?: string;
}

/** Reads a case from a file's content. `fileName` tells the format, and is what error messages call the file. */
export function parseCase(content: Uint8Array | string, fileName: string, options: ReadOptions = {}): Case {
  checkFileSize(fileName, content.length);
  return within(fileName, () => {
    const { text } = decode(content, options.encoding);
    const name = fileName.replace(/^.*[/\\]/, '').replace(/\.\w+$/, '');
    const grid = /\.m$/i.test(fileName) ? readMatpowerCase(text, name) : readJsonCase(text, name);
    return { ...grid, source: { case: fileName, encoding: options.encoding } };
  });
}
