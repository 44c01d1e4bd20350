D[x^2 Sin[x], x]
asinh[x, y] + atan2[x]
{Sqrt[8], Log[2, x], ArcTan[1], E^x}
ArcSinh[u_] := u + 1
ArcSinh[2]
