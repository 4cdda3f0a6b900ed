/** Nodes filed by degree in doubly linked lists, so that one of the least degree is found at once. */
export class DegreeLists {
  readonly degree: Int32Array;
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private least = 0;

  constructor(size: number) {
    [this.degree, this.head, this.next, this.previous] = [0, 1, 2, 3].map(() => new Int32Array(size).fill(-1));
  }

  add(node: number, degree: number): void {
    const first = this.head[degree];
    if (first >= 0) this.previous[first] = node;
    this.next[node] = first;
    this.previous[node] = -1;
    this.head[degree] = node;
    this.degree[node] = degree;
    if (degree < this.least) this.least = degree;
  }

  remove(node: number): void {
    const before = this.previous[node];
    const after = this.next[node];
    if (after >= 0) this.previous[after] = before;
    if (before >= 0) this.next[before] = after;
    else this.head[this.degree[node]] = after;
  }

  takeLeast(): number {
    while (this.head[this.least] < 0) this.least++;
    const node = this.head[this.least];
    this.remove(node);
    return node;
  }
}
