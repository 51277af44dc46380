# A small brushed DC motor under PI speed control, from the demanded to the true speed.
# Try: bilin step transfer-functions/dc-motor.tf
# Try: bilin show transfer-functions/dc-motor.tf --of motor
# Try: bilin c2d transfer-functions/dc-motor.tf --of C --dt 1ms

R = 1.2         # armature resistance, ohm
La = 0.6e-3     # armature inductance, H
Km = 0.025      # torque constant, N m/A, and back-EMF constant, V s/rad
J = 9e-6        # inertia of rotor and load, kg m^2
b = 2e-6        # viscous friction, N m s/rad

# From volts to rad/s. The back-EMF closes a loop inside the motor.
motor = feedback(Km/((La*s + R)*(J*s + b)), Km)

Kp = 0.08
Ki = 8
C = pid(Kp, Ki, 0)
speed = feedback(C*motor)
