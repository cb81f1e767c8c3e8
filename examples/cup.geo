// The part of meshed-part.yaml: gmsh -2 cup.geo writes cup.msh.
SetFactory("OpenCASCADE");
Cylinder(1) = {-0.5, 0, 0, 1, 0, 0, 0.8};
Sphere(2) = {-1, 0, 0, 0.8};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Mesh.MeshSizeMin = 0.4;
Mesh.MeshSizeMax = 0.4;
Mesh.ElementOrder = 2;
Mesh.MshFileVersion = 2.2;
Physical Surface("shell") = Surface{:};
