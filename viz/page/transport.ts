import { button, element, setText } from './dom.js';

export interface Player {
  setPlaying(playing: boolean): void;
  step(): void;
  reset(): void;
}

/** Play or pause, step and reset. It starts out playing. */
export class Transport {
  playing = true;
  private readonly toggle: HTMLButtonElement;

  constructor(parent: HTMLElement, player: Player, ...extras: HTMLElement[]) {
    const set = (playing: boolean) => {
      this.show(playing);
      player.setPlaying(playing);
    };
    const step = () => {
      if (this.playing) set(false);
      player.step();
    };
    this.toggle = button('Pause', () => set(!this.playing), 'primary');
    const buttons = [this.toggle, button('Step', step), button('Reset', () => player.reset())];
    parent.append(element('fieldset', { className: 'transport live', ariaLabel: 'Playback' }, ...buttons, ...extras));
  }

  show(playing: boolean): void {
    this.playing = playing;
    setText(this.toggle, playing ? 'Pause' : 'Play');
  }
}
