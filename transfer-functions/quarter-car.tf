# One corner of a car in state space, from the height of the road to that of the body. The states are the height and
# speed of the body, then those of the wheel.
# Try: bilin bode transfer-functions/quarter-car.tf --set c=500,1500,4000
# Try: bilin c2d transfer-functions/quarter-car.tf --dt 5ms --method zoh --form ss

M = 300         # body, kg
m = 40          # wheel, kg
k = 18000       # spring, N/m
c = 1500        # damper, N s/m
kt = 190000     # tyre, N/m

A = [0, 1, 0, 0; -k/M, -c/M, k/M, c/M; 0, 0, 0, 1; k/m, c/m, -(k + kt)/m, -c/m]
B = [0; 0; 0; kt/m]
body = ss(A, B, [1, 0, 0, 0], 0)
