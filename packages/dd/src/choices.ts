// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** Domain decomposition: each material is solved alone, and they exchange Robin data. It needs kress or sigmoid. */
    'formulation:boundary-dd': {
      /** The T in the data ρ du/dn + T u that subdomains exchange: -ik, the neighbour's Dirichlet-to-Neumann map, or the square root that approximates it. */
      transmission?: 'robin' | 'dtn' | 'square-root';
      /** Merge the bounded subdomains in a tree, by LU or by a Neumann series, so that the solver sees only the outer boundary. */
      elimination?: 'none' | 'lu' | 'neumann';
      /** The highest power in the Neumann series, on a fixed mesh. By default it is summed until its terms vanish or begin to grow. */
      terms?: core.RealInput;
    };
    /** Overlapping domain decomposition: direct solves on subdomains, and a coarse space between them. */
    'preconditioner:schwarz': {
      /** The first level. By default asm with cg, ras on other definite systems, soras for mixed elasticity, or oras. */
      variant?: 'asm' | 'ras' | 'oras' | 'soras' | 'alternating';
      /** How the cells are divided. */
      partition?: core.ChoiceInput<'partition'>;
      /** The layers of cells added to each part. By default 2 in 2D and 1 in 3D. */
      overlap?: core.RealInput;
      /** The partition of unity: falling over the overlap, shared equally, or with one owner for each unknown. */
      weights?: 'smooth' | 'multiplicity' | 'boolean';
      /** The condition on the cuts, for oras, soras and geneo2. By default impedance for waves, and else robin. */
      interface?: core.ChoiceInput<'interface'>;
      /** The second level. By default none if the variant is given, and otherwise one that suits the equation. */
      coarse?: core.ChoiceInput<'coarse'>;
      /** How the two levels are joined. By default balancing. */
      combine?: 'balancing' | 'additive' | 'deflated' | 'generic';
      /** The direct solver of the subdomains and of the coarse problem. */
      localSolver?: core.ChoiceInput<'localSolver'>;
    };
    /** Eliminates the insides of subdomains, and iterates on their interface. */
    'preconditioner:schur': {
      /** How the cells are divided. */
      partition?: core.ChoiceInput<'partition'>;
      /** Also factors the interface system, so that one step solves it. */
      direct?: boolean;
      /** The direct solver of the subdomains and of the coarse problem. */
      localSolver?: core.ChoiceInput<'localSolver'>;
    };
    /** Preconditions the interface system by Neumann problems on the subdomains, with no coarse space. */
    'preconditioner:neumann-neumann': {
      /** How the cells are divided. */
      partition?: core.ChoiceInput<'partition'>;
      /** How subdomains share an unknown: by the diagonals of their matrices, which suits jumps, or equally. */
      weights?: 'stiffness' | 'multiplicity';
      /** The direct solver of the subdomains and of the coarse problem. */
      localSolver?: core.ChoiceInput<'localSolver'>;
    };
    /** Balancing domain decomposition: Neumann–Neumann with a coarse space, for a definite system. */
    'preconditioner:bdd': {
      /** How the cells are divided. */
      partition?: core.ChoiceInput<'partition'>;
      /** How subdomains share an unknown: by the diagonals of their matrices, which suits jumps, or equally. */
      weights?: 'stiffness' | 'multiplicity';
      /** One of geneo, floating, nicolaides. */
      coarse?: core.ChoiceInput<'coarse'>;
      /** The direct solver of the subdomains and of the coarse problem. */
      localSolver?: core.ChoiceInput<'localSolver'>;
    };
    /** Tears the subdomains apart and iterates on the forces between them, for a definite system. */
    'preconditioner:feti': {
      /** How the cells are divided. */
      partition?: core.ChoiceInput<'partition'>;
      /** How subdomains share an unknown: by the diagonals of their matrices, which suits jumps, or equally. */
      weights?: 'stiffness' | 'multiplicity';
      /** The direct solver of the subdomains and of the coarse problem. */
      localSolver?: core.ChoiceInput<'localSolver'>;
    };
    /** Carries the data of the cuts along a chain of strips, and back. */
    'preconditioner:sweep': {
      /** How many, of equal width, along the longest axis. By default each is about 40 nodes wide. */
      strips?: core.RealInput;
      /** Other parts that follow one another, such as rings. */
      partition?: core.ChoiceInput<'partition'>;
      /** The order of the solves. */
      variant?: core.ChoiceInput<'order'>;
      /** The condition on the cuts. By default pml for waves, open for convection, and otherwise optimized. */
      interface?: core.ChoiceInput<'interface'>;
      /** Whether the solver iterates on the field, or on the data of the cuts alone. */
      unknowns?: 'volume' | 'interface';
      /** The layers of cells by which each strip grows. By default 1 on the field, and 0 on the cuts. */
      overlap?: core.RealInput;
      /** By default the one with the least forecast time. */
      localSolver?: core.ChoiceInput<'localSolver'>;
    };
    /** Subdomains of any shape that exchange data on their cuts. Nodes where three or more meet are solved for together. */
    'preconditioner:non-overlapping': {
      /** By default boxes. */
      partition?: core.ChoiceInput<'partition'>;
      /** The condition on the cuts. By default pade for waves, open for convection, and otherwise optimized. */
      interface?: core.ChoiceInput<'interface'>;
      /** By default the one with the least forecast time. */
      localSolver?: core.ChoiceInput<'localSolver'>;
    };
    /** A relaxed double sweep for waves, with a small Robin coefficient on one side of each cut and a large one on the other. */
    'preconditioner:robin-robin': {
      /** How many, of equal width, along the longest axis. By default each is about 40 nodes wide. */
      strips?: core.RealInput;
      /** Other parts that follow one another, such as rings. */
      partition?: core.ChoiceInput<'partition'>;
      /** The coefficient at the far end of a strip. By default 0.01 (1 - i) √(k/L), for a cut of length L. */
      gamma1?: core.ComplexInput;
      /** The coefficient at its near end. By default (1 - i) L/h². */
      gamma2?: core.ComplexInput;
      /** The share of the new data that is taken. */
      theta?: core.RealInput;
      /** By default the one with the least forecast time. */
      localSolver?: core.ChoiceInput<'localSolver'>;
    };
    /** Inverts the Laplace operator that a wave problem and its perfectly matched layer become at zero frequency. */
    'preconditioner:zero-frequency': {
      /** The γ of the stretch 1 + σ/γ, as a multiple of the wavenumber. */
      shift?: core.RealInput;
      /** By default the one with the least forecast time. */
      localSolver?: core.ChoiceInput<'localSolver'>;
    };
    /** Equal boxes that fill the box round the mesh. */
    'partition:boxes': {
      /** How many along each axis, or in all. By default it follows from the size of the system. */
      count?: ReadonlyArray<core.RealInput> | core.RealInput;
    };
    /** Strips or slabs of equal width. */
    'partition:strips': {
      /** How many. By default it follows from the size of the system. */
      count?: core.RealInput;
      /** The axis along which they follow one another. By default the longest. */
      axis?: 'x' | 'y' | 'z';
    };
    /** Parts of equal size with short cuts, by multilevel partitioning of the graph of the cells. */
    'partition:graph': {
      /** How many. By default it follows from the size of the system. */
      count?: core.RealInput;
    };
    /** The boxes between cuts at given coordinates. */
    'partition:planes': {
      /** The values of x at which to cut. */
      x?: ReadonlyArray<core.RealInput>;
      /** The values of y at which to cut. */
      y?: ReadonlyArray<core.RealInput>;
      /** The values of z at which to cut. */
      z?: ReadonlyArray<core.RealInput>;
    };
    /** Concentric rings or shells, from the inside out. */
    'partition:rings': {
      /** How many, of equal width. By default it follows from the size of the system. */
      count?: core.RealInput;
      /** The radii of the cuts, in place of a count. */
      radii?: ReadonlyArray<core.RealInput>;
      /** By default the middle of the box round the mesh. */
      center?: core.VectorInput;
    };
    /** One level only. */
    'coarse:none': object;
    /** The constant on each subdomain, or for elasticity its rigid motions. */
    'coarse:nicolaides': object;
    /** The low modes of each subdomain's Dirichlet-to-Neumann map: below k for waves, and else below 1/diameter. */
    'coarse:dtn': object;
    /** Plane waves on the cut of each subdomain, extended into it. */
    'coarse:plane-waves': {
      /** Directions, rounded up to an even number, and in 3D to 6n² + 2. By default as many as each subdomain needs. */
      count?: core.RealInput;
      /** A wave of unit amplitude is dropped if it adds a vector shorter than this to the others. */
      filter?: core.RealInput;
    };
    /** The local modes that the first level cannot correct, whatever the contrast. It is made for asm. */
    'coarse:geneo': {
      /** Keeps the modes of N v = μ D A D v with μ < 1/tau. By default 2; more keeps fewer. */
      tau?: core.RealInput;
      /** Keeps this many on each subdomain instead. */
      count?: core.RealInput;
    };
    /** The modes of two local eigenproblems, which bound both ends of the spectrum of soras. */
    'coarse:geneo2': {
      /** Keeps the modes of N v = λ B v with λ < tau. More keeps more. */
      tau?: core.RealInput;
      /** Keeps the modes of D A D v = μ B v with μ > gamma. */
      gamma?: core.RealInput;
    };
    /** The null space of each subdomain that no condition holds in place. */
    'coarse:floating': object;
    /** The neighbour's values, on the nodes next beyond the cut: the classical method of Schwarz. */
    'interface:dirichlet': object;
    /** du/dn + α u, the condition of Lions. The two sides of a cut may differ in α. */
    'interface:robin': {
      /** In units of 1/length. By default the optimized value of order 0, facet by facet. */
      alpha?: core.ComplexInput;
      /** The α on cuts towards earlier subdomains, if it differs. */
      backward?: core.ComplexInput;
    };
    /** du/dn - iku, the condition of Després. */
    'interface:impedance': object;
    /** The Taylor series of a half-space's Dirichlet-to-Neumann map about normal incidence. */
    'interface:taylor': {
      /** 0, or 2 for a term with the second derivative along the cut. */
      order?: core.RealInput;
    };
    /** The condition of its order that damps the worst frequency of the cut most. */
    'interface:optimized': {
      /** 0, or 2 for a term with the second derivative along the cut. */
      order?: core.RealInput;
    };
    /** du/dn - ik(1 + iχ)u, which damps evanescent modes too. */
    'interface:evanescent-damping': {
      /** The χ of the condition. */
      chi?: core.RealInput;
    };
    /** A Padé approximant of the square root that is a half-space's Dirichlet-to-Neumann map. */
    'interface:pade': {
      /** The number of fractions. */
      order?: core.RealInput;
      /** How far the branch cut is turned. */
      angle?: core.RealInput;
      /** It sets the damping of grazing waves. By default that of a circle as wide as the cut. */
      curvature?: core.RealInput;
      /** Keep the fractions out of the local problems, and apply them to the jump across the cut. */
      deferred?: boolean;
    };
    /** A perfectly matched layer beyond the cut. */
    'interface:pml': {
      /** How the stretch grows with depth. */
      profile?: 'quadratic' | 'constant';
      /** Its width in cells. By default about 8 nodes, and 6 in 3D. */
      layers?: core.RealInput;
      /** The mean of what the profile adds to the offset. By default it follows from the wavenumber and the width. */
      stretch?: core.ComplexInput;
      /** Lengths are stretched by offset + stretch × profile. */
      offset?: core.RealInput;
      /** Extrude the layer from every cut. Otherwise a cut across an axis takes the mesh's own cells beyond it. */
      extruded?: boolean;
    };
    /** The exact discrete Dirichlet-to-Neumann map of all beyond the cut. Each subdomain costs a direct solve of the whole. */
    'interface:dtn': object;
    /** Nataf's open boundary conditions for convection-diffusion. On finite differences they are matched to the scheme. */
    'interface:open': {
      /** The highest derivative along the cut. */
      order?: core.RealInput;
      /** The least rate of decay, in units of 1/length, that it assumes where no flow crosses. By default one over the length of the cut. */
      floor?: core.RealInput;
    };
    /** Values where the flow enters a subdomain, and the equation without diffusion where it leaves. */
    'interface:characteristic': object;
    /** All strips at once. */
    'order:jacobi': object;
    /** All at once, and then a sweep forward. */
    'order:gauss-seidel': object;
    /** All at once, and then a sweep forward and one back. */
    'order:symmetric-gauss-seidel': object;
    /** Two sweeps at once, from either end. */
    'order:block-jacobi': object;
    /** A sweep forward and one back: the classical double sweep. */
    'order:block-gauss-seidel': object;
    /** Sweeps forward, back and forward again. */
    'order:block-symmetric-gauss-seidel': object;
  }
}
