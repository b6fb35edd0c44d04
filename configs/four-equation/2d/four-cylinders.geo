// Bacigaluppi et al., §5.2.2: a unit square around four cylinders of diameter 0.25 m.
// The case file sets the size of the cells.
SetFactory("OpenCASCADE");

// In two halves, so that the mesh follows the diaphragm at x = 0.5.
Rectangle(1) = {0, 0, 0, 0.5, 1};
Rectangle(2) = {0.5, 0, 0, 0.5, 1};
Disk(3) = {0.3, 0.3, 0, 0.125};
Disk(4) = {0.7, 0.3, 0, 0.125};
Disk(5) = {0.3, 0.7, 0, 0.125};
Disk(6) = {0.7, 0.7, 0, 0.125};
BooleanDifference{ Surface{1, 2}; Delete; }{ Surface{3:6}; Delete; }
Coherence;

e = 1e-4;
Physical Surface("fluid") = Surface{:};
Physical Curve("left") = Curve In BoundingBox{-e, -e, -e, e, 1 + e, e};
Physical Curve("right") = Curve In BoundingBox{1 - e, -e, -e, 1 + e, 1 + e, e};
Physical Curve("bottom") = Curve In BoundingBox{-e, -e, -e, 1 + e, e, e};
Physical Curve("top") = Curve In BoundingBox{-e, 1 - e, -e, 1 + e, 1 + e, e};
Physical Curve("cylinders") = Curve In BoundingBox{0.1, 0.1, -e, 0.9, 0.9, e};
