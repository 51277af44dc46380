# A stick balanced by a PD controller that reacts late. The plant is unstable, so the Nyquist curve has to circle -1,
# and the gain may be neither too high nor too low.
# Try: bilin nyquist transfer-functions/inverted-pendulum.tf
# Try: bilin margins transfer-functions/inverted-pendulum.tf
# Try: bilin sweep transfer-functions/inverted-pendulum.tf --vary T=0.01:0.3:30

g = 9.81        # m/s^2
length = 1      # m
P = 1/(s^2 - g/length)

Kp = 16
Kd = 5
T = 0.08        # reaction time, s
loop = feedback(pid(Kp, 0, Kd, 0.01)*exp(-T*s)*P)
