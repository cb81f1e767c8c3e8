// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** A circle. */
    'shape:circle': {
      /** Its centre. */
      center?: core.VectorInput;
      /** Its radius. */
      radius?: core.RealInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle, anticlockwise about the origin. It is applied second. */
      rotate?: core.RealInput;
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** An ellipse with its axes along x and y. */
    'shape:ellipse': {
      /** Its centre. */
      center?: core.VectorInput;
      /** Its semi-axes, along x and along y. */
      axes: core.VectorInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle, anticlockwise about the origin. It is applied second. */
      rotate?: core.RealInput;
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** A closed curve given by formulas in t. It may have corners. */
    'shape:curve': {
      /** x as an expression in t. */
      x: core.CurveInput;
      /** y as an expression in t. */
      y: core.CurveInput;
      /** The first and last values of t; 0 and 2π if left out. */
      range?: core.VectorInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle, anticlockwise about the origin. It is applied second. */
      rotate?: core.RealInput;
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** Straight sides through a list of vertices. */
    'shape:polygon': {
      /** Its vertices in order, either way round. */
      vertices: ReadonlyArray<core.VectorInput>;
      /** A name for each side, in place of its number. Side 1 runs from the first vertex to the second. */
      names?: ReadonlyArray<string>;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle, anticlockwise about the origin. It is applied second. */
      rotate?: core.RealInput;
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** A rectangle, with the sides left, right, bottom and top. */
    'shape:rectangle': {
      /** Its lower left corner. */
      min: core.VectorInput;
      /** Its upper right corner. */
      max: core.VectorInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle, anticlockwise about the origin. It is applied second. */
      rotate?: core.RealInput;
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** A closed outline made of lines and curves, end to end. */
    'shape:path': {
      /** In order round the shape, each in either direction: {from, to} or {x, y, range}. */
      pieces: ReadonlyArray<{
        /** What `sides` calls it; its number, from 1, if left out. */
        name?: string;
        /** One end of a line. */
        from?: core.VectorInput;
        /** The other end of the line. */
        to?: core.VectorInput;
        /** x on a curve, as an expression in t. */
        x?: core.CurveInput;
        /** y on the curve, as an expression in t. */
        y?: core.CurveInput;
        /** The first and last values of t. */
        range?: core.VectorInput;
      }>;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle, anticlockwise about the origin. It is applied second. */
      rotate?: core.RealInput;
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** An open curve given by formulas in t: a screen with no thickness. */
    'shape:arc': {
      /** x as an expression in t. */
      x: core.CurveInput;
      /** y as an expression in t. */
      y: core.CurveInput;
      /** The first and last values of t. The normal points to the right of the way. */
      range: core.VectorInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle, anticlockwise about the origin. It is applied second. */
      rotate?: core.RealInput;
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** A spline through the points in a file, with its corners kept. */
    'shape:points': {
      /** x and y in order round the shape, or an aerofoil in Selig's or Lednicer's layout. */
      file: string;
      /** The least turn that makes a point a corner, such as 20 deg; 0 gives a polygon. Judged if left out. */
      cornerAngle?: core.RealInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle, anticlockwise about the origin. It is applied second. */
      rotate?: core.RealInput;
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** A sphere. */
    'shape:sphere': {
      /** Its centre. */
      center?: core.VectorInput;
      /** Its radius. */
      radius?: core.RealInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle about z; in 3D also angles about x, y and z in turn, or {axis, angle}. It is applied second. */
      rotate?: core.RealInput | core.VectorInput | {
        /** Its direction. */
        axis: core.VectorInput;
        /** By the right-hand rule. */
        angle: core.RealInput;
      };
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** An ellipsoid with its axes along x, y and z. */
    'shape:ellipsoid': {
      /** Its centre. */
      center?: core.VectorInput;
      /** Its semi-axes, along x, y and z. */
      axes: core.VectorInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle about z; in 3D also angles about x, y and z in turn, or {axis, angle}. It is applied second. */
      rotate?: core.RealInput | core.VectorInput | {
        /** Its direction. */
        axis: core.VectorInput;
        /** By the right-hand rule. */
        angle: core.RealInput;
      };
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** A box, with the sides left and right (x), front and back (y), bottom and top (z). */
    'shape:box': {
      /** The corner with the least coordinates. */
      min: core.VectorInput;
      /** The opposite corner. */
      max: core.VectorInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle about z; in 3D also angles about x, y and z in turn, or {axis, angle}. It is applied second. */
      rotate?: core.RealInput | core.VectorInput | {
        /** Its direction. */
        axis: core.VectorInput;
        /** By the right-hand rule. */
        angle: core.RealInput;
      };
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** A cylinder with flat ends. Its sides are bottom (at `from`), top (at `to`) and mantle. */
    'shape:cylinder': {
      /** The centre of one end. */
      from: core.VectorInput;
      /** The centre of the other. */
      to: core.VectorInput;
      /** Its radius. */
      radius: core.RealInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle about z; in 3D also angles about x, y and z in turn, or {axis, angle}. It is applied second. */
      rotate?: core.RealInput | core.VectorInput | {
        /** Its direction. */
        axis: core.VectorInput;
        /** By the right-hand rule. */
        angle: core.RealInput;
      };
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** A cylinder whose radius varies along its axis, with flat ends. Its sides are bottom, top and mantle. */
    'shape:revolution': {
      /** The centre of one end. */
      from: core.VectorInput;
      /** The centre of the other. */
      to: core.VectorInput;
      /** Its radius, as an expression in t, which runs from 0 at `from` to 1 at `to`. */
      radius: core.CurveInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle about z; in 3D also angles about x, y and z in turn, or {axis, angle}. It is applied second. */
      rotate?: core.RealInput | core.VectorInput | {
        /** Its direction. */
        axis: core.VectorInput;
        /** By the right-hand rule. */
        angle: core.RealInput;
      };
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** A torus about the z axis. */
    'shape:torus': {
      /** Its centre. */
      center?: core.VectorInput;
      /** The distance from the centre to the middle of the tube, and the tube's radius. */
      radii: core.VectorInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle about z; in 3D also angles about x, y and z in turn, or {axis, angle}. It is applied second. */
      rotate?: core.RealInput | core.VectorInput | {
        /** Its direction. */
        axis: core.VectorInput;
        /** By the right-hand rule. */
        angle: core.RealInput;
      };
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** A closed surface given by formulas in u and v. It closes as a torus does, or as a sphere with two poles. */
    'shape:surface': {
      /** x as an expression in u and v. */
      x: core.RealInput;
      /** y as an expression in u and v. */
      y: core.RealInput;
      /** z as an expression in u and v. */
      z: core.RealInput;
      /** The first and last values of u. If left out: 0 to π, -π/2 to π/2, 0 to 2π or 0 to 1, whichever closes. */
      u?: core.VectorInput;
      /** The first and last values of v. If left out: 0 to π, -π/2 to π/2, 0 to 2π or 0 to 1, whichever closes. */
      v?: core.VectorInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle about z; in 3D also angles about x, y and z in turn, or {axis, angle}. It is applied second. */
      rotate?: core.RealInput | core.VectorInput | {
        /** Its direction. */
        axis: core.VectorInput;
        /** By the right-hand rule. */
        angle: core.RealInput;
      };
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** A mesh file: cells in the plane, tetrahedra, or a closed surface in space. */
    'shape:mesh': {
      /** A Gmsh file of version 2.2 or 4.1, of the first or second order, or an STL or OBJ file. */
      file: string;
      /** The name or number of a physical group of cells or faces. The whole mesh if left out. */
      region?: string | core.RealInput;
      /** For a surface: the distance, in the file's units, within which vertices are one. */
      weld?: core.RealInput;
      /** A factor, or one for each axis; a negative one mirrors. It is applied first. */
      scale?: core.RealInput | core.VectorInput;
      /** An angle about z; in 3D also angles about x, y and z in turn, or {axis, angle}. It is applied second. */
      rotate?: core.RealInput | core.VectorInput | {
        /** Its direction. */
        axis: core.VectorInput;
        /** By the right-hand rule. */
        angle: core.RealInput;
      };
      /** A shift. It is applied last. */
      translate?: core.VectorInput;
    };
    /** Curves in the plane: apart, nested, or sharing edges where one has a material. */
    'layout:planar': object;
    /** A domain from a mesh file, with materials in its physical groups. */
    'layout:meshed': object;
    /** Boxes with parallel edges: inside a box, or touching one another in all space. */
    'layout:boxes': object;
    /** Closed surfaces in space: apart, or one inside another. */
    'layout:surfaces': object;
  }
}
