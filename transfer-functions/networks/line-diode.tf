# A 1 mA step into 1 kohm and 1 pF in parallel, which feed a lossless line that ends in a diode and 1 pF.
# The units are V, mA, kohm, pF and ns.
# Try: bilin step transfer-functions/networks/line-diode.tf --time 8 --time-unit ns
# Try: bilin explain transfer-functions/networks/line-diode.tf

R1 = 1; C1 = 1  # source
Z0 = 1; T = 1   # line
Is = 0.005      # the diode's saturation current
Vt = 0.026
C2 = 1

input j
forward = 2*v1 - at_near_end    # the wave that leaves each end: v + Z0*i, with i into the line
backward = 2*v2 - at_far_end
at_far_end = exp(-T*s)*forward
at_near_end = exp(-T*s)*backward
i1 = (v1 - at_near_end)/Z0
i2 = (v2 - at_far_end)/Z0
v1 = (j - i1)/(C1*s + 1/R1)
diode = Is*(exp(v2/Vt) - 1)
v2 = (-i2 - diode)/(C2*s)
output v1, v2
