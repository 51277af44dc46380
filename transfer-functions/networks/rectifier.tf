# A half-wave rectifier with a smoothing capacitor, on a 10 V, 50 Hz winding.
# Try: bilin sim transfer-functions/networks/rectifier.tf --time 0.1

use electrical
C = 470e-6      # F
RL = 100        # load, ohm

part Ground = ground() at gnd
part Winding = voltage(10*sin(2*pi*50*t)) at ac, gnd
part Copper = resistor(1) at ac, anode
part D = diode(1e-9, 0.045) at anode, out
part Reservoir = capacitor(C) at out, gnd
part Load = resistor(RL) at out, gnd
output ac.v, out.v
