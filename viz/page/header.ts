import type { View } from '../protocol.js';
import { byId, element } from './dom.js';
import { VIEWS } from './fields.js';
import { recall, remember } from './storage.js';

/** Adds the tabs, and returns the function that shows what belongs to a view. */
export function tabList(onChoose: (view: View) => void): (view: View) => void {
  const views = Object.keys(VIEWS) as View[];
  const tabs = views.map((view, i) => {
    const tab = element('button', { type: 'button', role: 'tab' }, VIEWS[view]);
    tab.setAttribute('aria-controls', view);
    tab.onclick = () => {
      if (tab.ariaSelected !== 'true') onChoose(view);
    };
    tab.onkeydown = ({ key }) => {
      const move = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (move) tabs.at((i + move) % tabs.length)!.focus();
    };
    return tab;
  });
  byId('tabs').append(...tabs);
  return (view) => {
    tabs.forEach((tab, i) => (tab.ariaSelected = String(views[i] === view)));
    for (const node of document.querySelectorAll<HTMLElement>('[data-views]'))
      node.hidden = !node.dataset.views!.split(' ').includes(view);
  };
}

export function wireTheme(): void {
  const select = byId<HTMLSelectElement>('theme');
  const apply = () => (document.documentElement.dataset.theme = select.value);
  select.value = recall('localStorage', 'theme') ?? 'system';
  select.onchange = () => remember('localStorage', 'theme', apply());
  apply();
}

export function wireCopy(): void {
  const [copy, command] = [byId('copy'), byId('command')];
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(command.textContent);
      copy.textContent = 'Copied';
      setTimeout(() => (copy.textContent = 'Copy'), 1500);
    } catch {
      // A page served to another machine over plain HTTP has no clipboard.
      getSelection()?.selectAllChildren(command);
    }
  };
}
