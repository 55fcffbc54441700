// The mesh of gmsh-materials.prm: gmsh -2 pipe.geo -o pipe.msh
SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 0.3};
Circle(2) = {0, 0, 0, 0.5};
Circle(3) = {0, 0, 0, 1};
Curve Loop(1) = {2};
Curve Loop(2) = {1};
Plane Surface(1) = {1, 2};
Curve Loop(11) = {3};
Curve Loop(12) = {2};
Plane Surface(2) = {11, 12};
Transfinite Curve{1, 2, 3} = 33;

Physical Surface("steel", 1) = {1};
Physical Surface("foam", 2) = {2};
Physical Curve("inside", 3) = {1};
Physical Curve("outside", 4) = {3};
