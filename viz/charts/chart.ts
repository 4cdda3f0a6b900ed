import type { Cell } from '../../grid/csv.js';

export interface Size {
  width: number;
  height: number;
}

/** The size of a saved chart, whatever the window's: its labels stay legible at the width of a paper's text. */
export const SAVED_SIZE: Size = { width: 640, height: 380 };

/** Data in, SVG text out, with no DOM: the same chart draws in the page and in Node. */
export interface Chart {
  /** The stem of a saved file's name. */
  name: string;
  title: string;
  svg(size: Size): string;
  /** The data, for `toCsv`. */
  rows(): Record<string, Cell>[];
  /** What the chart shows nearest to a value on its x axis. Charts that name the same `axis` share a crosshair. */
  probe?: { axis: string; at(x: number, agent?: number): Reading | undefined };
}

export interface Reading {
  x: number;
  lines: string[];
  /** Each agent's value on the y axis, where agents are drawn one by one. */
  agents?: readonly (number | null)[];
}
