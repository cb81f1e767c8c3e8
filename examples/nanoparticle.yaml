# The spectrum of a metal nanorod in water, with lengths in nanometres. Light polarized along the rod drives its plasmon.
parameters: { plasma: 138, damping: 9000 } # Drude's two frequencies, as wavelengths
equation: { type: maxwell, k: 2 pi / wavelength, epsilon: 1.33^2 }
bodies:
  - name: rod
    shape: { type: ellipsoid, axes: [35, 16, 16] }
    material: { epsilon: 9.5 - (wavelength / plasma)^2 / (1 + i * wavelength / damping) }
incident: { type: plane-wave, direction: [0, 0, 1], polarization: [1, 0, 0] }
sweep: { parameter: wavelength, from: 570, to: 690, step: 6 }
tolerance: 1e-2
outputs: { crossSections: true }
