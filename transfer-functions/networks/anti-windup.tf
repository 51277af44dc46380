# A lag with dead time under PI control, through an actuator that saturates. Back-calculation feeds the part of the
# demand that the actuator cannot meet back into the integrator; with Kb = 0 the integrator winds up.
# Try: bilin step transfer-functions/networks/anti-windup.tf --set Kb=0,2 --time 15
# Try: bilin explain transfer-functions/networks/anti-windup.tf

Kp = 1.2
Ki = 1.2        # 1/s
Kb = 2          # back-calculation gain, 1/s
limit = 1.1

input r
e = r - y
integral = (Ki*e + Kb*(u - demand))/s
demand = Kp*e + integral
u = sat(demand, -limit, limit)
y = exp(-0.5*s)/(s + 1)*u
output y, u
