// A unit box minus a central ball of radius 0.25.
SetFactory("OpenCASCADE");
DefineConstant[size = 0.0161];
Box(1) = {0, 0, 0, 1, 1, 1};
Sphere(2) = {0.5, 0.5, 0.5, 0.25};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Physical Volume("solid") = {3};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
