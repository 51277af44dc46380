# A lossless 50 ohm cable between a strong driver and a light load. Both ends reflect, so a step rings as a staircase.
# Try: bilin step transfer-functions/transmission-line.tf --set Rs=10,50,150
# Try: bilin roots transfer-functions/transmission-line.tf --count 5

Z0 = 50         # ohm
T = 5e-9        # one way, s: about a metre
Rs = 10         # source, ohm
RL = 1000       # load, ohm

source_reflection = (Rs - Z0)/(Rs + Z0)
load_reflection = (RL - Z0)/(RL + Z0)
launched = Z0/(Rs + Z0)
cable = launched*(1 + load_reflection)*exp(-T*s)/(1 - source_reflection*load_reflection*exp(-2*T*s))
