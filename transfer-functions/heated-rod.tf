# Heat conduction along an insulated copper rod, from the temperature held at one end to that at a point along it.
# It has infinitely many poles, all real.
# Try: bilin step transfer-functions/heated-rod.tf --set x=0.05,0.1,0.2
# Try: bilin roots transfer-functions/heated-rod.tf --count 4

alpha = 1.11e-4     # thermal diffusivity, m^2/s
length = 0.2        # m
x = 0.1             # from the heated end to the sensor, m

q = sqrt(s/alpha)
rod = cosh((length - x)*q)/cosh(length*q)
