# A fractional PID controller on a plant of fractional order, such as a mass on a viscoelastic mount.
# Try: bilin step transfer-functions/fractional-pid.tf --with P --time 20
# Try: bilin margins transfer-functions/fractional-pid.tf
# Try: bilin c2d transfer-functions/fractional-pid.tf --of C --dt 0.01 --terms 10

P = 1/(0.8*s^2.2 + 0.5*s^0.9 + 1)

Kp = 4
Ki = 3
Kd = 3.5
lambda = 0.9    # the order of the integral
mu = 1.15       # the order of the derivative
C = Kp + Ki/s^lambda + Kd*s^mu
loop = feedback(C*P)
