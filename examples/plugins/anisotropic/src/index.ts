// -div(A grad u) = 0 for a constant, symmetric, positive definite A. Here du/dn is the conormal flux n·A grad u.
import {
  definePlugin,
  type Equation,
  equations,
  type Fields,
  InputError,
  type Kernel,
  materials,
  type RealInput,
  type Tensor,
  z,
} from '@huygens/core';
import { greenKernel } from '@huygens/fmm/synthesis';

const ONE = { re: 1, im: 0 };

/** G = -log(x·A⁻¹x) / (4π √det A). Its derivatives, its expansions and its behaviour on curves follow from that. */
export function anisotropicKernel(tensor: Tensor): Kernel {
  return greenKernel({
    name: 'anisotropic-laplace',
    formula: '-log((yy * x^2 - 2 * xy * x * y + xx * y^2) / det) / (4 * pi * sqrt(det))',
    pde: 'xx * u_xx + 2 * xy * u_xy + yy * u_yy',
    parameters: { ...tensor, det: tensor.xx * tensor.yy - tensor.xy ** 2 },
  });
}

function options(fields: Fields): z.ZodType<Tensor> {
  return z.strictObject({
    xx: fields.real({ above: 0 }).describe('The conductivity along x.'),
    xy: fields.real().prefault(0).describe('The flux along x for a unit gradient along y.'),
    yy: fields.real({ above: 0 }).describe('The conductivity along y.'),
  });
}

function create(tensor: Tensor): Equation {
  if (tensor.xy ** 2 >= tensor.xx * tensor.yy) {
    throw new InputError('The conductivity is not positive definite.', {
      key: ['xy'],
      mend: 'Keep xy² below xx × yy.',
    });
  }
  const kernel = anisotropicKernel(tensor);
  return {
    type: 'anisotropic-laplace',
    kernel: (dimension) => (dimension === 2 ? kernel : { refused: 'anisotropic-laplace is written for the plane' }),
    conductivity: ONE,
    sourceStrength: ONE,
  };
}

export default definePlugin({
  name: 'huygens-plugin-anisotropic',
  contributes: [
    equations.provide('anisotropic-laplace', {
      summary: '-div(A grad u) = 0. In conditions and loads, du/dn is the conormal flux n·A grad u.',
      options,
      create,
    }),
    materials.provide('anisotropic-laplace', { summary: 'u and n·A grad u are continuous.', options, create }),
  ],
});

declare module '@huygens/core' {
  interface KnownChoices {
    'equation:anisotropic-laplace': { xx: RealInput; xy?: RealInput; yy: RealInput };
    'material:anisotropic-laplace': { xx: RealInput; xy?: RealInput; yy: RealInput };
  }
}
