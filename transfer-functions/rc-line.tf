# A resistive wire on a chip: a distributed RC line between a driver and a gate, from the source's voltage to the
# gate's. `lumped` is the single pole with the same Elmore delay.
# Try: bilin step transfer-functions/rc-line.tf --with lumped
# Try: bilin bode transfer-functions/rc-line.tf --band 10MHz:10GHz

R = 800         # of the whole wire, ohm
C = 0.4e-12     # of the whole wire, F
Rs = 200        # driver
CL = 20e-15     # gate

lumped = 1/(1 + s*(Rs*(C + CL) + R*(C/2 + CL)))

g = sqrt(s*R*C)
line = 1/((1 + s*Rs*CL)*cosh(g) + (Rs/R + CL/C)*g*sinh(g))
