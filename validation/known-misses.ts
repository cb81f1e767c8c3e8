import type { Experiment, Row } from './experiment.ts';

/** A figure that is known to lie outside its margin. The page shows it as missed, and it may not grow beyond `most`. */
export interface KnownMiss {
  readonly source: RegExp;
  readonly row: string;
  readonly most: number;
  /** For a figure that is better the larger it is: it may not fall below this. */
  readonly least?: number;
  readonly cause: string;
}

const OTHER_RULE = "Probably because our rule splits D' directly, where the paper's differentiates the density.";

const CORNER_FIX = "Our corner fix of D acts at each wall's nearest node, and the paper's on the diagonal.";

const CARTESIAN =
  "We interpolate Cartesian components, so between the nodes of a curved panel the current has a normal part, which the paper's basis has not. At an odd order its effect does not average out, and the slope is then the order.";

const KNOWN_MISSES: readonly KnownMiss[] = [
  { source: /^Jerez.*able 1$/, row: 'ω = 1, DtN: steps', most: 11, cause: CORNER_FIX },
  { source: /^Jerez.*able 3$/, row: 'ω = 4, classical Robin: steps', most: 91, cause: CORNER_FIX },
  { source: /^Jerez.*able 1$/, row: 'ω = 1, multitrace: steps', most: 420, cause: OTHER_RULE },
  { source: /^Jerez.*able 3$/, row: 'ω = 4, multitrace: steps', most: 209, cause: OTHER_RULE },
  {
    source: /^Canino.*quarter/,
    row: 'mfie, order 1: slope from 4 to 8 panels a side',
    least: 1,
    most: 2,
    cause: CARTESIAN,
  },
  {
    source: /^Canino.*quarter/,
    row: 'mfie, order 3: slope from 3 to 4 panels a side',
    least: 2.5,
    most: 5,
    cause: CARTESIAN,
  },
  {
    source: /^Canino.*Table II$/,
    row: "radius 2.7 wavelengths, 4800 currents for the paper's 5400",
    most: 0.14,
    cause: CARTESIAN,
  },
  { source: /^Pérez/, row: 'Neumann, k = 1, MK, not smoothed: error', most: 5.3e-5, cause: OTHER_RULE },
  { source: /^Domínguez.*able 1$/, row: 'X = 256, CFIERPS: steps', most: 34, cause: OTHER_RULE },
  {
    source: /^Anand.*able 1$/,
    row: 'teardrop, k = 256, N = 2048: steps',
    most: 141,
    cause: 'The paper does not state its η for this row.',
  },
  {
    source: /^Conen.*6\.5\.4$/,
    row: 'k = 5, n = 400, 2 layers, DtN: steps',
    most: 78,
    cause: 'We take fewer steps. The thesis does not state the strength of its source: with h² for our h, we take 77.',
  },
  {
    source: /^Fikl/,
    row: '70 proxies, δ = -0.2',
    most: 1.2e-4,
    cause: 'These proxies cut through their block, so the error is that of a method that fails by design.',
  },
];

export function knownMiss({ source }: Experiment, { name, ours }: Row): KnownMiss | undefined {
  return KNOWN_MISSES.find(
    (miss) => miss.source.test(source) && miss.row === name && ours <= miss.most && ours >= (miss.least ?? -Infinity),
  );
}
