# 25 discs on a grid gather into bilayers, with their tails inward.
screening: 4
repulsion: { strength: 0.1 }
species:
  lipid: { radius: 1 }
particles:
  - { grid: { count: [5, 5], spacing: 3 }, spread: 1 }
time: { end: 200, tolerance: 1e-2 }
tolerance: 1e-3
