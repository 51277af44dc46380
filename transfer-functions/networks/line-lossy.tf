# A 1 mA step into 1 kohm and 1 pF in parallel, which feed a lossy line that ends in 2 kohm and 1 pF.
# The loss makes both the line's impedance and its propagation irrational. The units are V, mA, kohm, mS, pF, uH, ns.
# Try: bilin step transfer-functions/networks/line-lossy.tf --time 8 --time-unit ns
# Try: bilin bode transfer-functions/networks/line-lossy.tf --to v2 --band 0.01:20

R1 = 1; C1 = 1          # source
R = 0.5; L = 1          # the whole line, in series
G = 0.02; C = 1         # and in shunt
R2 = 2; C2 = 1          # load
Z0 = sqrt((R + L*s)/(G + C*s))
travel = exp(-sqrt((R + L*s)*(G + C*s)))

input j
forward = 2*v1 - at_near_end    # the wave that leaves each end: v + Z0*i, with i into the line
backward = 2*v2 - at_far_end
at_far_end = travel*forward
at_near_end = travel*backward
i1 = (v1 - at_near_end)/Z0
i2 = (v2 - at_far_end)/Z0
v1 = (j - i1)/(C1*s + 1/R1)
v2 = -i2/(C2*s + 1/R2)
output v1, v2
