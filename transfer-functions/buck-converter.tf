# A buck converter in voltage mode with a type III compensator. Its modulator acts half a switching period late.
# Try: bilin margins transfer-functions/buck-converter.tf
# Try: bilin c2d transfer-functions/buck-converter.tf --of compensator --dt 2us

Vin = 12        # V
Lf = 10e-6      # H
Cf = 100e-6     # F
esr = 0.02      # of the capacitor, ohm
R = 1           # load, ohm
fs = 500e3      # switching frequency, Hz

stage = Vin*(1 + s*esr*Cf)/(s^2*Lf*Cf*(1 + esr/R) + s*(Lf/R + esr*Cf) + 1)

# Two zeros just below the filter's resonance; one pole on the capacitor's zero, and one at half the switching frequency.
wz = 0.7/sqrt(Lf*Cf)
compensator = (6000/s)*(1 + s/wz)^2/((1 + s*esr*Cf)*(1 + s/(pi*fs)))
loop = feedback(compensator*delay(0.5/fs)*stage)
