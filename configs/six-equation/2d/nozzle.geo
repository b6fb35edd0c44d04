// Wakimura et al., §IV D: 10 cm by 4 cm, with a throat of 1.2 cm between walls at 45 and 10 degrees.
// It is assumed that the walls converge from the end of the tank, and diverge straight after the throat.
// That puts the throat at x = 2 cm. The paper once names 6.6 cm, which its lengths and angles do not allow.
// The case file sets the size of the cells.
rise = (0.04 - 0.012) / 2;
x[] = {0, 0.006, 0.006 + rise, 0.1};
y[] = {0, 0, rise, rise - (0.1 - 0.006 - rise) * Tan(10 * Pi / 180)};
For k In {0:3}
  Point(1 + k) = {x[k], y[k], 0};
  Point(8 - k) = {x[k], 0.04 - y[k], 0};
EndFor
For k In {1:8}
  Line(k) = {k, k % 8 + 1};
EndFor
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};

Physical Surface("fluid") = {1};
Physical Curve("inlet") = {8};
Physical Curve("outlet") = {4};
Physical Curve("walls") = {1:3, 5:7};
