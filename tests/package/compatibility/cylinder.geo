// To make cylinder.msh: gmsh cylinder.geo -3 -order 2 -format msh41
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 1, 1};
Physical Volume("solid") = {1};
Physical Surface("wall") = {1};
Mesh.MeshSizeMin = 0.7;
Mesh.MeshSizeMax = 0.7;
