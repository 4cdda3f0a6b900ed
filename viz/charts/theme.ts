// Colours are CSS variables, set for light and dark in viz/page/figure.css. The fallbacks are the light theme.

export const INK = 'var(--ink, #1c2330)';
export const MUTED = 'var(--muted, #596273)';
export const GRID = 'var(--grid, #e2e5ea)';
/** What a chart is drawn on. `--panel` is what lies behind and between the charts. */
export const PAPER = 'var(--paper, #ffffff)';
export const PANEL = 'var(--panel, #f4f5f7)';
export const ACCENT = 'var(--accent, #0072b2)';
export const WARN = 'var(--warn, #c2410c)';

export const FONT = 'Helvetica, Arial, sans-serif';

/** From the colour-blind-safe palettes of Okabe and Ito and of Paul Tol. */
const SERIES = '#0072b2 #e69f00 #009e73 #cc79a7 #56b4e9 #d55e00 #332288 #999933 #882255 #44aa99 #777777 #aa4499'.split(
  ' ',
);

export const SERIES_COUNT = SERIES.length;

export const seriesColour = (position: number): string =>
  `var(--series-${position % SERIES_COUNT}, ${SERIES[position % SERIES_COUNT]})`;

/** Many drawing and typesetting programs do not know CSS variables, so a saved file has the light colours themselves. */
export const withPlainColours = (svg: string): string => svg.replace(/var\(--[\w-]+, (#\w+)\)/g, '$1');
