// Wakimura et al., §IV A: a strip of 1 m by 1 cm, periodic across its width. The case file sets the size of the cells.
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};
Point(3) = {1, 0.01, 0};
Point(4) = {0, 0.01, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {4, 3};
Line(4) = {4, 1};
Curve Loop(1) = {1, 2, -3, 4};
Plane Surface(1) = {1};
Periodic Curve{3} = {1} Translate{0, 0.01, 0};

Physical Surface("fluid") = {1};
Physical Curve("ends") = {2, 4};
