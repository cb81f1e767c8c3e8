// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** The spectral rule of Martensen, Kussmaul and Kress, for smooth closed curves. */
    'quadrature:kress': {
      /** Nodes on each curve, or a list with the domain first. It fixes the resolution. */
      nodes?: core.RealInput | ReadonlyArray<core.RealInput>;
    };
    /** Kress's rule on a mesh graded toward corners and junctions, for closed curves. */
    'quadrature:sigmoid': {
      /** Nodes on each closed curve, shared among its sides by length; or a list with a count for each side. It fixes the resolution. */
      nodes?: core.RealInput | ReadonlyArray<core.RealInput>;
      /** The power p of the sigmoid that crowds nodes toward corners. Left out, it follows the tolerance. */
      grading?: core.RealInput;
      /** How many times finer than the nodes the integrals are taken. Left out, it follows the sharpest corner, or is 1 if `nodes` is given. */
      upsampling?: core.RealInput;
    };
    /** Locally corrected Nyström on adaptive Gauss panels: any curves, with corners, junctions and free edges, and closed surfaces. */
    'quadrature:lcn': {
      /** Nodes on each panel, or on a surface along each side of one. Refinement starts from it, and may raise it. */
      order?: core.RealInput;
      /** Equal panels on each side or smooth curve, or a list of them; on a surface, along each side of each patch. It fixes the resolution. */
      panels?: core.RealInput | ReadonlyArray<core.RealInput>;
      /** Build the density's singularity into the end panels of open arcs. */
      edgeCondition?: boolean;
    };
    /** Pérez-Arancibia's subtraction of plane waves, for the combined field equation outside impenetrable bodies. */
    'quadrature:smoothed-cfie': {
      /** The rule for the smoothed integrands: spectral, of order 3, or of order 6 or 10. */
      rule?: 'martensen-kussmaul' | 'trapezoidal' | 'kapur-rokhlin';
      /** The order of kapur-rokhlin, 10 if left out. */
      order?: 6 | 10;
      /** Nodes on each closed curve, shared among its sides by length; or a list with a count for each side. It fixes the resolution. */
      nodes?: core.RealInput | ReadonlyArray<core.RealInput>;
      /** The power p of the sigmoid that crowds nodes toward corners. Left out, it follows the tolerance. */
      grading?: core.RealInput;
      /** How many times finer than the nodes the integrals are taken. Left out, it follows the sharpest corner, or is 1 if `nodes` is given. */
      upsampling?: core.RealInput;
    };
    /** Quadrature by expansion, global and two-sided, on adaptive Gauss panels: any curves but those with cusps. */
    'quadrature:qbx': {
      /** The highest mode of the expansions. By default it follows from the tolerance and the radius. */
      order?: core.RealInput;
      /** The centres' distance from the wall, in panel lengths. Refinement starts from it, and shrinks it. */
      radius?: core.RealInput;
      /** Nodes on each panel, or on a surface along each side of one. Refinement starts from it, and may raise it. */
      nodesPerPanel?: core.RealInput;
      /** Equal panels on each side or smooth curve, or a list of them; on a surface, along each side of each patch. It fixes the resolution. */
      panels?: core.RealInput | ReadonlyArray<core.RealInput>;
      /** Sources for each node, everywhere. Panels near a centre are upsampled further, as far as it needs. */
      upsampling?: core.RealInput;
    };
  }
}
