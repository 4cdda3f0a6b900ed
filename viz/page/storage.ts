// A browser may refuse storage, or have too little. The page then works as before, and forgets on a reload.
type Area = 'localStorage' | 'sessionStorage';

export function recall<T>(area: Area, key: string): T | undefined {
  try {
    return JSON.parse(window[area].getItem(key) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(area: Area, key: string, value: unknown): void {
  try {
    window[area].removeItem(key);
    window[area].setItem(key, JSON.stringify(value));
  } catch {
    return;
  }
}
