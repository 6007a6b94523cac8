export const METHODS = [
  { value: 'gap-tv', label: 'GAP-TV (quick)' },
  { value: 'best', label: 'Best (slower)' },
] as const;
