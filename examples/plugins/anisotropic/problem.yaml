# A slanted crystal, held at u = x + 2y on the left and fed that field's conormal flux on the other sides.
plugins: [huygens-plugin-anisotropic]
equation: { type: anisotropic-laplace, xx: 4, xy: 1, yy: 2 }
domain:
  shape: { type: rectangle, min: [0, 0], max: [2, 1] }
  boundary: { type: neumann, value: 6 nx + 5 ny }
  sides: { left: { type: dirichlet, value: x + 2 y } }
tolerance: 1e-9
outputs:
  points: [[1.5, 0.25]]
  gradient: true
