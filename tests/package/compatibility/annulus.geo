// The annulus 1 < r < 2: triangles above the x axis, quadrilaterals below. Second order.
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0, 0.4}; Point(3) = {0, 1, 0, 0.4}; Point(4) = {-1, 0, 0, 0.4}; Point(5) = {0, -1, 0, 0.4};
Point(6) = {2, 0, 0, 0.4}; Point(7) = {0, 2, 0, 0.4}; Point(8) = {-2, 0, 0, 0.4}; Point(9) = {0, -2, 0, 0.4};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 5}; Circle(4) = {5, 1, 2};
Circle(5) = {6, 1, 7}; Circle(6) = {7, 1, 8}; Circle(7) = {8, 1, 9}; Circle(8) = {9, 1, 6};
Line(9) = {2, 6}; Line(10) = {4, 8};
Curve Loop(1) = {9, 5, 6, -10, -2, -1}; Plane Surface(1) = {1};
// Clockwise, as happens in practice: Gmsh then winds the lower cells the other way.
Curve Loop(2) = {9, -8, -7, -10, 3, 4}; Plane Surface(2) = {2};
Recombine Surface{2};
Physical Curve("inner") = {1:4}; Physical Curve("outer") = {5:8};
Physical Surface("upper") = {1}; Physical Surface("lower") = {2};
Mesh.ElementOrder = 2;
