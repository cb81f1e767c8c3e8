// Written by references.py.
export const REFERENCES = {
  laplace: {
    dirichletEllipse: [-0.50772, 0.7157],
    neumannEllipse: [0.36787, -0.50885],
    neumannSquare: [0.33958, -0.47686],
    dirichletStrip: [-0.22321, 0.29702],
    neumannStrip: [-0.17482, -0.23025],
    disc: [0.013909, -0.13695],
    ball: [0.0011143, 0.03409],
  },
  helmholtz: {
    dirichletEllipse: [{ re: -0.0073179, im: -0.76385 }, { re: 0.64481, im: 0.64004 }],
    neumannEllipse: [{ re: -0.31756, im: 0.17713 }, { re: 0.12263, im: -0.41732 }],
    neumannSquare: [{ re: -0.31268, im: 0.060931 }, { re: 0.20023, im: -0.33595 }],
    dirichletStrip: [{ re: 0.21166, im: -0.30582 }, { re: 0.08569, im: 0.42734 }],
    neumannStrip: [{ re: 0.13805, im: 0.18527 }, { re: 0.26114, im: 0.009981 }],
    disc: [{ re: 0.014772, im: -0.085265 }, { re: 0.094098, im: -0.05483 }],
    ball: [{ re: -0.019522, im: -0.0045627 }, { re: 0.018421, im: -0.0446 }],
  },
  yukawa: {
    dirichletEllipse: [-0.27981, 0.53528],
    neumannEllipse: [0.13062, -0.24859],
    neumannSquare: [0.11163, -0.21847],
    dirichletStrip: [-0.095856, 0.1763],
    neumannStrip: [-0.047757, -0.089216],
    disc: [-0.0011445, 0.0032437],
    ball: [-0.00016541, 0.0013012],
  },
};
