/** Compares Octopus versions by year and release, the two numbers that its API changes with. */
export function compareVersions(a: string, b: string): number {
  const [[aYear = 0, aRelease = 0], [bYear = 0, bRelease = 0]] = [numbersOf(a), numbersOf(b)];
  return aYear - bYear || aRelease - bRelease;
}

const numbersOf = (version: string): number[] => version.split('.').map((part) => Number.parseInt(part, 10) || 0);
