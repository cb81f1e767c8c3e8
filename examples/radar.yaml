# The bistatic radar cross-section of a conducting spheroid that is lit from its tip, in the plane of E.
equation: { type: maxwell, k: 2 pi }
bodies:
  - name: spheroid
    shape: { type: ellipsoid, axes: [0.4, 0.4, 0.8] }
    boundary: conductor
incident: { type: plane-wave, direction: [0, 0, 1], polarization: [1, 0, 0] }
tolerance: 1e-2
outputs:
  farField: { count: 360, plane: zx }
  crossSections: true
