// The rectangle [0, 2] x [0, 1] in two materials, of which the right one is meshed clockwise.
DefineConstant[quadrilaterals = 0]; // 1 for the left half only, 2 for both
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {2, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
Transfinite Curve{:} = 3;
Transfinite Surface{:};
If (quadrilaterals > 0) Recombine Surface{1}; EndIf
If (quadrilaterals > 1) Recombine Surface{2}; EndIf

// The top has no group, the bottom has no name, and the hot wall is in two groups.
Physical Point("corner", 1) = {1};
Physical Curve("side walls", 10) = {3, 6};
Physical Curve("hot wall", 20) = {-3};
Physical Curve(30) = {1, 2};
Physical Curve("interface", 40) = {7};
Physical Surface("plate", 5) = {1, 2};
Physical Surface("copper", 7) = {2};
