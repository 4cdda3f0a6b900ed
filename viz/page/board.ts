import type { Chart } from '../charts/chart.js';
import { element } from './dom.js';
import { Figure } from './figure.js';

/** A tab's charts. Old ones stay, faded, until new ones come, so that the page does not jump. */
export class Board {
  readonly node = element('div', { className: 'board' });
  private readonly figures = new Map<string, Figure>();

  constructor(parent: HTMLElement) {
    parent.append(this.node);
    this.fade();
  }

  show(charts: Chart[]): void {
    this.node.inert = false;
    for (const { name } of charts) if (!this.figures.has(name)) this.figures.set(name, new Figure(this.node));
    for (const chart of charts) this.figures.get(chart.name)!.show(chart);
  }

  fade(): void {
    this.node.inert = true;
  }
}
