// The interval [0, 1] in four cells, of which two point backwards.
Point(1) = {0, 0, 0}; Point(2) = {0.5, 0, 0}; Point(3) = {1, 0, 0};
Line(1) = {1, 2}; Line(2) = {3, 2};
Transfinite Curve{:} = 3;
Physical Point("start", 1) = {1};
Physical Point("middle", 2) = {2};
Physical Curve("rod", 3) = {1, 2};
