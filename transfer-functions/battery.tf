# The impedance of a lithium-ion cell, in ohms: a Randles circuit with a constant-phase double layer and diffusion
# through a layer of finite thickness. Its step response is the voltage drop under a load of 1 A.
# Try: bilin bode transfer-functions/battery.tf --band 1mHz:10kHz
# Try: bilin sim transfer-functions/battery.tf --input '2*(step(t) - step(t - 10))' --time 40

R0 = 0.025      # electrolyte and contacts, ohm
Rct = 0.015     # charge transfer, ohm
Q = 2           # double layer, F s^(n-1)
n = 0.8
Rd = 0.03       # diffusion, ohm
tau = 60        # diffusion time, s

warburg = Rd*tanh(sqrt(tau*s))/sqrt(tau*s)
Z = R0 + 1/(Q*s^n + 1/(Rct + warburg))
