// The cross-section of a wing tank, for Gmsh. Metres; y is up and the side shell is at x = 0.
//     gmsh -2 section.geo -setnumber hopper 2.5 -o my_tank.msh
DefineConstant[
  width = 16.1, height = 19.1, gap = 2, draft = 12.2,
  surface = 18.2,  // the height of the cargo's surface above the keel
  hopper = 0,      // how far the sloping plate cuts into the tank's corner
  bilge = 0        // the radius of the turn of the bilge
];

// The day's warmth reaches a few centimetres into the cargo, so thin layers lie under its surface.
band = 0.3;
fine = Min(0.25, (height - surface) / 5);
medium = gap / 3;
coarse = width / 12;

Point(1) = {width, 0, 0, medium};
Point(2) = {bilge, 0, 0, medium};
Point(3) = {0, draft, 0, medium};
Point(4) = {0, height, 0, fine};
Point(5) = {gap, height, 0, fine};
Point(6) = {width, height, 0, fine};
Point(7) = {width, surface, 0, fine};
Point(8) = {gap, surface, 0, fine};
Point(9) = {width, surface - band, 0, fine};
Point(10) = {gap, surface - band, 0, fine};
Point(11) = {width, gap, 0, medium};
Point(12) = {gap + hopper, gap, 0, medium};

Line(1) = {1, 2};
If (bilge > 0)
  Point(13) = {0, bilge, 0, medium};
  Point(14) = {bilge, bilge, 0};
  Circle(2) = {2, 14, 13};
  Line(3) = {13, 3};
  hull[] = {1, 2, 3};
Else
  Line(2) = {2, 3};
  hull[] = {1, 2};
EndIf
Line(4) = {3, 4};
Line(5) = {4, 5};
Line(6) = {5, 6};
Line(7) = {6, 7};
Line(8) = {7, 8};
Line(9) = {8, 5};
Line(10) = {7, 9};
Line(11) = {9, 10};
Line(12) = {8, 10};
Line(13) = {9, 11};
Line(14) = {11, 12};
Line(15) = {11, 1};
If (hopper > 0)
  Point(15) = {gap, gap + hopper, 0, medium};
  Line(16) = {12, 15};
  Line(17) = {15, 10};
  inner[] = {14, 16, 17};
Else
  Line(16) = {12, 10};
  inner[] = {14, 16};
EndIf

Curve Loop(1) = {13, inner[], -11};
Curve Loop(2) = {10, 11, -12, -8};
Curve Loop(3) = {6, 7, 8, 9};
Curve Loop(4) = {hull[], 4, 5, -9, 12, -inner[], 15};
For loop In {1:4}
  Plane Surface(loop) = {loop};
EndFor

Transfinite Curve {8, 11} = Ceil((width - gap) / fine) + 1;
Transfinite Curve {10, 12} = 19 Using Progression 1.28;
Transfinite Surface {2};
Recombine Surface {2};

Field[1] = MathEval;  // keeps the triangles of the bulk from following the fine edge above them
Field[1].F = Sprintf("min(%g, %g + 0.4 * abs(y - %g))", coarse, fine, surface);
Background Field = 1;

// tankersim goes by the names. The numbers serve in formats that keep none, such as VTK.
Physical Surface("cargo", 1) = {1, 2};
Physical Surface("headspace", 2) = {3};
Physical Surface("gap", 3) = {4};
Physical Curve("bulkhead", 10) = {7, 10, 13, 15};
Physical Curve("deck", 11) = {5, 6};
Physical Curve("side", 12) = {4};
Physical Curve("wetted", 13) = {hull[]};
