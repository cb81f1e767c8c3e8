# The cross-section of a cylindrical bilayer, brought to rest. Units are pN and nm.
parameters: { gamma: 4.1, c0: 0.5, B: 0.8, p: 6, outer: 17, inner: 9, radius: (2*B + 0.75)*(outer + inner)/(4*pi) }
tension: gamma
screening: 2.5
repulsion: { strength: c0 }
species:
  lipid: { axes: [1.25, B], exponent: p }
particles:
  - { ring: { radius: radius + 1.5, count: outer }, angle: pi }
  - { ring: { radius: radius - 1.5, count: inner } }
motion: relax
tolerance: 3e-4
