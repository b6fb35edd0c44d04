// Wakimura et al., §IV E: a hexagonal obstacle in a stream. The paper gives no lengths, so all of these are assumed:
// a channel of 4 m by 2 m, and an obstacle of 0.8 m by 0.3 m with a pointed nose and tail.
// The case file sets the size of the cells.
x[] = {0, 4, 4, 0, 0.5, 0.8, 1.15, 1.3, 1.15, 0.8};
y[] = {-1, -1, 1, 1, 0, -0.15, -0.15, 0, 0.15, 0.15};
For k In {0:9}
  Point(1 + k) = {x[k], y[k], 0};
EndFor
For k In {1:4}
  Line(k) = {k, k % 4 + 1};
EndFor
For k In {1:6}
  Line(4 + k) = {4 + k, 5 + k % 6};
EndFor
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:10};
Plane Surface(1) = {1, 2};

Physical Surface("fluid") = {1};
Physical Curve("inlet") = {4};
Physical Curve("outlet") = {1:3};
Physical Curve("projectile") = {5:10};
