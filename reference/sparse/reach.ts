import type { Pattern } from './matrix.js';
import type { Triangle } from './triangle.js';

/** Finds which rows of `L \ column` can be nonzero, by a depth-first search through the columns of L found so far. */
export class Reach {
  /** From the position that `find` returns to the end: the rows, each before all those that it changes. */
  readonly rows: Int32Array;
  private readonly visited: Int32Array;
  private readonly stack: Int32Array;
  private readonly resume: Int32Array;

  /** `stepOf` gives the step at which each row was the pivot, or -1. */
  constructor(
    private readonly pattern: Pattern,
    private readonly lower: Triangle,
    private readonly stepOf: Int32Array,
  ) {
    [this.rows, this.visited, this.stack, this.resume] = [0, 1, 2, 3].map(() => new Int32Array(pattern.size).fill(-1));
  }

  find(column: number): number {
    const { pattern, stepOf, rows, visited, stack, resume } = this;
    const { start, row } = this.lower;
    let top = pattern.size;
    for (let entry = pattern.start[column]; entry < pattern.start[column + 1]; entry++) {
      if (visited[pattern.row[entry]] === column) continue;
      stack[0] = pattern.row[entry];
      for (let depth = 0; depth >= 0;) {
        const node = stack[depth];
        const step = stepOf[node];
        const end = step < 0 ? 0 : start[step + 1];
        let p = step < 0 ? 0 : visited[node] === column ? resume[depth] : start[step];
        visited[node] = column;
        while (p < end && visited[row[p]] === column) p++;
        if (p < end) {
          resume[depth] = p + 1;
          stack[++depth] = row[p];
        } else rows[--top] = stack[depth--];
      }
    }
    return top;
  }
}
