export interface Complex {
  readonly re: number;
  readonly im: number;
}

export type Scalar = number | Complex;

export function complex(value: Scalar, im = 0): Complex {
  return typeof value === 'number' ? { re: value, im } : value;
}

export function plus(left: Scalar, right: Scalar): Complex {
  const [a, b] = [complex(left), complex(right)];
  return { re: a.re + b.re, im: a.im + b.im };
}

export function times(left: Scalar, right: Scalar): Complex {
  const [a, b] = [complex(left), complex(right)];
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function over(left: Scalar, right: Scalar): Complex {
  const b = complex(right);
  const size = magnitude(b);
  const { re, im } = times(left, { re: b.re / size, im: -b.im / size });
  return { re: re / size, im: im / size };
}

export function magnitude(value: Scalar): number {
  return typeof value === 'number' ? Math.abs(value) : Math.hypot(value.re, value.im);
}
