// Wakimura et al., §IV C: a unit square with a piston on its left. The case file sets the size of the cells.
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {1, 1, 0};
Point(4) = {0, 1, 0};
For k In {1:4}
  Line(k) = {k, k % 4 + 1};
EndFor
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Surface("fluid") = {1};
Physical Curve("piston") = {4};
Physical Curve("walls") = {1:3};
