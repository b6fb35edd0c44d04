// Wakimura et al., §IV A: a strip of 1 m by 1 cm, periodic across its width. The case file sets the size of the cells.
// It is in two halves, so that the mesh follows the diaphragm. A ragged one leaves eddies behind, which a fluid at
// rest never loses.
For k In {0:2}
  Point(1 + k) = {k / 2, 0, 0};
  Point(4 + k) = {k / 2, 0.01, 0};
  Line(1 + k) = {1 + k, 4 + k};
EndFor
For k In {0:1}
  Line(4 + k) = {1 + k, 2 + k};
  Line(6 + k) = {4 + k, 5 + k};
  Curve Loop(1 + k) = {4 + k, 2 + k, -(6 + k), -(1 + k)};
  Plane Surface(1 + k) = {1 + k};
  Periodic Curve{6 + k} = {4 + k} Translate{0, 0.01, 0};
EndFor

Physical Surface("fluid") = {1, 2};
Physical Curve("ends") = {1, 3};
