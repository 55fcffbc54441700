// The unit cube, in 2 x 2 x 2 layers, with names on two of its sides.
DefineConstant[recombined = 0]; // 1 gives prisms, 2 hexahedra
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{:} = 3;
Transfinite Surface{1};
If (recombined > 1) Recombine Surface{1}; EndIf
If (recombined > 0)
  swept[] = Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; };
Else
  swept[] = Extrude {0, 0, 1} { Surface{1}; Layers{2}; };
EndIf
Physical Curve("edge", 1) = {1};
Physical Surface("floor", 1) = {1};
Physical Surface("lid", 2) = {swept[0]};
Physical Volume("solid", 3) = {swept[1]};
