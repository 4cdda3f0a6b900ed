/** Lets timers, signals and sockets in during long work. Await `pause()` whenever `due` says so. */
export class Breather {
  private next = performance.now() + 50;

  get due(): boolean {
    return performance.now() >= this.next;
  }

  async pause(): Promise<void> {
    await new Promise((resume) => setImmediate(resume));
    this.next = performance.now() + 50;
  }
}
