/** Far above real use. They make a wrong or hostile file fail at once, instead of slowly. */
export const LIMITS = {
  bytes: 1_048_576,
  nesting: 20,
  aliases: 100,
  patternLength: 1000,
} as const;
