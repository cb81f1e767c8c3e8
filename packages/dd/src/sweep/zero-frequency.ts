// Sections 3.3 and 3.5 of Midura's thesis: the layer's stretch 1 + iσ/(k + iγ) stays finite at k = 0, where it is the real 1 + σ/γ.
import { InputError, isRefusal, preconditioners, z } from '@huygens/core';
import { written } from '../options.ts';
import { cheapestSolver, localSolverField } from './plan.ts';

export const zeroFrequency = preconditioners.provide('zero-frequency', {
  onlyByName: true,
  summary: 'Inverts the Laplace operator that a wave problem and its perfectly matched layer become at zero frequency.',
  options: (fields) =>
    z.strictObject({
      shift: fields
        .real({ above: 0 })
        .prefault(0.4)
        .describe('The γ of the stretch 1 + σ/γ, as a multiple of the wavenumber.'),
      localSolver: localSolverField(fields),
    }),
  create: ({ shift, localSolver }, catalogue) => ({
    assess(system) {
      if (system.volume?.kind !== 'waves') return { refused: 'it is for waves on a volume mesh' };
      const best = cheapestSolver(localSolver, system, catalogue);
      if (isRefusal(best)) return best;
      const { seconds, bytes, solveSeconds, choice } = best;
      return {
        needs: ['sparse'],
        settings: { shift, localSolver: written(choice) },
        seconds,
        bytes,
        applySeconds: solveSeconds,
        // Each mode below the wavenumber takes about a step.
        iterations: Math.ceil(40 + (2 * system.wavelengths) ** system.volume.dimension),
        async prepare(operator, _tolerance, context) {
          const factors = await context.workspace.scoped((scratch) => {
            const matrix = operator.atRest?.(1 / shift, scratch);
            return (
              matrix &&
              choice.create().factor([{ matrix, symmetry: operator.symmetry, places: operator.places?.() }], context)
            );
          });
          if (!factors || factors.deficiency[0] > 0) {
            throw new InputError('This problem has no regular counterpart at zero frequency.', {
              mend: 'Choose another preconditioner, such as sweep.',
              key: ['method', 'solver', 'preconditioner'],
            });
          }
          return {
            async precondition(x, y) {
              y.set(x);
              factors.solve([{ system: 0, vectors: y, count: 1 }]);
            },
          };
        },
      };
    },
  }),
});
