const Z = 1.959964;
const FEW_DEGREES = [12.706, 4.303, 3.182, 2.776, 2.571];

/** The two-sided 95% point of Student's t, by its series around the normal's. */
export function t95(degreesOfFreedom: number): number {
  const terms = [
    Z,
    (Z ** 3 + Z) / 4,
    (5 * Z ** 5 + 16 * Z ** 3 + 3 * Z) / 96,
    (3 * Z ** 7 + 19 * Z ** 5 + 17 * Z ** 3 - 15 * Z) / 384,
  ];
  const degrees = Math.max(1, degreesOfFreedom);
  return FEW_DEGREES[degrees - 1] ?? terms.reduce((sum, term, power) => sum + term / degrees ** power, 0);
}

/** The standard normal's distribution function, to 7 places (Abramowitz and Stegun 26.2.17). */
export function normalCdf(z: number): number {
  const step = 1 / (1 + 0.2316419 * Math.abs(z));
  const series = [1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.31938153].reduce(
    (sum, factor) => (sum + factor) * step,
    0,
  );
  const tail = (series * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  return z > 0 ? 1 - tail : tail;
}

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;
