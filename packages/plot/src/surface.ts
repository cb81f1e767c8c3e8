export type Colour = readonly [red: number, green: number, blue: number];

/** In pixels, with y running down. */
export type Path = readonly (readonly [number, number])[];

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export interface TextStyle {
  readonly size: number;
  readonly anchor: 'start' | 'middle' | 'end';
  /** Reading upward. */
  readonly turned?: boolean;
}

/** What a figure is drawn on, whether as pixels or as vectors. */
export interface Surface {
  stroke(paths: readonly Path[], colour: Colour, width: number): void;
  /** `y` is the baseline. */
  text(text: string, x: number, y: number, style: TextStyle): void;
}

/** A surface that also has areas. */
export interface Canvas extends Surface {
  /** By the even-odd rule. */
  fill(paths: readonly Path[], colour: Colour): void;
  /** Whole pixels. */
  block(box: Box, colour: Colour): void;
  /** What is drawn meanwhile stays inside the box. */
  within(box: Box, draw: () => void): void;
}

export const INK: Colour = [33, 37, 41];
export const PAPER: Colour = [255, 255, 255];

export function segment(x0: number, y0: number, x1: number, y1: number): Path {
  return [
    [x0, y0],
    [x1, y1],
  ];
}

export function outlineOf({ left, top, right, bottom }: Box): Path {
  return [...segment(left, top, right, top), ...segment(right, bottom, left, bottom), [left, top]];
}
