// gmsh -2 triangles.geo
h = 0.07;
Point(1) = {0, 0, 0, h}; Point(2) = {1, 0, 0, h}; Point(3) = {1, 1, 0, 0.6 * h}; Point(4) = {0, 1, 0, 1.5 * h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Curve("walls") = {1:4}; Physical Surface("plate") = {1};
