/** A new element. Strings among the children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;

export const button = (text: string, onclick: () => void, className = ''): HTMLButtonElement =>
  element('button', { type: 'button', onclick, className }, text);

let labelCount = 0;

export function labelled(text: string, control: HTMLElement, ...beside: HTMLElement[]): HTMLElement {
  control.id ||= `control-${++labelCount}`;
  return element('div', { className: 'field' }, element('label', { htmlFor: control.id }, text), control, ...beside);
}

/** Leaves equal text alone, so that a selection survives and a screen reader does not repeat it. */
export function setText(node: HTMLElement, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

/** Shows a message, or hides its place if there is none. */
export function say(node: HTMLElement, text = ''): void {
  setText(node, text);
  node.hidden = !text;
}
