import type { Size } from '../charts/chart.js';
import type { Shape } from '../charts/network-shapes.js';

/** Shapes between two chances to pause. */
const BATCH = 300;

/** Paints out of sight, in short steps, and then shows the whole picture at once. */
export class NetworkCanvas {
  readonly node = document.createElement('canvas');
  private readonly draft = document.createElement('canvas');

  *paint(shapes: Iterable<Shape>, { width, height }: Size): Generator<void> {
    const { node, draft } = this;
    const scale = Math.min(devicePixelRatio, 2);
    Object.assign(draft, { width: Math.ceil(width * scale), height: Math.ceil(height * scale) });
    const pen = draft.getContext('2d', { willReadFrequently: true })!;
    pen.scale(scale, scale);
    const colours = new Map<string, string>();
    const plain = (colour: string): string => {
      if (!colours.has(colour)) {
        node.style.color = colour;
        colours.set(colour, getComputedStyle(node).color);
      }
      return colours.get(colour)!;
    };
    let count = 0;
    for (const { trace, fill, stroke, width = 1, opacity = 1, dash = [] } of shapes) {
      pen.globalAlpha = opacity;
      pen.beginPath();
      trace(pen);
      if (fill) {
        pen.fillStyle = plain(fill);
        pen.fill();
      }
      if (stroke) {
        pen.strokeStyle = plain(stroke);
        pen.lineWidth = width;
        pen.setLineDash(dash);
        pen.stroke();
      }
      if (++count % BATCH) continue;
      // A canvas puts its work off until it is read, and would then do it all in one go.
      pen.getImageData(0, 0, 1, 1);
      yield;
    }
    Object.assign(node, { width: draft.width, height: draft.height });
    node.getContext('2d')!.drawImage(draft, 0, 0);
  }
}
