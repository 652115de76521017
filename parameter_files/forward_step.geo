// The channel of forward_step.prm. To remake its mesh: gmsh -2 forward_step.geo
size = 0.1;
Point(1) = {0, 0, 0, size};
Point(2) = {0.6, 0, 0, size};
Point(3) = {0.6, 0.2, 0, size};
Point(4) = {3, 0.2, 0, size};
Point(5) = {3, 1, 0, size};
Point(6) = {0, 1, 0, size};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};
Recombine Surface{1};

Physical Curve("inlet", 1) = {6};
Physical Curve("outlet", 2) = {4};
Physical Curve("wall", 3) = {1, 2, 3, 5};
Physical Surface("gas", 1) = {1};
