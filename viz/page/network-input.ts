// The pointer and the keys over a graph. Targets are found by geometry, so a canvas works as an SVG does.
import type { Point } from '../charts/network-layout.js';
import { linkAt, nodeAt, type Drawing } from '../charts/network-shapes.js';
import { highlightAgent, linked } from './linking.js';

export interface NetworkActions {
  onSelect?(unit: number): void;
  onLinkClick?(link: number): void;
}

const ARROWS: Record<string, number> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

export function listen(stage: HTMLElement, current: () => Drawing | undefined, actions: NetworkActions): void {
  function point({ clientX, clientY }: PointerEvent): { node?: number; link?: number } {
    const drawing = current();
    const { left, top } = stage.getBoundingClientRect();
    const at: Point = [clientX - left, clientY - top];
    const node = drawing && nodeAt(drawing, at);
    const link = drawing && node === undefined && actions.onLinkClick ? linkAt(drawing, at) : undefined;
    stage.style.cursor = (node !== undefined && actions.onSelect) || link !== undefined ? 'pointer' : '';
    highlightAgent(node);
    return { node, link };
  }

  // No `click` comes when the shape that was pressed has been redrawn before the release.
  let pressed: ReturnType<typeof point> = {};
  stage.onpointerdown = (event) => void (pressed = event.button === 0 ? point(event) : {});
  stage.onpointerup = (event) => {
    const { node, link } = point(event);
    if (node !== undefined && node === pressed.node) actions.onSelect?.(node);
    if (link !== undefined && link === pressed.link) actions.onLinkClick?.(link);
    pressed = {};
  };
  stage.onpointermove = (event) => void point(event);
  stage.onpointerleave = ({ pointerType }) => {
    if (pointerType !== 'touch') highlightAgent(undefined);
  };

  stage.onfocus = () => {
    if (stage.matches(':focus-visible')) highlightAgent(linked.agent ?? 0);
  };
  stage.onblur = () => highlightAgent(undefined);
  stage.onkeydown = (event) => {
    const { key } = event;
    const { agent } = linked;
    const count = current()?.nodes.length;
    if (!count || event.altKey || event.ctrlKey || event.metaKey) return;
    if (key in ARROWS) highlightAgent(agent === undefined ? 0 : (agent + ARROWS[key] + count) % count);
    else if (key === 'Home' || key === 'End') highlightAgent(key === 'Home' ? 0 : count - 1);
    else if (key === 'Escape') highlightAgent(undefined);
    else if (key === 'Enter' && agent !== undefined) actions.onSelect?.(agent);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
}
