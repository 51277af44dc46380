# Gear's test of 1971: four stiff differential equations, one implicit one and three algebraic ones.
# Try: bilin sim transfer-functions/networks/gear.tf --at 0.01,1,1000

var y1 = -1, y2 = -1, y3 = -1, y4 = -1, y5 = 1, y6 = 1, v1 = -2, v2 = -3

a = 447.50025; b = 452.49975; c = 47.49975; d = 52.50025
r = (y1 + y2 + y3 + y4)/2
q = ((r - y1)^2 + (r - y2)^2 + (r - y3)^2 + (r - y4)^2)/2
y1' = q - (r - y1)^2 - a*y1 + b*y2 + c*y3 + d*y4
y2' = q - (r - y2)^2 + b*y1 - a*y2 - d*y3 - c*y4
y3' = q - (r - y3)^2 + c*y1 - d*y2 - a*y3 - b*y4
y4' = q - (r - y4)^2 + d*y1 - c*y2 - b*y3 - a*y4
0 = y5' + y1*y6' + y1'*y6
0 = 2*y6 + y6^3 - y1 + v1 - 1 - exp(-t)
0 = v1 - v2 + y1*y6
0 = v1 + v2 + 5*y1*y2
output y1, y3, y5, y6
